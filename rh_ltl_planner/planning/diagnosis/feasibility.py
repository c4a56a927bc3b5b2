"""Where a run starts, and whether the mission can be accomplished from there."""

import math

import numpy as np

from rh_ltl_planner.errors import MissionImpossibleError
from rh_ltl_planner.planning.diagnosis.why_not import why_not
from rh_ltl_planner.planning.offline.deadline import least_deadline
from rh_ltl_planner.planning.offline.plan import Plan
from rh_ltl_planner.planning.tolerance import at_most


class DeadlineTooShortError(MissionImpossibleError):
    """It keeps the least deadline, which is slow to find."""

    def __init__(self, deadline: float, least: float) -> None:
        super().__init__(deadline, least)
        self.deadline, self.least = deadline, least

    def __str__(self) -> str:
        return (
            f"the mission cannot be accomplished with a survey_deadline of {self.deadline:.10g} s. "
            f"The least that can be met is {self.least:.10g} s."
        )


def start_region(plan: Plan, wanted: int | None) -> int:
    """`wanted`, or else the first feasible start in the largest connected part of the map.

    Raises MissionImpossibleError, with the reason, if the mission cannot start there.
    """
    feasible, regions = plan.feasible_starts, slice(None) if wanted is None else [wanted]
    if not feasible[regions].any():
        raise MissionImpossibleError(f"the mission cannot be accomplished: {why_not(plan, wanted)}")
    if plan.deadline is not None:
        first_legs = plan.deadline.distance_to_safety[: len(feasible)]
        feasible = at_most(first_legs, plan.deadline.deadline)
        if not feasible[regions].any():
            least = least_survey_deadline(plan, wanted) or math.inf
            raise DeadlineTooShortError(plan.deadline.deadline, least)
    if wanted is not None:
        return wanted
    part = plan.system.part_of
    return int(np.argmax(np.bincount(part)[part] * feasible))


def least_survey_deadline(plan: Plan, start: int | None) -> float | None:
    """From `start`, or from the best region. None if the formula itself cannot be kept."""
    starts = np.flatnonzero(plan.feasible_starts)
    if start is not None:
        starts = starts[starts == start]
    return least_deadline(plan.product, plan.indicators, starts) if len(starts) else None
