"""The depot with pose noise and every fault. `SOAK_STEPS=100000` makes it the full soak."""

import gc
import math
import os
import random
import sys
from collections import Counter

import numpy as np
import shapely
from support.scenarios import DEPOT, needs_shared
from support.world import World

from rh_ltl_planner.execution import events
from rh_ltl_planner.execution.rewards import Sighting
from rh_ltl_planner.mission.formula import parse_mission
from rh_ltl_planner.simulation.reward_field import RewardField
from rh_ltl_planner.simulation.reward_sensor import RewardSensor

LANE = (9.3, 4.2, 12.6, 10.4)
SURELY = 0.2  # The hysteresis, and five deviations of the noise.


class Monitor:
    """The depot's formula written out by hand, on the true position. It uses no automaton."""

    def __init__(self, world):
        self._floor, labels = world.map.floor, world.map.system.labels
        self._places = {int(labels[name][0]): name for name in ("dock", "inbound", "aisle")}
        self._lane = shapely.box(*LANE)
        self.laps = 0
        self.reset()

    def reset(self):
        self._surely_owes_aisle = self._may_owe_aisle = self._has_been_inbound = False

    def judge(self, x, y):
        """Whether this position may break the mission, and whether it surely does."""
        if LANE[0] < x < LANE[2] and LANE[1] < y < LANE[3]:
            return True, self._lane.exterior.distance(shapely.Point(x, y)) >= SURELY
        region = self._floor.locate(x, y)
        place = self._places.get(region)
        if place is None:
            return False, False
        ring = [(x + SURELY * math.cos(k), y + SURELY * math.sin(k)) for k in range(19)]
        is_sure = all(self._floor.locate(*point) == region for point in ring)
        if place == "inbound":
            self._may_owe_aisle = self._has_been_inbound = True
            self._surely_owes_aisle |= is_sure
        elif place == "aisle":
            self._surely_owes_aisle = False
            self._may_owe_aisle &= not self._is_nearly_deep(x, y, region)
        elif self._may_owe_aisle:
            return True, is_sure and self._surely_owes_aisle
        elif self._has_been_inbound:
            self.laps, self._has_been_inbound = self.laps + 1, False
        return False, False

    def _is_nearly_deep(self, x, y, region):
        """Noise can make 5 cm inside look like a visit."""
        ring = [(x + 0.03 * math.cos(k), y + 0.03 * math.sin(k)) for k in range(19)]
        return all(self._floor.locate(*point) == region for point in ring)


class Soak:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.world = world = World(DEPOT, noise=0.02, memory=50)
        self.monitor = Monitor(world)
        self.sensor = RewardSensor(world.map, RewardField(seed), 8, 0.1)
        self.is_carried = self.is_silent = False
        self.count = Counter()
        self.faults = [getattr(self, name) for name in dir(self) if name.startswith("fault_")]
        self._ticks = 0
        self.reachable = np.flatnonzero(world.plan.feasible_starts).tolist()

    def run(self, seconds):
        world = self.world
        for _ in range(round(seconds * 10)):
            happened = world.tick()
            x, y = world.robot.x, world.robot.y
            self._ticks += 1
            is_visit = self.sensor.move(self._ticks / 10, x, y)
            if (is_visit or self._ticks % 10 == 0) and not self.is_silent:
                view = Sighting(self.sensor.view(self._ticks / 10))
                world.executive.take_rewards("cloud", lambda view=view: view)
            may_break, breaks = self.monitor.judge(x, y)
            is_violated = world.monitor.violation is not None
            assert is_violated or not breaks, f"unreported at ({x}, {y})"
            assert self.is_carried or not may_break, f"the planner drove to ({x}, {y})"
            if any(isinstance(event, events.Violated) for event in happened):
                assert may_break, world.status
                self.count["violations reported"] += 1

    def carry(self, points):
        """Then as an operator would: wait for the robot to recover, or move it and reset."""
        world = self.world
        self.is_carried = True
        for point in points:
            world.robot.place(*point)
            self.run(0.1)
        world.robot.place(*world.map.floor.goals[world.map.floor.locate(*points[-1])])
        self.run(0.2)
        if world.status.state == "violated" and world.options.on_violation == "recover":
            for _ in range(100):
                self.run(1 * (world.status.state == "violated"))
            assert world.status.state != "violated"
            self.run(1)
        elif world.status.state == "violated":
            world.robot.place(5.5, 2.5)
            self.run(0.2)
            world.executive.reset()
            self.monitor.reset()
        self.is_carried = False

    def fault_pushed(self):
        world = self.world
        regions = [world.map.floor.locate(world.robot.x, world.robot.y)]
        for _ in range(self.chance.randint(1, 6)):
            regions.append(self.chance.choice(list(world.map.system.moves_from(regions[-1]))))
        self.carry(world.map.floor.goals[regions[1:]].tolist())

    def fault_jump(self):
        self.carry([self.world.map.floor.goals[self.chance.choice(self.reachable)].tolist()])

    def fault_forbidden(self):
        world = self.world
        world.options = type(world.options)(on_violation=self.chance.choice(["hold", "recover"]))
        world.executive.configure(world.objective, world.options)
        self.carry(self.chance.choice([[(11, 7.5)], [(28.5, 9.5), (2.5, 7.5)]]))
        assert self.count["violations reported"]

    def fault_navigation(self):
        self.world.nav2.habit = self.chance.choice(
            ["reject", "abort", "wrong_place", "stall", "vanish"]
        )
        self.run(self.chance.uniform(1, 40))
        self.world.nav2.habit = "normal"

    def fault_door(self):
        world = self.world
        shut = np.zeros_like(world.map.floor.raster.walls)
        column = self.chance.choice([120, 280, 420, 540])
        if abs(world.robot.x - column * 0.05) > 0.5:
            shut[self.chance.choice([0, 0, 80]) :, column - 2 : column + 2] = True
        world.robot.obstruct(shut)
        world.nav2.max_detour = self.chance.choice([2.0, 12.0])
        for _ in range(self.chance.randint(20, 200)):
            self.run(1)
            self.count["seconds blocked"] += world.status.state == "blocked"
        world.robot.obstruct(None)

    def fault_shut_in(self):
        world = self.world
        rows, columns = np.indices(world.map.floor.raster.walls.shape)
        distance = np.hypot(columns * 0.05 - world.robot.x, rows * 0.05 - world.robot.y)
        world.robot.obstruct((distance > 0.3) & (distance < 0.5))
        for _ in range(self.chance.randint(20, 100)):
            self.run(1)
            self.count["seconds blocked"] += world.status.state == "blocked"
        world.robot.obstruct(None)

    def fault_pose(self):
        bad = self.chance.choice([None, (math.nan, 0.0), (-40.0, 3.0), (math.inf, 1e308)])
        sensed, self.world.sensed = self.world.sensed, lambda: bad
        self.run(self.chance.uniform(0.1, 8))
        self.world.sensed = sensed

    def fault_rewards(self):
        lure = {self.world.names[r]: 1e12 for r in self.world.map.system.labels["forklift_lane"]}
        bad = ["{", '{"r7c5": NaN}', '{"r7c5": -1}', '{"r7c5": 1e99}', '{"attic": 1}', lure]
        self.world.post(self.chance.choice(bad))
        self.is_silent = self.chance.random() < 0.5
        self.run(10)
        self.is_silent = False

    def fault_clock(self):
        self.world.clock_rate = 0
        self.run(self.chance.uniform(0, 5))
        self.world.clock_rate, self.world.clock = 1, self.world.clock * self.chance.random() + 1

    def fault_pause(self):
        self.world.executive.set_paused(True)
        self.run(self.chance.uniform(0, 10))
        self.world.executive.set_paused(False)

    def fault_restart(self):
        self.world.restart()

    def fault_impossible_mission(self):
        mission = parse_mission("G !dock", "dock", self.world.map.system)
        self.world.executive.change_mission(mission)


@needs_shared
def test_soak():
    steps = int(os.environ.get("SOAK_STEPS", "2000"))
    soak = Soak(seed=int(os.environ.get("SOAK_SEED", "1")))
    world, blocks, lap_at, laps, longest = soak.world, [], 0, 0, 0
    soak.run(1)
    while world.steps < steps:
        soak.chance.shuffle(soak.faults)
        for fault in soak.faults:
            soak.run(soak.chance.uniform(5, 120))
            fault()
            soak.count["faults"] += 1
            if soak.monitor.laps > laps:
                longest = max(longest, world.steps - lap_at)
                laps, lap_at = soak.monitor.laps, world.steps
        gc.collect()
        blocks.append(sys.getallocatedblocks())
    longest = max(longest, world.steps - lap_at)
    warm, late = max(blocks[: len(blocks) // 2]), max(blocks[len(blocks) // 2 :])
    print(f"\n{world.steps} steps, {laps} laps, at most {longest} steps apart, {dict(soak.count)}")
    print(f"allocated blocks: {warm} in the first half, {late} in the second")
    assert laps >= steps / 500
    assert soak.count["seconds blocked"]
    assert longest < 2000
    assert late <= warm * 1.02
