"""The robot's whole behaviour: feed it time, poses, rewards and results, then call `advance`."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any

from rh_ltl_planner.errors import InputError, PlannerError
from rh_ltl_planner.execution import snapshot
from rh_ltl_planner.execution.background import Background, at_once
from rh_ltl_planner.execution.driver import Driver
from rh_ltl_planner.execution.events import (
    Event,
    MissionSettled,
    Outcome,
    Progressed,
    Status,
    Visited,
)
from rh_ltl_planner.execution.keeper import MissionKeeper
from rh_ltl_planner.execution.keepout import KeepOut
from rh_ltl_planner.execution.notes import LONG
from rh_ltl_planner.execution.options import ExecutionOptions
from rh_ltl_planner.execution.position import is_visit, regions_around
from rh_ltl_planner.execution.referee import Referee
from rh_ltl_planner.execution.rewards import Sighting
from rh_ltl_planner.execution.roadblocks import Roadblocks
from rh_ltl_planner.execution.situation import Situation
from rh_ltl_planner.execution.status import status_of
from rh_ltl_planner.maps.floor import NOWHERE, PartitionedMap
from rh_ltl_planner.mission.formula import Mission
from rh_ltl_planner.planning.budget import Budget
from rh_ltl_planner.planning.diagnosis.feasibility import start_region
from rh_ltl_planner.planning.offline.plan import Plan, make_plan
from rh_ltl_planner.planning.online.objective import Objective


class Executive:
    def __init__(
        self,
        partitioned: PartitionedMap,
        plan: Plan,
        objective: Objective,
        options: ExecutionOptions,
        *,
        seed: int = 0,
        background: Background = at_once,
        new_budget: Callable[[float], Budget] = lambda seconds: Budget(),
    ) -> None:
        """Raises MissionImpossibleError if the mission can start nowhere on the map."""
        start_region(plan, None)
        self.situation = Situation(partitioned, MissionKeeper(Referee(plan)), objective, options)
        self.driver = Driver(self.situation, Roadblocks(plan, background), seed, new_budget)
        self.keep_out = KeepOut(plan.system)
        self.navigator_problem: str | None = None
        """Why navigation cannot take goals now, if it cannot."""
        self._background = background
        self._origin = snapshot.Origin(snapshot.map_fingerprint(partitioned), plan.mission)
        self._next_mission: Future[Referee] | None = None
        self._is_located = False

    def set_time(self, reading: float, steady: float | None = None) -> None:
        """Seconds on the robot's clock, and on one that never pauses."""
        at = self.situation
        before = at.now
        if (jump := at.clock.read(reading, steady)) > 0:
            at.notes.add("clock", f"The clock jumped back by {jump:.3g} s.")
        if at.keeper.progress is not None:
            at.keeper.progress.time += at.now - before
            at.watch_deadline()

    def take_pose(self, x: float, y: float) -> None:
        """Metres in the map's frame."""
        at = self.situation
        if not at.clock.has_started:
            return
        if not at.pose.take(at.now, x, y):
            at.notes.add("pose", at.pose.fault or "", seconds=at.options.pose_timeout)
        elif not self._is_located:
            self._locate(x, y)
        elif at.pose.region not in (at.keeper.region, NOWHERE) and is_visit(
            at.map.floor, (x, y), at.pose.region, at.options.hysteresis, at.keeper.matter_alike
        ):
            self._visit(at.pose.region)

    def refuse_pose(self, reason: str) -> None:
        """A pose came, but cannot be used."""
        self.situation.pose.refuse(self.situation.now, reason)

    def take_rewards(self, source: str, read: Callable[[], Sighting]) -> None:
        """A message that `read` refuses leaves that source's last view to lapse."""
        at = self.situation
        try:
            sighting = read()
        except InputError as error:
            at.notes.add(source, f"Ignored a malformed message on {source}: {error}.")
            return
        at.rewards.post(source, sighting.rewards, at.now)
        if sighting.complaint is not None:
            at.notes.add(source, sighting.complaint)

    def take_outcome(self, goal_id: int, outcome: Outcome, detail: str = "") -> None:
        if self.driver.trip is not None:
            self.driver.trip.report(self.situation.now, goal_id, outcome, detail)

    def advance(self) -> list[Event]:
        """Act on all that has been fed in, and return what the world must now be told."""
        at = self.situation
        if self._next_mission is not None and self._next_mission.done():
            self._take_up(self._next_mission)
        is_violated = at.keeper.violation is not None
        if at.is_paused or (is_violated and at.options.on_violation == "hold"):
            self.driver.abandon()
        elif at.pose.position is None or at.pose.problem(at.now, at.options.pose_timeout):
            self.driver.suspend()
        elif at.pose.fault is None:
            if is_violated and at.keeper.region != NOWHERE and at.keeper.allows(at.keeper.region):
                self._visit(at.keeper.region)
            self.driver.drive(at.pose.position, navigator_is_ready=self.navigator_problem is None)
        events = at.take_events()
        if events and self._is_located:
            self.keep_out.update(at.keeper, self.driver.way_out)
        return events

    def status(self) -> Status:
        return status_of(self.situation, self.driver, self.navigator_problem)

    def set_paused(self, is_paused: bool) -> None:
        self.situation.is_paused = is_paused
        self.situation.emit(Progressed())

    def reset(self) -> None:
        """Start the mission afresh from here. Raises PlannerError if it cannot start here."""
        fresh = self._fresh_keeper(self.situation.keeper.referee)
        if fresh.violation is not None:
            raise PlannerError(f"{fresh.violation} Move the robot, then reset.")
        self.driver.roadblocks.reopen_all()
        self._begin(fresh)

    def change_mission(self, mission: Mission) -> None:
        """The old mission runs until this one is ready. A later request replaces this one."""
        at = self.situation
        at.notes.drop("mission")
        self._next_mission = None
        if snapshot.identity(mission) != snapshot.identity(at.keeper.plan.mission):
            here = None if NOWHERE in (at.pose.region, at.keeper.region) else at.keeper.region
            self._next_mission = self._background(partial(_prepare, at.map, mission, here))

    def take_snapshot(self) -> dict[str, Any]:
        at = self.situation
        return snapshot.take_snapshot(at.keeper, self._origin, is_paused=at.is_paused)

    def restore(self, saved: dict[str, Any]) -> None:
        """Before the first pose. Raises InputError if `saved` is not of this map and mission."""
        at, referee = self.situation, self.situation.keeper.referee
        at.keeper = snapshot.restore(saved, referee, self._origin)
        at.is_paused = bool(saved.get("paused"))
        if at.keeper.referee is not referee:
            self.driver.roadblocks.use(at.keeper.plan)
            at.notes.add("mission", "Resumed a mission that was set at run time.")
            at.emit(MissionSettled())

    def _fresh_keeper(self, referee: Referee) -> MissionKeeper:
        """It begins in the last region visited, unless that is forbidden and has been left."""
        at, fresh = self.situation, MissionKeeper(referee)
        region = at.keeper.region
        if (
            self._is_located
            and region != NOWHERE
            and (at.pose.region != NOWHERE or fresh.allows(region))
        ):
            fresh.enter(region, forgive=False)
        return fresh

    def _locate(self, x: float, y: float) -> None:
        """On a boundary, the first pose is read in the way that is kindest to the mission."""
        at, keeper = self.situation, self.situation.keeper
        self._is_located = True
        around = regions_around(at.map.floor, x, y, at.options.hysteresis) - {NOWHERE}
        if keeper.region != NOWHERE and (
            keeper.region in around or at.pose.region in (keeper.region, NOWHERE)
        ):
            at.emit(Visited(keeper.region))
        elif at.pose.region != NOWHERE:
            choices = [at.pose.region, *sorted(around)]
            self._visit(next(filter(keeper.allows, choices), at.pose.region))

    def _visit(self, region: int) -> None:
        previous = self.situation.keeper.region
        self.situation.visit(region, self.driver.trip)
        self.driver.after_visit(previous, region)

    def _take_up(self, prepared: "Future[Referee]") -> None:
        at, self._next_mission = self.situation, None
        try:
            fresh = self._fresh_keeper(prepared.result())
            if fresh.violation is not None:
                raise PlannerError(fresh.violation)
        except (PlannerError, MemoryError) as error:
            cause = str(error).rstrip(".") or "it needs too much memory"
            refusal = f"The new mission is refused, and the old one goes on: {cause}."
            at.notes.add("mission", refusal, LONG)
        else:
            if at.options.on_violation == "hold":
                fresh.violation = at.keeper.violation
            self.driver.roadblocks.use(fresh.plan)
            self._begin(fresh)
        at.emit(MissionSettled())

    def _begin(self, keeper: MissionKeeper) -> None:
        self.driver.abandon()
        self.situation.keeper = keeper
        self.situation.emit(Progressed())


def _prepare(partitioned: PartitionedMap, mission: Mission, start: int | None) -> Referee:
    plan = make_plan(partitioned.system, mission, start)
    start_region(plan, start)
    return Referee(plan)
