"""Where the robot is: which poses can be trusted, and when a region counts as visited."""

import math
from collections.abc import Callable

import numpy as np

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.maps.floor import NOWHERE, Floor, PartitionedMap

_COMPASS = [(math.cos(k * math.pi / 8), math.sin(k * math.pi / 8)) for k in range(16)]
_LEAST_TRANSIT_MARGIN = 5.0
_NAV2_TOLERANCE = 0.25


def small_regions_warning(partitioned: PartitionedMap, hysteresis: float) -> str | None:
    """Nav2 may call a goal reached while the robot has not yet visited such a region."""
    needed, system = _NAV2_TOLERANCE + hysteresis, partitioned.system
    small = np.flatnonzero(partitioned.floor.goal_depths < needed - 1e-6)
    if len(small) == 0:
        return None
    names = ", ".join(quoted(system.names[region]) for region in small[:3])
    return (
        f"{len(small)} of {len(system)} regions, such as {names}, are too small for Nav2's default "
        f"goal tolerance of {_NAV2_TOLERANCE} m: the goal point is under {needed:g} m from the "
        "edge, so Nav2 may stop outside. Use larger regions, or lower xy_goal_tolerance."
    )


def regions_around(floor: Floor, x: float, y: float, radius: float) -> set[int]:
    """The regions at `radius` from a point. Walls are left out; transit space is NOWHERE."""
    regions = {floor.locate(x + radius * dx, y + radius * dy) for dx, dy in _COMPASS}
    return regions if floor.has_transit else regions - {NOWHERE}


def is_visit(
    floor: Floor,
    position: tuple[float, float],
    region: int,
    hysteresis: float,
    matter_alike: Callable[[set[int]], bool],
) -> bool:
    """Whether the robot is `hysteresis` inside `region`, which holds its position.

    On the seam between two cells of one zone it is deep in the zone, but in neither cell.
    That counts too, where `matter_alike` says that those regions mean the same to the mission.
    """
    margin = min(hysteresis, 0.75 * float(floor.goal_depths[region]))
    around = regions_around(floor, *position, margin) | {region}
    return len(around) == 1 or (NOWHERE not in around and matter_alike(around))


class PoseWatch:
    """The latest usable position, and what is wrong when there is none."""

    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        left, bottom, right, top = floor.bounds
        margin = max(_LEAST_TRANSIT_MARGIN, math.dist((left, bottom), (right, top)) / 2)
        margin *= floor.has_transit
        self._area = (left - margin, bottom - margin, right + margin, top + margin)
        self.position: tuple[float, float] | None = None
        self.region = NOWHERE
        self.fault: str | None = None
        """Why the latest pose was unusable."""
        self._usable_at = self._heard_at = -math.inf

    def take(self, now: float, x: float, y: float) -> bool:
        """Whether the pose is usable."""
        left, bottom, right, top = self._area
        if not (math.isfinite(x) and math.isfinite(y)):
            self.refuse(now, "The odometry is not finite (NaN or infinite).")
        elif not (left <= x <= right and bottom <= y <= top):
            self.refuse(now, f"The robot's pose ({x:.3g}, {y:.3g}) is off the map.")
        elif (region := self._floor.locate(x, y)) == NOWHERE and not self._floor.has_transit:
            self.refuse(now, f"The robot's pose ({x:.1f}, {y:.1f}) is in a wall or off the map.")
        else:
            self.position, self.region, self.fault = (x, y), region, None
            self._usable_at = self._heard_at = now
        return self.fault is None

    def refuse(self, now: float, fault: str) -> None:
        self.fault, self._heard_at = fault, now

    def problem(self, now: float, timeout: float) -> str | None:
        """Why the robot's position is not known, if it has not been for `timeout`."""
        if now - self._usable_at <= timeout:
            return None
        if self.fault is not None and now - self._heard_at <= timeout:
            return self.fault
        if self.position is None:
            return "Waiting for the robot's pose: no odometry yet."
        return f"The odometry is stale: no pose for over {timeout:g} s."
