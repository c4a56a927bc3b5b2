"""The simulated battery, dock and task servers, without ROS."""

import pytest
from support.scenarios import grid_scenario

from rh_ltl_planner import load_scenario
from rh_ltl_planner.simulation.battery import SimulatedBattery
from rh_ltl_planner.simulation.equipment import Equipment, Fault
from rh_ltl_planner.simulation.nav2 import GoalPose, SimulatedNav2
from rh_ltl_planner.simulation.robot import DifferentialDrive
from rh_ltl_planner.simulation.stand_ins import stand_ins_of

NAV2 = ", do: [{dock: home}, {wait_for_charge: true}, {undock: true}]"
DT = 0.05


class World:
    """A corridor with a charger at its left end."""

    def __init__(self, folder, do=NAV2, *, x=0.5, level=0.5, drain=1, failures=0):
        more = f"tasks: {{charge: {{at: d, time: 50{do}}}}}\n"
        more += "battery: {runtime: 100, charge: charge}"
        partitioned = load_scenario(grid_scenario(folder, "d....a", "G F a", more=more)).map
        self.task = partitioned.system.tasks.by_name["charge"]
        self.stand_ins = stand_ins_of(self.task)
        self.robot = DifferentialDrive(partitioned.floor, (x, 0.5), speed=0.5)
        self.nav2 = SimulatedNav2(self.robot, partitioned.floor, lambda *ending: None)
        self.battery = SimulatedBattery(partitioned.system.tasks.battery, level, drain)
        self.equipment = Equipment(
            partitioned, self.robot, self.nav2, self.battery, failures=failures
        )
        if any(stand_in.role == "dock" for stand_in in self.stand_ins):
            self.equipment.add_dock(self.task)

    def wait(self, seconds):
        for _ in range(round(seconds / DT)):
            self.equipment.advance(DT)
            self.nav2.advance(DT)

    def drive(self, x, seconds):
        self.nav2.send(GoalPose(None, x, 0.5, 0.0))
        self.wait(seconds)

    def finish(self, job):
        for _ in range(1000):
            try:
                next(job)
            except StopIteration as end:
                return end.value
            self.wait(DT)
        pytest.fail("the job did not end")

    def docking(self, **options):
        return self.equipment.dock(self.stand_ins[0], [self.task], **options)


def test_the_battery_drains_from_the_first_goal_and_stops_the_robot_for_good(tmp_path):
    world = World(tmp_path, level=0.1, drain=2)
    world.wait(20)
    assert world.battery.level == 0.1
    world.drive(5.5, 2.5)
    assert world.battery.level == pytest.approx(0.05)
    world.wait(3)
    stopped_at = world.robot.x
    world.wait(10)
    assert (world.battery.is_flat, world.robot.x, world.robot.linear) == (True, stopped_at, 0)
    world.battery.advance(10, world.task)
    assert world.battery.is_flat


def test_a_docked_robot_charges_in_the_tasks_time_and_does_not_drive(tmp_path):
    world = World(tmp_path, level=0.15)
    assert world.finish(world.docking()) is None
    world.drive(3.5, 45)
    assert (world.robot.x, world.battery.level >= 0.95) == (0.5, True)
    assert list(world.docking()) == []
    assert world.finish(world.equipment.undock(world.stand_ins[1])) is None
    world.wait(10)
    assert (world.robot.x > 3, world.battery.is_charging) == (True, False)
    assert world.finish(world.equipment.undock(world.stand_ins[1])) is Fault.NOT_DOCKED


def test_from_afar_docking_drives_there_unless_cancelled_or_told_not_to(tmp_path):
    world = World(tmp_path, x=4.5)
    assert world.finish(world.docking(may_drive=False)) is Fault.NOT_STAGED
    job = world.docking()
    next(job)
    job.close()
    assert world.nav2.goal is None
    assert world.finish(world.docking()) is None
    assert world.robot.x < 1


@pytest.mark.parametrize("do", ["", ", do: [{service: plug}, {wait_for_charge: true}]"])
def test_a_charger_without_a_dock_charges_a_robot_that_stands_there(tmp_path, do):
    world = World(tmp_path, do, level=0.15)
    world.wait(50)
    assert world.battery.level >= 0.95
    world.drive(3.5, 10)
    assert (world.robot.x > 3, world.battery.is_charging) == (True, False)


def test_the_servers_either_side_of_the_charge_dock_and_undock(tmp_path):
    steps = "{service: beep}, {service: a}, {wait_for_charge: true}, {wait_for: go}, {service: b}"
    world = World(tmp_path, f", do: [{steps}]")
    assert [s.role for s in world.stand_ins] == ["other", "dock", "other", "undock"]


def test_a_share_of_calls_fails(tmp_path):
    world = World(tmp_path, drain=0, failures=0.3)
    faults = [world.finish(world.equipment.serve(world.stand_ins[0])) for _ in range(100)]
    assert 15 < faults.count(Fault.CHANCE) < 45
