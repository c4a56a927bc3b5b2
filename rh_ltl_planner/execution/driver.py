"""Gets the robot from region to region: decides, sends goals, and copes when they fail."""

import math
import random
from collections.abc import Callable

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.execution.escape import Approach, way_out
from rh_ltl_planner.execution.events import Decided, Halt, Progressed, Targeted
from rh_ltl_planner.execution.keeper import MissionKeeper
from rh_ltl_planner.execution.roadblocks import Roadblocks
from rh_ltl_planner.execution.situation import Situation
from rh_ltl_planner.execution.trip import Trip
from rh_ltl_planner.maps.floor import NOWHERE
from rh_ltl_planner.planning.budget import Budget
from rh_ltl_planner.planning.offline.plan import Move, Plan
from rh_ltl_planner.planning.online.attraction import Step, attraction_step
from rh_ltl_planner.planning.online.deadline_moves import under_deadline
from rh_ltl_planner.planning.online.live_moves import live_moves
from rh_ltl_planner.planning.online.progress import Progress
from rh_ltl_planner.planning.tolerance import at_most


class Driver:
    def __init__(
        self,
        situation: Situation,
        roadblocks: Roadblocks,
        seed: int,
        new_budget: Callable[[float], Budget],
    ) -> None:
        self._at = situation
        self._chance = random.Random(seed)
        self._new_budget = new_budget
        self._goal_region: int | None = None
        self._approach = Approach()
        self.roadblocks = roadblocks
        self.trip: Trip | None = None
        self.last_step: Step | None = None
        self.way_out: list[int] = []
        self.blocked_since: float | None = None
        self.is_retrying = False
        """It was blocked, and is on its way to try the closed moves again."""

    def drive(self, position: tuple[float, float], *, navigator_is_ready: bool) -> None:
        """Do whatever is due, given that the robot may move."""
        if self.trip is not None:
            self._check_trip(self.trip, position)
        if self.trip is None:
            self._set_out(position)
        trip, at = self.trip, self._at
        if trip is None:
            self._halt()
        elif self._is_staying(trip):
            if self._goal_region != trip.target:
                self._halt()
        elif not navigator_is_ready:
            self.suspend()
        elif goal := trip.due_goal(at.now, position, at.options.goal_timeout):
            self._goal_region = goal.region
            at.emit(goal)

    def suspend(self) -> None:
        """Stop the robot, but keep the target. The time lost is not the move's failure."""
        if self.trip is not None:
            self.trip.withdraw()
        self._halt()

    def abandon(self) -> None:
        """Stop the robot, and decide afresh when it may move."""
        self.trip, self.way_out, self.blocked_since, self.is_retrying = None, [], None, False
        self._halt()

    def after_visit(self, previous: int, region: int) -> None:
        """The target stands if it is still an allowed move; otherwise a step runs at once."""
        at, trip = self._at, self.trip
        is_through = self.roadblocks.succeed((previous, region))
        if trip is not None and region == trip.target:
            is_through |= self.roadblocks.succeed((trip.origin, region))
            trip.was_visited = True
        if is_through or at.keeper.plan.is_surveyed(region):
            self.is_retrying = False
        if trip is None or (region == trip.target and not self.way_out):
            return
        if not trip.is_wait and not self.way_out and self._is_allowed(trip.target):
            trip.intended = None
            return
        self.trip = None
        if not (trip.was_visited or trip.is_wait or trip.origin == NOWHERE):
            # Navigation goes round a shut door by itself, and would be called back for ever.
            self._count_failure((trip.origin, trip.target), "the robot went another way")

    def _is_allowed(self, target: int) -> bool:
        keeper, plan = self._at.keeper, self.roadblocks.open_plan(self._at.now)
        if plan is None or keeper.progress is None or keeper.violation is not None:
            return False
        if not self._can_go_on(plan, keeper.progress):
            return False
        leads = under_deadline(
            live_moves(plan, keeper.progress),
            plan,
            keeper.progress,
            self._at.objective.settings.deadline_margin,
        )
        return any(
            lead.is_in_time and lead.state % plan.product.regions == target for lead in leads
        )

    def _is_staying(self, trip: Trip) -> bool:
        """A robot that is moved out of the region where it waits is sent back to it."""
        return trip.is_wait and self._at.pose.region == trip.target

    def _check_trip(self, trip: Trip, position: tuple[float, float]) -> None:
        at = self._at
        if self._is_staying(trip):
            if at_most(trip.duration, at.now - trip.began):
                at.visit(trip.target)
                self.trip = None
        elif at.keeper.region == trip.target and not trip.is_wait:
            is_near = math.dist(position, trip.point) <= at.options.arrival_radius
            if is_near or trip.is_finished or trip.is_overdue(at.now):
                self.trip = None
        elif cause := trip.failure(at.now):
            self._halt()
            if at.keeper.region == NOWHERE:
                target = quoted(at.map.system.names[trip.target])
                at.notes.add("move", f"The move onto the map, to {target}, failed: {cause}.")
                is_given_up = self._approach.fail(trip.target)
            else:
                is_given_up = self._count_failure((at.keeper.region, trip.target), cause)
            if is_given_up:
                self.trip = None

    def _count_failure(self, move: Move, cause: str) -> bool:
        at = self._at
        is_closed = self.roadblocks.fail(move, at.now, at.options.close_time)
        origin, target = (quoted(at.map.system.names[region]) for region in move)
        failed = f"The move from {origin} to {target} failed: {cause}."
        at.notes.add("move", failed + " It is closed for a while." * is_closed)
        return is_closed

    def _set_out(self, position: tuple[float, float]) -> None:
        at, keeper = self._at, self._at.keeper
        if (
            self.blocked_since is not None
            and at.now - self.blocked_since >= at.options.retry_period
        ):
            self.blocked_since, self.is_retrying = None, bool(self.roadblocks.closed)
            self.roadblocks.reopen_all()
            self._approach = Approach()
        plan = self.roadblocks.open_plan(at.now)
        if plan is None:
            return
        if keeper.region == NOWHERE:
            target = self._approach.target(at.map.floor, position, keeper.allowed_regions())
            if target is not None:
                self._begin(target, math.dist(position, at.map.floor.goals[target]) / at.map.speed)
        elif keeper.violation is not None:
            if self.blocked_since is None:
                self._escape(plan, keeper)
        elif keeper.progress is not None and self._can_go_on(plan, keeper.progress):
            self._decide(plan, keeper.progress)
        if self.trip is not None:
            self.blocked_since = None
        elif self.blocked_since is None:
            self.blocked_since = at.now

    def _escape(self, plan: Plan, keeper: MissionKeeper) -> None:
        self.way_out = way_out(plan.moves, keeper.region, keeper.allowed_regions())
        if self.way_out:
            self._begin(self.way_out[0], plan.system.moves_from(keeper.region)[self.way_out[0]])

    @staticmethod
    def _can_go_on(plan: Plan, progress: Progress) -> bool:
        live = plan.live_among(progress.region, progress.states)
        if live and progress.state not in live:
            progress.follow_nearest(plan, live)
        return bool(live)

    def _decide(self, plan: Plan, progress: Progress) -> None:
        at = self._at
        self.way_out = []
        self.last_step = step = attraction_step(
            plan,
            progress,
            at.sense,
            at.objective,
            self._chance,
            budget=self._new_budget(at.objective.settings.step_budget),
            hurry="retry" if self.is_retrying else None,
            margin=at.objective.settings.deadline_margin,
        )
        trip = self._begin(step.target, step.duration)
        trip.intended, trip.expected_reward = step.state, step.rewards[step.target]
        at.emit_last(Decided(step), Progressed())
        if step.decision.faults:
            at.notes.add("functions", f"The {step.decision.faults[0]}; 0 is used in its place.")

    def _begin(self, target: int, duration: float) -> Trip:
        at = self._at
        x, y = at.map.floor.goals[target].tolist()
        self.trip = Trip(at.keeper.region, target, (x, y), duration, at.now)
        at.emit(Targeted(target))
        return self.trip

    def _halt(self) -> None:
        if self._goal_region is not None:
            self._goal_region = None
            self._at.emit(Halt())
