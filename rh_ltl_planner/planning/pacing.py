"""Which moves keep the survey deadline, and which of them are progress."""

import math
from dataclasses import replace

from rh_ltl_planner.planning.deadline import NO_RANK, DeadlineGuide
from rh_ltl_planner.planning.guidance import Lead, leads_from
from rh_ltl_planner.planning.plan import Plan
from rh_ltl_planner.planning.progress import Progress
from rh_ltl_planner.planning.tolerance import at_most


def paced_leads(plan: Plan, progress: Progress, margin: float) -> list[Lead]:
    """The live moves. Some are always `is_in_time`: if none really is, the quickest to a survey."""
    leads, guide = leads_from(plan, progress), plan.deadline
    if guide is None:
        return leads
    ways = [lead.duration + float(guide.distance_to_safety[lead.state]) for lead in leads]
    if min(ways) == math.inf:  # Closed moves or a detour have left no way to keep the deadline.
        hurried = any(lead.is_progress for lead in leads)
        return [replace(lead, is_in_time=lead.is_progress or not hurried) for lead in leads]
    here = plan.product.state(progress.region, progress.state)
    distances = guide.distance_to_safety
    leads = [
        Lead(lead.state, lead.duration, not at_most(distances[here], distances[lead.state]), way)
        for lead, way in zip(leads, ways, strict=True)
    ]
    if progress.subgoal == "mission":
        leads = _ranked(plan, guide, progress, margin, leads) or leads
    best = min((lead.stage, lead.way) for lead in leads)
    elapsed = progress.time_since_survey + margin
    paced = []
    for lead, way in zip(leads, ways, strict=True):
        is_best = lead.stage == best[0] and at_most(lead.way, best[1])
        is_progress = lead.is_progress or (is_best and distances[here] > 0)
        is_in_time = is_best or guide.fits(elapsed + way)
        paced.append(replace(lead, is_progress=bool(is_progress), is_in_time=bool(is_in_time)))
    return paced


def _ranked(
    plan: Plan, guide: DeadlineGuide, progress: Progress, margin: float, leads: list[Lead]
) -> list[Lead] | None:
    """Progress towards acceptance by legs that fit. None if the robot is too late for any."""
    pace, elapsed = progress.pace, progress.time_since_survey
    elapsed = pace.planned if pace.insists else elapsed + min(margin, pace.leg_margin)
    rank = guide.rank(plan.product.state(progress.region, progress.state), elapsed)
    ranked = []
    for lead in leads:
        arrival = elapsed + lead.duration
        next_rank = guide.rank(lead.state, 0 if plan.indicators.surveyed[lead.state] else arrival)
        if not guide.fits(arrival + guide.distance_to_safety[lead.state]):
            next_rank = NO_RANK
        stage, distance = next_rank
        ranked.append(
            replace(lead, is_progress=next_rank < rank, way=lead.duration + distance, stage=stage)
        )
    return ranked if any(lead.is_progress for lead in ranked) else None


def review_pace(plan: Plan, progress: Progress, *, is_overdue: bool) -> None:
    """Before a step. It matters only to a robot that is slower than its map says."""
    guide, pace = plan.deadline, progress.pace
    here = plan.product.state(progress.region, progress.state)
    if guide is None or not plan.indicators.surveyed[here] or progress.subgoal != "mission":
        return
    # A leg that the mission needs may leave less than the margin to spare.
    needed = next((needed for _, needed, _ in guide.options(here)), 0.0)
    pace.leg_margin = guide.deadline - needed - progress.time_since_survey
    if is_overdue and not progress.has_decided_here:
        # Turning back in time, again and again, would keep the deadline and break the mission.
        rank = guide.rank(here, 0)
        pace.insists |= pace.last_rank is not None and rank >= pace.last_rank
        pace.last_rank = rank
