"""The driving state machine: it begins each move, sees it through, and copes when it fails."""

import math
from collections.abc import Callable
from dataclasses import replace

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.execution.clock import MissionClock
from rh_ltl_planner.execution.driving.closed_moves import ClosedMoves
from rh_ltl_planner.execution.driving.escape import Approach, way_out
from rh_ltl_planner.execution.driving.goal_tracker import GoalTracker
from rh_ltl_planner.execution.driving.move_selector import MoveSelector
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
from rh_ltl_planner.execution.events import Decided, Halt, Progressed, Targeted
from rh_ltl_planner.execution.monitoring.monitor import MissionMonitor
from rh_ltl_planner.execution.options import ExecutionOptions
from rh_ltl_planner.execution.outbox import Outbox
from rh_ltl_planner.maps.floor import NOWHERE, PartitionedMap
from rh_ltl_planner.planning.offline.plan import Move, Plan
from rh_ltl_planner.planning.online.progress import Progress
from rh_ltl_planner.planning.tolerance import at_most

Point = tuple[float, float]


class MoveSequencer:
    def __init__(
        self,
        partitioned: PartitionedMap,
        options: ExecutionOptions,
        *,
        selector: MoveSelector,
        closed_moves: ClosedMoves,
        clock: MissionClock,
        outbox: Outbox,
        on_stay: Callable[[int], None],
    ) -> None:
        """`on_stay` counts a finished wait as a visit to its region."""
        self.options = options
        self.state: DrivingState = Choosing()
        self._map, self._selector, self._closed = partitioned, selector, closed_moves
        self._clock, self._outbox, self._on_stay = clock, outbox, on_stay
        self._goal_region: int | None = None
        self._approach = Approach()

    def drive(
        self, monitor: MissionMonitor, position: Point, region: int, *, navigator_is_ready: bool
    ) -> None:
        """Do whatever is due, given that the robot may move. `region` holds `position`."""
        if isinstance(self.state, Underway):
            self._check_move(self.state, monitor.region, position, region)
        if not isinstance(self.state, Underway):
            self._choose(monitor, position)
        state = self.state
        if not isinstance(state, Underway):
            self._halt()
        elif isinstance(state, Staying) and region == state.move.target:
            if self._goal_region != state.move.target:
                self._halt()
        elif not navigator_is_ready:
            self.suspend()
        elif goal := state.goal.due_goal(self._clock.now, position, self.options.goal_timeout):
            self._goal_region = goal.region
            self._outbox.emit(goal)

    def suspend(self) -> None:
        """Stop the robot, but keep the target. The time lost does not count against the move."""
        if isinstance(self.state, Underway):
            self.state.goal.withdraw()
        self._halt()

    def abandon(self) -> None:
        """Stop the robot, and decide afresh when it may move."""
        self.state, self._closed.on_trial = Choosing(), False
        self._halt()

    def after_visit(self, monitor: MissionMonitor, previous: int) -> None:
        """After an unplanned visit the target stands, if it is still an allowed move."""
        state, region = self.state, monitor.region
        is_through = self._closed.succeed((previous, region))
        if isinstance(state, Underway) and region == state.move.target:
            is_through |= self._closed.succeed((state.move.origin, region))
        if is_through or monitor.plan.is_surveyed(region):
            self._closed.on_trial = False
        if not isinstance(state, Underway):
            return
        move = state.move
        if region == move.target:
            if isinstance(state, Escaping):
                self.state = Choosing()
            elif isinstance(state, Moving):
                self.state = Arriving(move, state.goal)
        elif isinstance(state, Moving | Arriving) and self._is_allowed(monitor, move.target):
            self.state = replace(state, move=replace(move, automaton_state=None))
        else:
            self.state = Choosing()
            if isinstance(state, Moving | Escaping) and move.origin != NOWHERE:
                # Navigation goes round a shut door by itself, and would be called back for ever.
                self._count_failure((move.origin, move.target), "the robot went another way")

    def _is_allowed(self, monitor: MissionMonitor, target: int) -> bool:
        plan = self._closed.open_plan(self._clock.now)
        if plan is None or monitor.progress is None or monitor.violation is not None:
            return False
        return self._selector.allows(plan, monitor.progress, target)

    def _check_move(self, state: Underway, visited: int, position: Point, region: int) -> None:
        """End the move if it is done, or has failed too often."""
        now, move, goal = self._clock.now, state.move, state.goal
        if isinstance(state, Staying) and region == move.target:
            if at_most(move.duration, now - state.since):
                self._on_stay(move.target)
                self.state = Choosing()
        elif isinstance(state, Arriving) and visited == move.target:
            is_near = math.dist(position, goal.point) <= self.options.arrival_radius
            if is_near or goal.has_ended or goal.is_overdue(now):
                self.state = Choosing()
        elif cause := goal.failure(now):
            self._halt()
            if self._count_failure((visited, move.target), cause):
                self.state = Choosing()

    def _count_failure(self, move: Move, cause: str) -> bool:
        """Report it, and say whether the move is now given up."""
        origin, target = (quoted(self._map.system.names[region]) for region in move)
        if move[0] == NOWHERE:
            self._outbox.warn("move", f"The move onto the map, to {target}, failed: {cause}.")
            return self._approach.fail(move[1])
        is_closed = self._closed.fail(move, self._clock.now, self.options.close_time)
        failed = f"The move from {origin} to {target} failed: {cause}."
        self._outbox.warn("move", failed + " It is closed for a while." * is_closed)
        return is_closed

    def _choose(self, monitor: MissionMonitor, position: Point) -> None:
        now = self._clock.now
        if isinstance(self.state, Blocked) and now - self.state.since >= self.options.retry_period:
            self.state, self._closed.on_trial = Choosing(), bool(self._closed.closed)
            self._closed.reopen_all()
            self._approach = Approach()
        plan = self._closed.open_plan(now)
        if plan is None:
            return
        if monitor.region == NOWHERE:
            self._join_the_map(monitor, position)
        elif monitor.violation is not None:
            if not isinstance(self.state, Blocked):
                self._escape(plan, monitor)
        elif monitor.progress is not None:
            self._step(plan, monitor.progress)
        if isinstance(self.state, Underway):
            self._outbox.emit(Targeted(self.state.move.target))
        elif isinstance(self.state, Choosing):
            self.state = Blocked(now)

    def _join_the_map(self, monitor: MissionMonitor, position: Point) -> None:
        floor = self._map.floor
        target = self._approach.target(floor, position, monitor.allowed_regions())
        if target is not None:
            seconds = math.dist(position, floor.goals[target]) / self._map.speed
            move = ChosenMove(NOWHERE, target, seconds)
            self.state = Moving(move, self._goal_of(move))

    def _escape(self, plan: Plan, monitor: MissionMonitor) -> None:
        if way := way_out(plan.moves, monitor.region, monitor.allowed_regions()):
            move = ChosenMove(
                monitor.region, way[0], plan.system.moves_from(monitor.region)[way[0]]
            )
            self.state = Escaping(move, self._goal_of(move), way)

    def _step(self, plan: Plan, progress: Progress) -> None:
        step = self._selector.decide(plan, progress, "retry" if self._closed.on_trial else None)
        if step is None:
            return
        reward = step.rewards[step.target]
        move = ChosenMove(progress.region, step.target, step.duration, step.state, reward)
        if move.target == move.origin:
            self.state = Staying(move, self._goal_of(move), self._clock.now)
        else:
            self.state = Moving(move, self._goal_of(move))
        self._outbox.emit_last(Decided(step), Progressed())
        if faults := step.decision.faults:
            self._outbox.warn("functions", f"The {faults[0]}; 0 is used in its place.")

    def _goal_of(self, move: ChosenMove) -> GoalTracker:
        x, y = self._map.floor.goals[move.target].tolist()
        return GoalTracker(move.target, (x, y), move.duration)

    def _halt(self) -> None:
        if self._goal_region is not None:
            self._goal_region = None
            self._outbox.emit(Halt())
