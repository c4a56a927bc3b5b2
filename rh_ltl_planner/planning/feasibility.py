"""Where a run starts, and whether the mission can be accomplished from there."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from rh_ltl_planner.errors import MissionImpossibleError
from rh_ltl_planner.planning.plan import Plan
from rh_ltl_planner.planning.why_not import why_not


def start_region(plan: Plan, wanted: int | None) -> int:
    """`wanted`, or else the first feasible start in the largest connected part of the map.

    Raises MissionImpossibleError, with the reason, if the mission cannot start there.
    """
    feasible = plan.feasible_starts
    if not (feasible.any() if wanted is None else feasible[wanted]):
        raise MissionImpossibleError(f"the mission cannot be accomplished: {why_not(plan, wanted)}")
    if wanted is not None:
        return wanted
    _, part = connected_components(plan.system.moves, connection="weak")
    return int(np.argmax(np.bincount(part)[part] * feasible))
