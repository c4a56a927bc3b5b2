"""When a region counts as visited."""

import math
from collections.abc import Callable

import numpy as np

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.maps.floor import NOWHERE, Floor, PartitionedMap

_COMPASS = [(math.cos(k * math.pi / 8), math.sin(k * math.pi / 8)) for k in range(16)]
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
    count_as_one: Callable[[set[int]], bool],
) -> bool:
    """Whether the robot is `hysteresis` inside `region`, which holds its position.

    A robot on the border between two cells of one zone is deep in the zone, but deep in neither
    cell. That is a visit too, if `count_as_one` holds for the regions around it.
    """
    margin = min(hysteresis, 0.75 * float(floor.goal_depths[region]))
    around = regions_around(floor, *position, margin) | {region}
    return len(around) == 1 or (NOWHERE not in around and count_as_one(around))
