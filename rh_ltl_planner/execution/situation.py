"""What the executive knows at a moment. Its parts share this, and nothing else."""

from collections.abc import Iterable

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.execution.clock import MissionClock
from rh_ltl_planner.execution.events import Event, Progressed, Violated, Visited
from rh_ltl_planner.execution.keeper import MissionKeeper
from rh_ltl_planner.execution.notes import LONG, Notes
from rh_ltl_planner.execution.options import ExecutionOptions
from rh_ltl_planner.execution.position import PoseWatch
from rh_ltl_planner.execution.rewards import RewardBoard
from rh_ltl_planner.execution.trip import Trip
from rh_ltl_planner.maps.floor import NOWHERE, PartitionedMap
from rh_ltl_planner.planning.online.objective import Objective


class Situation:
    def __init__(
        self,
        partitioned: PartitionedMap,
        keeper: MissionKeeper,
        objective: Objective,
        options: ExecutionOptions,
    ) -> None:
        self.map, self.keeper, self.objective, self.options = (
            partitioned,
            keeper,
            objective,
            options,
        )
        self.clock = MissionClock()
        self.pose = PoseWatch(partitioned.floor)
        self.rewards = RewardBoard()
        self.notes = Notes(self.clock, self.emit)
        self.is_paused = False
        self._events: list[Event] = []
        self._last_events: list[Event] = []

    @property
    def now(self) -> float:
        return self.clock.now

    def sense(self, regions: Iterable[int]) -> dict[int, float]:
        return self.rewards.sense(regions, since=self.now - self.options.reward_timeout)

    def visit(self, region: int, trip: Trip | None = None) -> None:
        """Advance the mission by a region that the robot has really entered."""
        keeper = self.keeper
        previous, was_violated = keeper.region, keeper.violation is not None
        if previous not in (NOWHERE, region) and not self._are_neighbours(previous, region):
            names = self.map.system.names
            self.notes.add(
                "jump",
                f"The pose jumped from {quoted(names[previous])} to {quoted(names[region])}, "
                "which is not a neighbour.",
            )
        collected, intended = self.sense([region])[region], None
        if trip is not None:
            intended = trip.intended
            if trip.target == region and not trip.was_visited:
                # The sensor may have dropped the reward a moment before the visit counts here.
                collected = max(collected, trip.expected_reward)
        if keeper.allows(region) and not keeper.plan.live_among(region, keeper.aims()):
            self.notes.add(
                "setback",
                f"Entering {quoted(self.map.system.names[region])} set the mission back: "
                "a part that the robot meant to keep from now on must start again.",
            )
        forgive = self.options.on_violation == "recover"
        keeper.enter(region, forgive=forgive, intended=intended, collected=collected)
        self.emit(Progressed(), Visited(region))
        if keeper.violation is not None and not was_violated:
            self.emit(self._violation(region, keeper.violation))
        elif was_violated and keeper.violation is None:
            self.notes.add("violation", "Recovered from a violation of the mission.")

    def watch_deadline(self) -> None:
        progress, guide = self.keeper.progress, self.keeper.plan.deadline
        if progress and guide and not guide.fits(progress.time_since_survey):
            miss = f"The survey deadline of {guide.deadline:g} s was missed."
            self.notes.add("deadline", miss, LONG)

    def emit(self, *events: Event) -> None:
        self._events += events

    def emit_last(self, *events: Event) -> None:
        """For records, which must not delay the goal."""
        self._last_events += events

    def take_events(self) -> list[Event]:
        events, self._events, self._last_events = self._events + self._last_events, [], []
        return events

    def _are_neighbours(self, one: int, other: int) -> bool:
        system = self.map.system
        return other in system.moves_from(one) or one in system.moves_from(other)

    def _violation(self, region: int, message: str) -> Violated:
        progress = self.keeper.progress
        if progress is None:
            return Violated(0.0, 0, region, [], message)
        crossed = progress.unrecorded()
        progress.crossed, progress.has_decided_here = [], True
        return Violated(progress.time, progress.steps, region, crossed, message)
