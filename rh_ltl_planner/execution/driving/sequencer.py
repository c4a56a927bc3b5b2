"""The driving state machine: it begins each move, sees it through, and copes when it fails."""

import math
from collections.abc import Callable
from dataclasses import replace

from rh_ltl_planner.execution.clock import MissionClock
from rh_ltl_planner.execution.driving.closed_moves import ClosedMoves
from rh_ltl_planner.execution.driving.course import Course
from rh_ltl_planner.execution.driving.escape import Approach, way_out
from rh_ltl_planner.execution.driving.failures import ANOTHER_WAY, FailureLog
from rh_ltl_planner.execution.driving.goal_tracker import GoalState, GoalTracker
from rh_ltl_planner.execution.driving.keepout import KeepOutMask
from rh_ltl_planner.execution.driving.lookahead import LookAhead
from rh_ltl_planner.execution.driving.move_selector import MoveSelector
from rh_ltl_planner.execution.driving.pace import Pace
from rh_ltl_planner.execution.driving.progress_checker import ProgressChecker
from rh_ltl_planner.execution.driving.states import (
    Arriving,
    Blocked,
    Choosing,
    ChosenMove,
    DrivingState,
    Escaping,
    Moving,
    Staying,
    Underway,
)
from rh_ltl_planner.execution.events import Decided, Progressed, Targeted
from rh_ltl_planner.execution.monitoring.monitor import MissionMonitor
from rh_ltl_planner.execution.options import ExecutionOptions
from rh_ltl_planner.execution.outbox import Outbox
from rh_ltl_planner.maps.floor import NOWHERE, PartitionedMap
from rh_ltl_planner.maps.sight import Point
from rh_ltl_planner.planning.offline.plan import Move, Plan
from rh_ltl_planner.planning.online.forecast import Waypoint
from rh_ltl_planner.planning.online.progress import Progress
from rh_ltl_planner.planning.tolerance import at_most

_TIME_TO_TURN = 2.5  # Seconds for which a robot may still be following the goal before.


class MoveSequencer:
    def __init__(
        self,
        partitioned: PartitionedMap,
        options: ExecutionOptions,
        *,
        selector: MoveSelector,
        closed_moves: ClosedMoves,
        keep_out: KeepOutMask,
        pace: Pace,
        clock: MissionClock,
        outbox: Outbox,
        on_stay: Callable[[int], None],
    ) -> None:
        """`on_stay` counts a finished wait as a visit to its region."""
        self.options = options
        self.state: DrivingState = Choosing()
        self.goal = GoalTracker(outbox.emit)
        self._map, self._selector, self._closed = partitioned, selector, closed_moves
        self._keep_out, self._pace = keep_out, pace
        self._clock, self._outbox, self._on_stay = clock, outbox, on_stay
        self._checker = ProgressChecker(partitioned.speed)
        self._failures = FailureLog(partitioned, closed_moves, keep_out, outbox)
        self._missed: int | None = None
        """A needed region that navigation has cut past. Goals stop at it until it is visited."""

    @property
    def seconds_standing(self) -> float:
        """For how long the robot has stood although it should be driving."""
        return max(self._clock.now - self._checker.moved_at, 0.0)

    def drive(
        self, monitor: MissionMonitor, position: Point, region: int, *, navigator_is_ready: bool
    ) -> None:
        """Do whatever is due, given that the robot may move. `region` holds `position`."""
        now = self._clock.now
        self._checker.see(now, position)
        if isinstance(self.state, Underway):
            self._check_move(self.state, monitor.region, position, region)
        if not isinstance(self.state, Underway):
            self._choose(monitor, position)
        state = self.state
        if not isinstance(state, Underway):
            self._pace.interrupt()
            self.goal.halt()
        elif isinstance(state, Staying) and region == state.move.target:
            self._stand_by()
            bound_for = self.goal.destination
            if not (self.goal.is_active and bound_for and bound_for.region == region):
                self.goal.halt()
        elif not navigator_is_ready:
            self.suspend()
        else:
            fenced, slowdown = self._keep_out.fenced(now), self._pace.slowdown
            destination = state.course.destination(position, self.options, fenced, slowdown)
            self.goal.steer(destination, now, position)

    def suspend(self) -> None:
        """Stop the robot, but keep the target. The time lost does not count against the move."""
        self._stand_by()
        self.goal.halt()

    def abandon(self) -> None:
        """Stop the robot, and decide afresh when it may move."""
        self.state, self._closed.on_trial = Choosing(), False
        self.suspend()

    def after_visit(self, monitor: MissionMonitor, previous: int) -> None:
        state, region = self.state, monitor.region
        self._checker.rest()  # To and fro across one border is no standing, however short the way.
        is_through = self._closed.succeed((previous, region))
        if isinstance(state, Underway) and region == state.move.target:
            is_through |= self._closed.succeed((state.move.origin, region))
        if is_through or monitor.plan.is_surveyed(region):
            self._closed.on_trial = False
        if region == self._missed:
            self._missed = None
        if not isinstance(state, Underway):
            return
        self._measure_pace(state, previous, region)
        if state.course.looks_ahead:
            self._after_passing(state, region)
        else:
            self._after_single_move(state, monitor)

    def _after_passing(self, state: Underway, region: int) -> None:
        """With look-ahead, every visit runs a step, and a short cut is no failure."""
        self.state, course = Choosing(), state.course
        if (missed := course.passed_by(region)) is not None:
            self._missed = missed
        if course.is_astray(region) and self._clock.now - state.since > _TIME_TO_TURN:
            self._count_failure(course.moves, ANOTHER_WAY)

    def _after_single_move(self, state: Underway, monitor: MissionMonitor) -> None:
        """After an unplanned visit the target stands, if it is still an allowed move."""
        move = state.move
        if monitor.region == move.target:
            if isinstance(state, Escaping):
                self.state = Choosing()
            elif isinstance(state, Moving):
                self.state = Arriving(move, state.course, state.since)
        elif isinstance(state, Moving | Arriving) and self._is_allowed(monitor, move.target):
            self.state = replace(state, move=replace(move, automaton_state=None))
        else:
            self.state = Choosing()
            if isinstance(state, Moving | Escaping) and move.origin != NOWHERE:
                # Navigation goes round a shut door by itself, and would be called back for ever.
                self._count_failure([(move.origin, move.target)], ANOTHER_WAY)

    def _measure_pace(self, state: Underway, previous: int, region: int) -> None:
        if state.move.origin == NOWHERE or not self._map.system.are_neighbours(previous, region):
            self._pace.interrupt()
        else:
            self._pace.pass_border(self._clock.now, state.course.map_time_gained(previous, region))

    def _is_allowed(self, monitor: MissionMonitor, target: int) -> bool:
        plan = self._closed.open_plan(self._clock.now)
        if plan is None or monitor.progress is None or monitor.violation is not None:
            return False
        return self._selector.allows(plan, monitor.progress, target)

    def _check_move(self, state: Underway, visited: int, position: Point, region: int) -> None:
        """End the move if it is done, or has failed too often."""
        now, move = self._clock.now, state.move
        if isinstance(state, Staying) and region == move.target:
            if at_most(move.duration, now - state.since):
                self._on_stay(move.target)
                self.state = Choosing()
        elif isinstance(state, Arriving) and visited == move.target:
            distance = math.dist(position, self._map.floor.goal_of(move.target))
            if (
                distance <= self.options.arrival_radius
                or self.goal.state in (GoalState.SUCCEEDED, GoalState.FAILED)
                or self.goal.failure(now, self._checker.moved_at)
            ):
                self.state = Choosing()
        elif cause := self.goal.failure(now, self._checker.moved_at):
            moves = state.course.moves if state.course.looks_ahead else [(visited, move.target)]
            if not state.course.leave_own_region() and self._count_failure(moves, cause):
                self.state = Choosing()

    def _count_failure(self, moves: list[Move], cause: str) -> bool:
        self._pace.interrupt()
        return self._failures.count(moves, cause, self._clock.now, self.options.close_time)

    def _choose(self, monitor: MissionMonitor, position: Point) -> None:
        now = self._clock.now
        if isinstance(self.state, Blocked) and now - self.state.since >= self.options.retry_period:
            self.state, self._closed.on_trial = Choosing(), bool(self._closed.closed)
            self._closed.reopen_all()
            self._failures.approach = Approach()
        plan = self._closed.open_plan(now)
        if plan is None:
            return
        if monitor.region == NOWHERE:
            self._join_the_map(monitor, position)
        elif monitor.violation is not None:
            if not isinstance(self.state, Blocked):
                self._escape(plan, monitor)
        elif monitor.progress is not None:
            self._step(plan, monitor, monitor.progress)
        if isinstance(self.state, Underway):
            self._outbox.emit(Targeted(self.state.move.target))
        elif isinstance(self.state, Choosing):
            self.state = Blocked(now)

    def _join_the_map(self, monitor: MissionMonitor, position: Point) -> None:
        floor = self._map.floor
        target = self._failures.approach.target(floor, position, monitor.allowed_regions())
        if target is not None:
            seconds = math.dist(position, floor.goals[target]) / self._map.speed
            move = ChosenMove(NOWHERE, target, seconds)
            self.state = Moving(move, self._course_of(move), self._clock.now)

    def _escape(self, plan: Plan, monitor: MissionMonitor) -> None:
        here = monitor.region
        if way := way_out(plan.moves, here, monitor.allowed_regions()):
            move = ChosenMove(here, way[0], plan.system.moves_from(here)[way[0]])
            self.state = Escaping(move, self._course_of(move), self._clock.now, way)

    def _step(self, plan: Plan, monitor: MissionMonitor, progress: Progress) -> None:
        now, options = self._clock.now, self.options
        hurry = "retry" if self._closed.on_trial else None
        chosen = self._selector.decide(
            plan, progress, hurry, options.lookahead, self._keep_out.regions
        )
        if chosen is None:
            return
        step, way = chosen
        reward = step.rewards[step.target]
        move = ChosenMove(progress.region, step.target, step.duration, step.state, reward)
        if move.target == move.origin:
            self.state = Staying(move, self._course_of(move), now)
        elif options.lookahead:
            lookahead = LookAhead(
                self._map.floor,
                monitor,
                way,
                hysteresis=options.hysteresis,
                doubtful=self._closed.doubtful(now),
                missed=self._missed,
            )
            self.state = Moving(move, Course(self._map, move.origin, way, lookahead), now)
        else:
            self.state = Moving(move, self._course_of(move), now)
        self._outbox.emit_last(Decided(step), Progressed())
        if faults := step.decision.faults:
            self._outbox.warn("functions", f"The {faults[0]}; 0 is used in its place.")

    def _course_of(self, move: ChosenMove) -> Course:
        return Course(self._map, move.origin, [Waypoint(move.target, move.duration)])

    def _stand_by(self) -> None:
        """The robot is not meant to be driving now."""
        self._checker.rest()
        self._pace.interrupt()
