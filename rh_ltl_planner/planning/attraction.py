"""Algorithm 2: the attraction step, which picks the next region."""

import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from rh_ltl_planner.planning.budget import Budget
from rh_ltl_planner.planning.decision import Candidate, Decision
from rh_ltl_planner.planning.gains import Potential
from rh_ltl_planner.planning.guidance import Lead
from rh_ltl_planner.planning.neighbourhood import neighbourhood_of, visible_regions
from rh_ltl_planner.planning.pacing import paced_leads, review_pace
from rh_ltl_planner.planning.plan import Plan
from rh_ltl_planner.planning.potentials import View
from rh_ltl_planner.planning.progress import Progress
from rh_ltl_planner.planning.tolerance import at_most
from rh_ltl_planner.planning.tuning import Tuning
from rh_ltl_planner.planning.user_functions import PrefContext, guarded

_TIE = 1e-11  # Relative. Finer than for distances: a pref that fine above m still wins.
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


@dataclass(frozen=True)
class _Option:
    region: int
    lead: Lead
    potential: Potential
    attraction: float


def attraction_step(
    plan: Plan,
    progress: Progress,
    sense: Sensor,
    tuning: Tuning,
    chance: random.Random,
    *,
    budget: Budget | None = None,
    hurry: str | None = None,
    margin: float = 0.0,
) -> Step:
    """Lines 7-11, from a live state. It counts the step, but the robot has yet to move.

    `hurry` is a reason to take only progress moves. `margin` is kept clear of the deadline.
    """
    view = _look_around(plan, progress, sense, tuning, budget or Budget())
    regions = [view.around.regions[node] for node, _ in view.around.moves[0]]
    is_overdue = not at_most(progress.clock, tuning.values.max_postpone)
    review_pace(plan, progress, is_overdue=is_overdue)
    leads = paced_leads(plan, progress, margin)
    potentials = tuning.pot(view)
    pref = _preference(progress, view, regions, potentials, tuning)
    options = [
        _Option(region, lead, potential, potential.value + lead.is_progress * pref)
        for region, lead, potential in zip(regions, leads, potentials, strict=True)
    ]
    allowed, reason = _allowed(options, "max_postpone" if is_overdue else hurry)
    chosen = _most_attractive(plan, allowed, chance)
    decision = _record(progress, view, options, chosen, pref, reason)
    progress.steps, progress.crossed, progress.has_decided_here = progress.steps + 1, [], True
    progress.pace.planned += chosen.lead.duration
    state = chosen.lead.state // plan.product.regions
    return Step(decision, chosen.region, state, chosen.lead.duration, view.rewards)


def _look_around(
    plan: Plan, progress: Progress, sense: Sensor, tuning: Tuning, budget: Budget
) -> View:
    values = tuning.values
    visible = visible_regions(plan.system, progress.region, values.visibility, budget.share(16))
    sensed = sense(visible)
    state = plan.product.state(progress.region, progress.state)
    around = neighbourhood_of(plan, state, visible, values.horizon, budget.share(4))
    rewards = {region: sensed.get(region, 0.0) for region in visible}
    return View(around, rewards, plan.system.names, values, budget)


def _preference(
    progress: Progress, view: View, regions: list[int], potentials: list[Potential], tuning: Tuning
) -> float:
    pots: dict[str, float] = {}
    for region, potential in zip(regions, potentials, strict=True):
        pots[view.names[region]] = max(potential.value, pots.get(view.names[region], 0.0))
    now = PrefContext(
        progress.clock, progress.stretch.collected, pots, progress.subgoal, view.values
    )
    return guarded("pref", tuning.pref, now, view.faults)


def _allowed(options: list[_Option], hurry: str | None) -> tuple[list[_Option], str]:
    """The guarantees rest on this, and not on what pot and pref return."""
    in_time = [option for option in options if option.lead.is_in_time]
    if hurry is not None:
        return [option for option in in_time if option.lead.is_progress] or in_time, hurry
    return in_time, "attraction" if len(in_time) == len(options) else "deadline"


def _most_attractive(plan: Plan, options: list[_Option], chance: random.Random) -> _Option:
    merits: list[Callable[[_Option], float]] = [
        lambda option: option.attraction,
        lambda option: option.potential.promptness,
        lambda option: -min(option.lead.stage, _FAR),
        lambda option: -min(option.lead.way, _FAR),
        lambda option: option.lead.is_progress,
        lambda option: -option.lead.way_round(plan),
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
            Candidate(names[region], o.potential.value, o.lead.is_progress, o.attraction)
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
