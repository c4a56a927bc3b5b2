"""Algorithm 2: the attraction step, which picks the next region."""

import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from rh_ltl_planner.planning.budget import Budget
from rh_ltl_planner.planning.offline.plan import Plan
from rh_ltl_planner.planning.online.deadline_moves import (
    NO_ALLOWANCE,
    Allowance,
    begin_leg,
    under_deadline,
)
from rh_ltl_planner.planning.online.decision import Candidate, Decision
from rh_ltl_planner.planning.online.live_moves import LiveMove, live_moves
from rh_ltl_planner.planning.online.objective import Objective
from rh_ltl_planner.planning.online.progress import Progress
from rh_ltl_planner.planning.potentials.gains import Potential
from rh_ltl_planner.planning.potentials.neighbourhood import neighbourhood_of, visible_regions
from rh_ltl_planner.planning.potentials.pots import View
from rh_ltl_planner.planning.preferences import Pref
from rh_ltl_planner.planning.settings import ResolvedSettings
from rh_ltl_planner.planning.tolerance import at_most
from rh_ltl_planner.planning.user_functions import PrefContext, guarded

# Relative. It is finer than for times, so that a pref just above the largest pot still wins.
_TIE = 1e-11
_FAR = 1e300

Sensor = Callable[[Mapping[int, float]], Mapping[int, float]]
"""Given the visible regions, their rewards: finite and not negative; a missing one is 0."""


@dataclass(frozen=True)
class Step:
    """A decision, with what is needed to carry it out."""

    decision: Decision
    target: int
    state: int
    """The automaton state to follow at the target."""
    duration: float
    rewards: Mapping[int, float]
    """Every visible region."""
    run: list[int]
    """The regions of the chosen local run, the target first."""


@dataclass(frozen=True)
class _Option:
    region: int
    move: LiveMove
    potential: Potential
    attraction: float


def attraction_step(
    plan: Plan,
    progress: Progress,
    sense: Sensor,
    objective: Objective,
    chance: random.Random,
    *,
    budget: Budget | None = None,
    hurry: str | None = None,
    allowance: Allowance = NO_ALLOWANCE,
    swerve: Callable[[int], float] = lambda region: 0.0,
) -> Step:
    """Algorithm 2, lines 7-11. `Progress.visit` has lines 12-17, for when the robot has moved.

    The robot must be in a live state. If `hurry` gives a reason, only progress moves are taken.
    Of equally good ways, the one to the region with the least `swerve` is taken.
    """
    view = _look_around(plan, progress, sense, objective.settings, budget or Budget())
    is_overdue = not at_most(progress.clock, objective.settings.max_postpone)
    begin_leg(plan, progress, allowance, is_overdue=is_overdue)
    moves = under_deadline(live_moves(plan, progress), plan, progress, allowance)

    potentials = objective.pot(view)
    pref = _preference(progress, view, potentials, objective.pref)
    options = [
        _Option(region, move, pot, attraction=pot.value + move.is_progress * pref)
        for region, move, pot in zip(view.candidates, moves, potentials, strict=True)
    ]
    allowed, reason = _allowed(options, "max_postpone" if is_overdue else hurry)
    chosen = _most_attractive(plan, allowed, swerve, chance)

    decision = _record(progress, view, options, chosen, pref, reason)
    progress.count_step(chosen.move.duration)
    state = chosen.move.state // plan.product.nodes
    run = [view.around.regions[node] for node in chosen.potential.run]
    return Step(decision, chosen.region, state, chosen.move.duration, view.rewards, run)


def _look_around(
    plan: Plan, progress: Progress, sense: Sensor, settings: ResolvedSettings, budget: Budget
) -> View:
    visible = visible_regions(plan.system, progress.region, settings.visibility, budget.share(16))
    sensed = sense(visible)
    state = plan.product.state(progress.region, progress.state)
    around = neighbourhood_of(plan, state, visible, settings.horizon, budget.share(4))
    rewards = {region: sensed.get(region, 0.0) for region in visible}
    return View(around, rewards, plan.system.names, settings, budget)


def _preference(progress: Progress, view: View, potentials: list[Potential], pref: Pref) -> float:
    pots: dict[str, float] = {}
    for region, potential in zip(view.candidates, potentials, strict=True):
        pots[view.names[region]] = max(potential.value, pots.get(view.names[region], 0.0))
    now = PrefContext(
        progress.clock, progress.stretch.collected, pots, progress.subgoal, view.settings
    )
    return guarded("pref", pref, now, view.faults)


def _allowed(options: list[_Option], hurry: str | None) -> tuple[list[_Option], str]:
    """The options that may be chosen, and the decision's `reason`.

    The guarantees rest on this filter, so they hold whatever pot and pref return.
    """
    in_time = [option for option in options if option.move.is_in_time]
    if hurry is not None:
        return [option for option in in_time if option.move.is_progress] or in_time, hurry
    return in_time, "attraction" if len(in_time) == len(options) else "deadline"


def _most_attractive(
    plan: Plan, options: list[_Option], swerve: Callable[[int], float], chance: random.Random
) -> _Option:
    """The greatest attraction wins. Each later merit breaks the ties that are left."""
    merits: list[Callable[[_Option], float]] = [
        lambda option: option.attraction,
        lambda option: option.potential.promptness,
        lambda option: -min(option.move.stage, _FAR),
        lambda option: -min(option.move.time_to_subgoal, _FAR),
        lambda option: option.move.is_progress,
        lambda option: -swerve(option.region),
        lambda option: -option.move.time_round_next_lap(plan),
    ]
    for merit in merits:
        if len(options) == 1:
            return options[0]
        scores = [merit(option) for option in options]
        enough = max(scores) - _TIE * abs(max(scores))
        options = [option for option, s in zip(options, scores, strict=True) if s >= enough]
    return chance.choice(options)


def _record(
    progress: Progress,
    view: View,
    options: list[_Option],
    chosen: _Option,
    pref: float,
    reason: str,
) -> Decision:
    names = view.names
    # A nondeterministic automaton offers a region more than once; its best offer is shown.
    shown = {o.region: o for o in (*sorted(options, key=lambda o: o.attraction), chosen)}
    return Decision(
        step=progress.steps,
        time=progress.time,
        region=names[progress.region],
        subgoal=progress.subgoal,
        clock=progress.clock,
        pref=pref,
        rewards={names[region]: value for region, value in view.rewards.items() if value},
        candidates=[
            Candidate(names[region], o.potential.value, o.move.is_progress, o.attraction)
            for region, o in sorted(shown.items())
        ],
        target=names[chosen.region],
        reason=reason,
        crossed=[names[region] for region in progress.crossed],
        moved=not progress.has_decided_here,
        best_run=[names[view.around.regions[node]] for node in chosen.potential.run],
        cut_short=view.budget.cut_short,
        faults=view.faults,
    )
