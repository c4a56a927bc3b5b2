"""The battery's reserve, as a layer over Algorithm 2 and the deadline.

The robot goes on as without a battery while its next stop on the mission leaves it a charge in
reach, and brings the lap no more charges. Then it follows the battery's guide to a charger.
"""

import math
from dataclasses import dataclass, field, replace

from rh_ltl_planner.planning.offline.battery import BatteryGuide
from rh_ltl_planner.planning.offline.deadline import NO_RANK, Rank
from rh_ltl_planner.planning.offline.plan import Plan
from rh_ltl_planner.planning.online.deadline_moves import Allowance
from rh_ltl_planner.planning.online.live_moves import LiveMove
from rh_ltl_planner.planning.online.progress import Progress
from rh_ltl_planner.planning.online.way_search import Clocked, Way, WaySearch
from rh_ltl_planner.planning.tolerance import at_most

_REAL_RISE = 0.05  # of the level; less may be jitter
_CAUTION = 1.25  # on a real robot's time to its next stop, so that it can do what it goes there for
_MOST_EARLY_CHARGES = 3  # in a lap, for the deadline's sake


@dataclass(frozen=True)
class Judged:
    """Moves, as the layers above Algorithm 2 leave them."""

    moves: list[LiveMove]
    hurry: str | None = None
    """The promise that allows only progress, if one does."""
    limit: str = "deadline"
    """The promise that rules out the moves that are not in time."""
    way: Way = field(default_factory=list)
    """If that promise has settled more than the next move."""


class BatteryLayer:
    """For one step. It notes in the progress when the robot sets out to charge."""

    def __init__(
        self, plan: Plan, guide: BatteryGuide, progress: Progress, allowance: Allowance
    ) -> None:
        assert progress.battery is not None
        self._plan, self._guide, self._legs = plan, guide, guide.legs
        self._progress, self._allowance, self._level = progress, allowance, progress.battery
        self._here = progress.product_state(plan)
        used = guide.time_used(self._level, allowance.drain)
        self._with_margin = used + allowance.battery_margin
        if guide.charging[self._here]:
            stages = (guide.legs.rank(self._here, time)[0] for time in (self._with_margin, used))
            progress.is_on_tight_leg = next(stages) > next(stages)
        self._used = used if progress.is_on_tight_leg else self._with_margin
        self._stage, _ = guide.legs.rank(self._here, self._used)

    def judge(self, moves: list[LiveMove], *, is_thorough: bool) -> Judged:
        """Unless it `is_thorough`, it does not ask if the way to a charger keeps the deadline."""
        progress, is_joint = self._progress, is_thorough and self._plan.deadline is not None
        if progress.low_at is not None and self._level > progress.low_at + _REAL_RISE:
            progress.low_at = None
        if progress.low_at is None:
            usual = self._as_usual(moves, is_joint=is_joint)
            if usual is not None:
                is_limited = [m.is_in_time for m in usual] != [m.is_in_time for m in moves]
                return Judged(usual, limit="battery" if is_limited else "deadline")
        moves = with_every_task(moves, self._plan, self._here)
        if self._stage > 0 or progress.subgoal != "mission":
            progress.low_at = self._level if progress.low_at is None else progress.low_at
        if is_joint and (way := self._way_that_keeps_the_deadline()):
            return Judged(only(moves, way[0][0]), "battery", way=way)
        return Judged(self._by_the_guide(moves), "battery")

    def _as_usual(self, moves: list[LiveMove], *, is_joint: bool) -> list[LiveMove] | None:
        """Without the moves that the battery rules out. None if the mission then stalls."""
        is_safe = self._safe(moves, is_joint=is_joint)
        judged = [
            replace(move, is_in_time=move.is_in_time and safe, is_progress=self._helps(move))
            for move, safe in zip(moves, is_safe, strict=True)
        ]
        wanted = [move for move in moves if move.is_progress and move.is_in_time]
        if not wanted:
            return judged if any(self._is_a_move(move) for move in judged) else None
        if not any(move.is_progress and move.is_in_time for move in judged):
            return None
        best = min(wanted, key=lambda move: (move.stage, move.time_to_subgoal))
        return judged if self._reaches_next_stop(best) else None

    def _is_a_move(self, move: LiveMove) -> bool:
        return move.is_in_time and not self._plan.is_task(move.state)

    def _safe(self, moves: list[LiveMove], *, is_joint: bool) -> list[bool]:
        legs, used = self._legs, self._with_margin
        needed = [used + move.duration + legs.distance_to_safety.item(move.state) for move in moves]
        is_safe = list(map(legs.fits, needed))
        # With two deadlines in hand, there is time to call at a survey first.
        if not (is_joint and self._plan.deadline):
            return is_safe
        in_hand = 2 * self._plan.deadline.deadline
        search = WaySearch(self._plan, self._allowance)
        start = search.start(self._progress)

        def can_charge_after(move: LiveMove) -> bool:
            later = search.after(start, move.state, move.duration, must_charge=True)
            return later is not None and search.can_charge(later)

        jointly = [
            safe and move.is_in_time and (legs.fits(time + in_hand) or can_charge_after(move))
            for move, safe, time in zip(moves, is_safe, needed, strict=True)
        ]
        return jointly if any(jointly) or search.can_charge(start) else is_safe

    def _helps(self, move: LiveMove) -> bool:
        return move.is_progress and self._keeps_stage(move.state, move.duration)

    def _keeps_stage(self, state: int, seconds: float) -> bool:
        if self._progress.subgoal != "mission":
            legs = self._legs
            return legs.fits(self._used + seconds + legs.distance_to_safety.item(state))
        return self._rank_after(state, seconds)[0] <= self._stage

    def _reaches_next_stop(self, move: LiveMove) -> bool:
        """So that the robot does not set out for a site only to turn back half-way."""
        found, nodes = self._plan.indicators, self._plan.product.nodes
        following, distances = found.next_to_survey, found.distance_to_survey
        if self._progress.subgoal == "mission":
            following, distances = found.next_to_accepting, found.distance_to_accepting
        stop, layer = move.state, move.state // nodes
        while stop // nodes == layer and 0 <= following.item(stop) < len(following):
            stop = following.item(stop)
        seconds = move.duration + distances.item(move.state) - distances.item(stop)
        caution = _CAUTION if self._allowance.battery_margin else 1.0
        return self._keeps_stage(stop, seconds * caution)

    def _rank_after(self, state: int, seconds: float) -> Rank:
        legs, arrival = self._legs, self._used + seconds
        if not legs.fits(arrival + legs.distance_to_safety.item(state)):
            return NO_RANK
        return legs.rank(state, 0.0 if self._guide.charging.item(state) else arrival)

    def _by_the_guide(self, moves: list[LiveMove]) -> list[LiveMove]:
        """Only the best moves are left. Below the reserve, those to the nearest charger."""
        ranks = [self._rank_after(move.state, move.duration) for move in moves]
        for distances in (self._legs.distance_to_safety, self._guide.distance_to_charge):
            if min(ranks)[1] == math.inf:
                ranks = [(0.0, distances.item(move.state)) for move in moves]
        if min(ranks)[1] == math.inf:
            return moves
        ranks = [(stage, m.duration + time) for m, (stage, time) in zip(moves, ranks, strict=True)]
        stage, time = min(ranks)
        is_best = [bool(rank[0] == stage and at_most(rank[1], time)) for rank in ranks]
        return [
            LiveMove(move.state, move.duration, best, rank[1], is_in_time=best)
            for move, rank, best in zip(moves, ranks, is_best, strict=True)
        ]

    def _way_that_keeps_the_deadline(self) -> Way | None:
        search, progress = WaySearch(self._plan, self._allowance), self._progress
        start = search.start(progress)
        start = start._replace(since_charge=min(start.since_charge, self._used))
        stage, _ = self._legs.rank(start.state, start.since_charge)
        # A fuller battery may leave time for the surveys. The formula must not wait for ever.
        may_charge = progress.charges < _MOST_EARLY_CHARGES and not self._guide.charging[self._here]
        if may_charge and stage == 0 and progress.low_at is not None:
            return search.way_to_charge(start)
        way = self._way_to_next_stage(search, start, stage)
        if way or not may_charge:
            return way
        if way := search.way_to_charge(start):
            progress.low_at = self._level if progress.low_at is None else progress.low_at
        return way

    def _way_to_next_stage(self, search: WaySearch, start: Clocked, stage: float) -> Way | None:
        """To a charge that leaves fewer to come in this lap, or from stage 0 to the lap's end."""
        legs, accepting = self._legs, self._plan.product.accepting

        def estimate(at: Clocked) -> float:
            is_charge = self._guide.charging.item(at.state)
            reached, distance = legs.rank(at.state, 0.0 if is_charge else at.since_charge)
            if reached != stage:
                return math.inf if reached > stage else 0.0
            return distance + search.charge_time * (stage > 0)

        def is_goal(at: Clocked) -> bool:
            if stage == 0:
                return accepting.item(at.state) and search.can_charge(at)
            return self._guide.charging.item(at.state) and legs.rank(at.state, 0.0)[0] < stage

        return search.quickest(start, estimate, is_goal, lambda _: stage > 0)


def with_every_task(moves: list[LiveMove], plan: Plan, here: int) -> list[LiveMove]:
    """Adds the live task moves that the mission itself has no need of."""
    known, live = {move.state for move in moves}, plan.indicators.live
    return moves + [
        LiveMove(state, weight, False, math.inf, is_in_time=False)
        for state, weight in plan.full_product.moves_from(here)
        if state not in known and live[state]
    ]


def only(moves: list[LiveMove], state: int) -> list[LiveMove]:
    """With just the move to this product state allowed."""
    return [replace(m, is_progress=m.state == state, is_in_time=m.state == state) for m in moves]
