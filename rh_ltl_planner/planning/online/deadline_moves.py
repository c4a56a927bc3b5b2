"""The survey deadline, as a layer over Algorithm 2. Without a deadline it changes nothing.

It marks the live moves that would make the robot late, and lets progress follow only ways whose
legs fit the deadline. A leg is the part of a run from one survey to the next.
"""

import math
from dataclasses import dataclass, replace

from rh_ltl_planner.planning.offline.deadline import NO_RANK, DeadlineGuide
from rh_ltl_planner.planning.offline.plan import Plan
from rh_ltl_planner.planning.online.live_moves import LiveMove
from rh_ltl_planner.planning.online.progress import Progress
from rh_ltl_planner.planning.tolerance import at_most


@dataclass(frozen=True)
class Allowance:
    """What a real robot needs beyond the map's times. The paper's robot needs nothing."""

    margin: float = 0.0
    """Seconds to keep clear of the deadline."""
    pace: float = 1.0
    """Real seconds for each second on the map."""
    drain: float = 1.0
    """What a second on the map takes from the battery, over what the scenario says."""
    battery_margin: float = 0.0
    """Seconds on the map to keep clear of the reserve."""

    def as_map_time(self, elapsed: float, deadline: float) -> float:
        """The elapsed time that would leave the paper's robot able to drive just as far."""
        return elapsed if self.pace == 1 else deadline - (deadline - elapsed) / self.pace


NO_ALLOWANCE = Allowance()


def under_deadline(
    moves: list[LiveMove], plan: Plan, progress: Progress, allowance: Allowance
) -> list[LiveMove]:
    """The same moves, judged by the deadline.

    At least one is marked as in time: if the robot is late by all of them, the quickest.
    """
    guide = plan.deadline
    if guide is None:
        return moves
    distances = guide.distance_to_safety
    to_survey = [move.duration + float(distances[move.state]) for move in moves]
    if min(to_survey) == math.inf:  # Closed moves or a detour have left no way to keep it.
        can_progress = any(move.is_progress for move in moves)
        return [replace(move, is_in_time=move.is_progress or not can_progress) for move in moves]
    from_here = distances[progress.product_state(plan)]
    moves = [
        LiveMove(move.state, move.duration, not at_most(from_here, distances[move.state]), time)
        for move, time in zip(moves, to_survey, strict=True)
    ]
    if progress.subgoal == "mission":
        moves = _towards_acceptance(moves, plan, guide, progress, allowance) or moves
    best_stage, best_time = min((move.stage, move.time_to_subgoal) for move in moves)
    elapsed = allowance.as_map_time(progress.time_since_survey + allowance.margin, guide.deadline)
    judged = []
    for move, time in zip(moves, to_survey, strict=True):
        is_best = move.stage == best_stage and at_most(move.time_to_subgoal, best_time)
        is_progress = move.is_progress or (is_best and from_here > 0)
        is_in_time = is_best or guide.fits(elapsed + time)
        judged.append(replace(move, is_progress=bool(is_progress), is_in_time=bool(is_in_time)))
    return judged


def _towards_acceptance(
    moves: list[LiveMove],
    plan: Plan,
    guide: DeadlineGuide,
    progress: Progress,
    allowance: Allowance,
) -> list[LiveMove] | None:
    """Progress is a move that lowers the rank. None if the robot is too late for any such move."""
    leg = progress.leg
    elapsed = progress.time_since_survey + min(allowance.margin, leg.slack)
    elapsed = allowance.as_map_time(elapsed, guide.deadline)
    if leg.puts_formula_first:
        elapsed = leg.map_time
    rank = guide.rank(progress.product_state(plan), elapsed)
    ranked = []
    for move in moves:
        arrival = elapsed + move.duration
        next_rank = guide.rank(move.state, 0 if plan.indicators.surveyed[move.state] else arrival)
        if not guide.fits(arrival + guide.distance_to_safety[move.state]):
            next_rank = NO_RANK
        stage, distance = next_rank
        ranked.append(
            LiveMove(move.state, move.duration, next_rank < rank, move.duration + distance, stage)
        )
    return ranked if any(move.is_progress for move in ranked) else None


def begin_leg(plan: Plan, progress: Progress, allowance: Allowance, *, is_overdue: bool) -> None:
    """If the robot is at a survey, note the next leg's slack, and whether the last leg was wasted.

    It matters only to a robot that is slower than its map says.
    """
    guide, leg = plan.deadline, progress.leg
    here = progress.product_state(plan)
    if guide is None or not plan.indicators.surveyed[here] or progress.subgoal != "mission":
        return
    # A leg that the mission needs may leave less than the margin to spare.
    needed = next((needed for _, needed, _ in guide.options(here)), 0.0)
    leg.slack = guide.deadline - needed * allowance.pace - progress.time_since_survey
    if is_overdue and not progress.has_decided_here:
        # Turning back in time, again and again, would keep the deadline and break the mission.
        rank = guide.rank(here, 0)
        leg.puts_formula_first |= leg.starting_rank is not None and rank >= leg.starting_rank
        leg.starting_rank = rank
