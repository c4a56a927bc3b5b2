"""Algorithm 2: the attraction step, which picks the next region."""

import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from rh_ltl_planner.planning.budget import Budget
from rh_ltl_planner.planning.offline.plan import Plan
from rh_ltl_planner.planning.online.allowed_moves import allowed_moves, judged_moves, time_limits
from rh_ltl_planner.planning.online.deadline_moves import NO_ALLOWANCE, Allowance, begin_leg
from rh_ltl_planner.planning.online.decision import Candidate, Decision
from rh_ltl_planner.planning.online.live_moves import LiveMove
from rh_ltl_planner.planning.online.objective import Objective
from rh_ltl_planner.planning.online.progress import Progress
from rh_ltl_planner.planning.online.requests import RequestQueue
from rh_ltl_planner.planning.online.way_search import Way
from rh_ltl_planner.planning.potentials.gains import Potential
from rh_ltl_planner.planning.potentials.neighbourhood import neighbourhood_of, visible_regions
from rh_ltl_planner.planning.potentials.view import View
from rh_ltl_planner.planning.preferences import Pref
from rh_ltl_planner.planning.tolerance import at_most
from rh_ltl_planner.planning.user_functions import PrefContext, guarded

# Relative. It is finer than for times, so that a pref just above the largest pot still wins.
_TIE = 1e-11
_FAR = 1e300
_NO_POT = Potential(0.0, 0.0, [0])

Sensor = Callable[[Mapping[int, float]], Mapping[int, float]]
"""Given the visible regions, their rewards: finite and not negative; a missing one is 0."""


@dataclass(frozen=True)
class Step:
    """A decision, with what is needed to carry it out."""

    decision: Decision
    target: int
    node: int
    """The target, or the station of the task to do there."""
    state: int
    """The automaton state to follow at the target."""
    duration: float
    rewards: Mapping[int, float]
    """Every visible region."""
    run: list[int]
    """The regions of the chosen local run, the target first."""
    way: Way
    """If a request or the battery has settled more than this step."""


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
    requests: RequestQueue | None = None,
) -> Step:
    """Algorithm 2, lines 7-11. `Progress.visit` has lines 12-17, for when the robot has moved.

    The robot must be in a live state. If `hurry` gives a reason, only progress moves are taken.
    Of equally good ways, the one to the region with the least `swerve` is taken.
    """
    view = _look_around(plan, progress, sense, objective, allowance, budget or Budget())
    is_overdue = not at_most(progress.clock, objective.settings.max_postpone)
    begin_leg(plan, progress, allowance, is_overdue=is_overdue)
    may_begin = hurry is not None or not is_overdue
    requested = requests.way(plan, progress, allowance, may_begin=may_begin) if requests else None
    judged = judged_moves(plan, progress, allowance, requested=requested)
    allowed, reason = allowed_moves(judged, plan, progress, "max_postpone" if is_overdue else hurry)

    potentials = objective.pot(view) if view.candidates else []
    pref = _preference(progress, view, potentials, objective.pref)
    options = _options(plan, view, judged.moves, potentials, pref)
    states = {move.state for move in allowed}
    chosen = _most_attractive(plan, [o for o in options if o.move.state in states], swerve, chance)

    decision = _record(plan, progress, view, options, chosen, pref, reason)
    progress.count_step(chosen.move.duration)
    state, node = divmod(chosen.move.state, plan.product.nodes)
    duration = plan.real_time(chosen.move.state, chosen.move.duration)
    run = [view.around.regions[index] for index in chosen.potential.run]
    return Step(decision, chosen.region, node, state, duration, view.rewards, run, judged.way)


def _options(
    plan: Plan, view: View, moves: list[LiveMove], potentials: list[Potential], pref: float
) -> list[_Option]:
    valued, options = zip(view.candidates, potentials, strict=True), []
    for move in moves:
        region, pot = (
            (view.around.regions[0], _NO_POT) if plan.is_task(move.state) else next(valued)
        )
        options.append(_Option(region, move, pot, pot.value + move.is_progress * pref))
    return options


def _look_around(
    plan: Plan,
    progress: Progress,
    sense: Sensor,
    objective: Objective,
    allowance: Allowance,
    budget: Budget,
) -> View:
    settings, system = objective.settings, plan.system
    visible = visible_regions(plan.system, progress.region, settings.visibility, budget.share(16))
    sensed = sense(visible)
    state = progress.product_state(plan)
    around = neighbourhood_of(plan, state, visible, objective.reach, budget.share(4))
    rewards = {region: sensed.get(region, 0.0) for region in visible}
    if settings.staleness:
        rewards = {
            r: sensed + settings.staleness * progress.age_of(r) for r, sensed in rewards.items()
        }
    limits = partial(time_limits, plan, progress, allowance)
    return View(
        around,
        rewards,
        system.names,
        settings,
        budget,
        limits,
        system.positions,
        progress.came_from,
        objective.half_life,
    )


def _preference(progress: Progress, view: View, potentials: list[Potential], pref: Pref) -> float:
    pots: dict[str, float] = {}
    for region, potential in zip(view.candidates, potentials, strict=True):
        pots[view.names[region]] = max(potential.value, pots.get(view.names[region], 0.0))
    now = PrefContext(
        progress.clock, progress.stretch.collected, pots, progress.subgoal, view.settings
    )
    return guarded("pref", pref, now, view.faults)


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
    plan: Plan,
    progress: Progress,
    view: View,
    options: list[_Option],
    chosen: _Option,
    pref: float,
    reason: str,
) -> Decision:
    names = view.names
    # A nondeterministic automaton offers a region more than once; its best offer is shown.
    moves = (option for option in options if not plan.is_task(option.move.state))
    shown = {o.region: o for o in (*sorted(moves, key=lambda o: o.attraction), chosen)}
    task, modes = plan.system.task_at(plan.node_of(chosen.move.state)), plan.alphabet.modes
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
        task=task.name if task else None,
        done=progress.done,
        modes=modes.by_name(progress.modes(plan)) if modes.values else {},
        battery=progress.battery,
    )
