"""The soaks' judges. They see the true path and the drawn shapes, and use no automaton."""

import numpy as np
import shapely

# Metres. A report is due at SURELY deep (the jitter allowed, and five deviations of the noise),
# and is false if the robot was not even NEAR.
SURELY, NEAR = 0.2, 0.12


class Area:
    def __init__(self, shape):
        self.near, self.inside = shape.buffer(NEAR), shape.buffer(-0.03)
        self.deep = shape.buffer(-SURELY)
        self.is_thin = self.deep.is_empty
        if self.is_thin:  # A strip. It counts when its middle is crossed, away from its ends.
            left, bottom, right, top = shape.bounds
            x, y = (left + right) / 2, (bottom + top) / 2
            ends = [(x, bottom + 0.4), (x, top - 0.4)]
            is_upright = top - bottom > right - left
            self.deep = shapely.LineString(
                ends if is_upright else [(left + 0.4, y), (right - 0.4, y)]
            )
        self._bounds = self.near.bounds
        shapely.prepare([self.near, self.inside, self.deep])

    def depth(self, start, end):
        """How far the way goes in: 0 is not near, 1 near, 2 inside and 3 surely inside."""
        left, bottom, right, top = self._bounds
        (x0, y0), (x1, y1) = start, end
        if max(x0, x1) < left or min(x0, x1) > right or max(y0, y1) < bottom or min(y0, y1) > top:
            return 0
        way = shapely.points(end) if start == end else shapely.linestrings([start, end])
        return sum(shape.intersects(way) for shape in (self.near, self.inside, self.deep))


def region_area(floor, region):
    side = floor.raster.resolution
    corners = np.argwhere(floor.raster.regions == region)[:, ::-1] * side + floor.raster.origin
    return Area(shapely.union_all(shapely.box(*corners.T, *(corners + side * 1.001).T)))


class FormulaMonitor:
    """G !forbidden & G(pickup -> (!dock U check)), with laps from pickup to dock."""

    def __init__(self, forbidden, dock, pickup, check=None):
        self._forbidden, self._dock, self._pickup, self._check = forbidden, dock, pickup, check
        self.laps = 0
        self.reset()

    def reset(self):
        # Whether the check is owed: possibly, to the best of knowledge, and surely.
        self._owes = [False] * 3
        self._has_picked_up = False

    def judge(self, start, end):
        """How surely this stretch breaks the mission, from 0 to 3 as for `Area.depth`."""
        worst = max(area.depth(start, end) for area in self._forbidden)
        pickup, dock = self._pickup.depth(start, end), self._dock.depth(start, end)
        self._has_picked_up |= pickup >= 2
        if self._check is not None:
            check = self._check.depth(start, end)
            for level in range(3):
                self._owes[level] = (self._owes[level] or pickup > level) and check < 3 - level
            worst = max(worst, min(dock, sum(self._owes)))
        if dock >= 2 and self._has_picked_up:
            self.laps, self._has_picked_up = self.laps + 1, False
        return worst
