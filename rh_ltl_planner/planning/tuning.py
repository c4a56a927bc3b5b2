"""Planner settings made ready for a step: defaults filled in and functions looked up."""

import math
from dataclasses import dataclass

from rh_ltl_planner.maps.transition_system import MoveScale, TransitionSystem
from rh_ltl_planner.planning.potentials import POTS, Pot
from rh_ltl_planner.planning.preferences import PREFS, Pref
from rh_ltl_planner.planning.settings import PlannerSettings, reach_problem
from rh_ltl_planner.planning.values import Values

# In typical moves. These give the paper's 6, 9 and 50 on its map.
_VISIBILITY, _HORIZON, _PREF_TIME = 3.0, 4.5, 25.0
_MANY_MOVES, _MANY_WAITS = 16, 50
_MARGIN = 0.1  # of the deadline


@dataclass(frozen=True)
class Tuning:
    values: Values
    pot: Pot
    pref: Pref


def tune(settings: PlannerSettings, scale: MoveScale, deadline: float | None = None) -> Tuning:
    reach_problem("visibility", settings.visibility, scale)
    reach_problem("horizon", settings.horizon, scale)
    horizon = settings.horizon or _HORIZON * scale.typical
    pref_time = settings.pref_time or _PREF_TIME * scale.typical
    margin = settings.deadline_margin
    values = Values(
        visibility=settings.visibility or _VISIBILITY * scale.typical,
        horizon=horizon,
        pref_time=pref_time,
        half_life=settings.half_life or horizon,
        decay_rate=settings.decay_rate,
        fallback_reward=settings.fallback_reward,
        capacity=settings.capacity,
        max_postpone=4 * pref_time if settings.max_postpone is None else settings.max_postpone,
        step_budget=settings.step_budget,
        deadline_margin=_MARGIN * (deadline or 0.0) if margin is None else margin,
    )
    return Tuning(values, POTS.find(settings.pot), PREFS.find(settings.pref))


def depth_warning(horizon: float, system: TransitionSystem) -> str | None:
    """An exact step takes exponential time in the moves of a local run."""
    waits = system.moves.diagonal()
    moves, stays = (
        horizon / system.scale.typical,
        horizon / waits[waits > 0].min(initial=math.inf),
    )
    if moves <= _MANY_MOVES and stays <= _MANY_WAITS:
        return None
    count, fix = (
        (f"{moves:.0f} moves", "")
        if moves > _MANY_MOVES
        else (f"{stays:.0f} waits", ", or raise map.wait")
    )
    return (
        f"a horizon of {horizon:g} s holds {count}, so an exact step may take very long, "
        f"and the node will cut its steps short. Lower the horizon{fix}."
    )
