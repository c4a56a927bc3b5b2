"""A floor whose regions are shapes, with open space between them."""

import math
from functools import cached_property

import numpy as np
import shapely

from rh_ltl_planner.maps.floor import NOWHERE, Floor, Raster
from rh_ltl_planner.maps.raster_floor import DRAWN_RESOLUTION
from rh_ltl_planner.maps.transition_system import Floats, Indices
from rh_ltl_planner.maps.zones import Shape

_MOST_DRAWN_PIXELS = 4_000_000
_MOST_PIXELS_A_SIDE = 20_000
_DRAWN_BORDER = 0.5  # metres of open space round the regions, for the robot to turn in


class PolygonFloor(Floor):
    """Regions as polygons. A point on a shared edge belongs to the lower-numbered region."""

    has_transit = True

    def __init__(self, shapes: Shape, goals: Floats) -> None:
        self.shapes = shapes
        self.goals = goals
        self.goal_depths = shapely.distance(shapely.points(goals), shapely.boundary(shapes))
        self.bounds = tuple(shapely.total_bounds(shapes).tolist())
        self._tree = shapely.STRtree(shapes)
        shapely.prepare(shapes)

    def locate(self, x: float, y: float) -> int:
        point = shapely.points(x, y)
        for region in sorted(self._tree.query(point).tolist()):
            if self.shapes[region].intersects(point):
                return region
        return NOWHERE

    def locate_all(self, points: Floats) -> Indices:
        points = np.asarray(points, dtype=np.float64).reshape(-1, 2)
        which, near = self._tree.query(shapely.points(points))
        inside = shapely.intersects_xy(self.shapes[near], points[which, 0], points[which, 1])
        regions = np.full(len(points), len(self.shapes), dtype=np.int32)
        np.minimum.at(regions, which[inside], near[inside])
        regions[regions == len(self.shapes)] = NOWHERE
        return regions

    def way_lengths(self, ends: Indices) -> Floats:
        """The straight distance between the goals of each row's two regions."""
        return np.linalg.norm(self.goals[ends[:, 0]] - self.goals[ends[:, 1]], axis=1)

    @cached_property
    def raster(self) -> Raster:
        left, bottom = (bound - _DRAWN_BORDER for bound in self.bounds[:2])
        width = self.bounds[2] + _DRAWN_BORDER - left
        height = self.bounds[3] + _DRAWN_BORDER - bottom
        resolution = max(
            DRAWN_RESOLUTION,
            math.sqrt(width * height / _MOST_DRAWN_PIXELS),
            max(width, height) / _MOST_PIXELS_A_SIDE,
        )
        xs = left + (np.arange(math.ceil(width / resolution)) + 0.5) * resolution
        ys = bottom + (np.arange(math.ceil(height / resolution)) + 0.5) * resolution
        regions = np.full((len(ys), len(xs)), NOWHERE, dtype=np.int32)
        for region in reversed(range(len(self.shapes))):
            x0, y0, x1, y1 = self.shapes[region].bounds
            columns = slice(np.searchsorted(xs, x0), np.searchsorted(xs, x1, side="right"))
            rows = slice(np.searchsorted(ys, y0), np.searchsorted(ys, y1, side="right"))
            inside = shapely.intersects_xy(self.shapes[region], xs[columns], ys[rows, None])
            regions[rows, columns][inside] = region
        walls = np.zeros(regions.shape, dtype=bool)
        return Raster((left, bottom), resolution, regions, walls, ~walls)
