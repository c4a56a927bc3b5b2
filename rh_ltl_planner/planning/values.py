"""The numbers that a step works with."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Values:
    """The numeric keys of `PlannerSettings`, with the defaults filled in."""

    visibility: float
    horizon: float
    pref_time: float
    half_life: float
    decay_rate: float
    fallback_reward: float
    capacity: float
    max_postpone: float
    step_budget: float
    deadline_margin: float
