import math
import random

import numpy as np
import pytest
from simulation.drawn_floor import DrawnFloor

from rh_ltl_planner.errors import InputError
from rh_ltl_planner.simulation.robot import DifferentialDrive


def drive(robot, dt=0.05):
    """The positions on the way to the goal."""
    track = []
    while robot.is_driving:
        robot.advance(dt)
        track.append((robot.x, robot.y))
        assert len(track) < 5000
    return track


def characters(floor, track):
    return {floor.character_at(x, y) for x, y in track}


def test_it_turns_on_the_spot_then_drives_then_stops():
    robot = DifferentialDrive(DrawnFloor(". ."), (0.5, 0.5), speed=0.5, turn_rate=math.pi / 2)
    assert robot.go_to(0.5, 1.5)
    robot.advance(0.5)
    assert (robot.x, robot.y, robot.yaw) == pytest.approx((0.5, 0.5, math.pi / 4))
    assert (robot.linear, robot.angular) == (0, math.pi / 2)
    robot.advance(1.5)
    assert (robot.x, robot.y, robot.yaw) == pytest.approx((0.5, 1.0, math.pi / 2))
    assert (robot.linear, robot.angular, robot.is_driving) == (0.5, 0, True)
    robot.advance(60)
    assert (robot.x, robot.y, robot.linear, robot.angular) == (0.5, 1.5, 0, 0)
    assert not robot.is_driving and not robot.has_failed


def test_the_motion_does_not_depend_on_the_time_step():
    poses = []
    for steps in (1, 7, 900):
        robot = DifferentialDrive(DrawnFloor("... .#. .#."), (0.5, 0.5), speed=0.5)
        robot.go_to(2.5, 0.5)
        for _ in range(steps):
            robot.advance(9 / steps)
        poses.append((robot.x, robot.y, robot.yaw))
    assert robot.is_driving
    assert np.ptp(poses, axis=0).max() < 1e-6


def test_it_keeps_to_its_limits():
    robot = DifferentialDrive(DrawnFloor("... .#. .#."), (2.5, 0.5), speed=0.7, turn_rate=1.0)
    robot.go_to(0.5, 0.5)
    while robot.is_driving:
        x, y, yaw = robot.x, robot.y, robot.yaw
        robot.advance(0.1)
        assert math.hypot(robot.x - x, robot.y - y) <= 0.07 + 1e-6
        assert abs(math.remainder(robot.yaw - yaw, math.tau)) <= 0.1 + 1e-9


def test_noise_is_seeded_and_leaves_the_truth_alone():
    first, same, other = (
        DifferentialDrive(DrawnFloor("."), (0.5, 0.25), speed=1, pose_noise=0.02, seed=seed)
        for seed in (1, 1, 2)
    )
    assert first.measured() == same.measured() != other.measured()
    poses = np.array([first.measured() for _ in range(2000)])
    assert poses.mean(axis=0) == pytest.approx([0.5, 0.25, 0], abs=0.002)
    assert poses.std(axis=0) == pytest.approx([0.02] * 3, rel=0.1)
    assert (first.x, first.y, first.yaw) == (0.5, 0.25, 0)


def test_a_goal_with_no_route_stops_it():
    robot = DifferentialDrive(DrawnFloor("..#."), (0.5, 0.5), speed=0.5)
    robot.go_to(1.5, 0.5)
    robot.advance(1)
    assert not robot.go_to(3.5, 0.5)
    robot.advance(1)
    assert (robot.x, robot.linear, robot.is_driving, robot.has_failed) == (1.0, 0, False, True)
    assert robot.go_to(0.5, 0.5) and not robot.has_failed


def test_stop_and_place_drop_the_route():
    robot = DifferentialDrive(DrawnFloor("..."), (0.5, 0.5), speed=0.5)
    robot.go_to(2.5, 0.5)
    robot.stop()
    robot.advance(1)
    assert (robot.x, robot.is_driving) == (0.5, False)
    robot.go_to(2.5, 0.5)
    robot.place(1.25, 0.75)
    robot.advance(1)
    assert (robot.x, robot.y, robot.is_driving) == (1.25, 0.75, False)


def test_a_step_that_ends_on_the_corner_between_two_walls_is_in_neither():
    floor = DrawnFloor(".# #.")
    robot = DifferentialDrive(floor, (0.5, 1.5), speed=math.sqrt(0.5))
    robot.yaw = -math.pi / 4
    robot.go_to(1.5, 0.5)
    robot.advance(1)
    assert (robot.x, robot.y) == pytest.approx((1, 1), abs=1e-5)
    assert floor.character_at(robot.x, robot.y) == "."


@pytest.mark.parametrize("mask", ["keep_out", "obstruct"])
def test_a_mask_across_the_route_makes_it_go_round_or_give_up(mask):
    floor = DrawnFloor(".e. .d.")
    robot = DifferentialDrive(floor, (0.5, 0.5), speed=0.5)
    robot.go_to(2.5, 0.5)
    getattr(robot, mask)(floor.mask("d"))
    assert characters(floor, drive(robot)) == {".", "e"}
    assert (robot.x, robot.y) == (2.5, 0.5)

    robot.go_to(0.5, 0.5)
    getattr(robot, mask)(floor.mask("de"))
    assert robot.has_failed and not robot.is_driving
    getattr(robot, mask)(None)
    assert robot.go_to(0.5, 0.5)


def test_the_two_masks_are_independent():
    floor = DrawnFloor(".e. .d.")
    robot = DifferentialDrive(floor, (0.5, 0.5), speed=0.5)
    robot.keep_out(floor.mask("e"))
    robot.obstruct(floor.mask("d"))
    assert not robot.go_to(2.5, 0.5)
    robot.obstruct(None)
    assert robot.go_to(2.5, 0.5)
    assert not robot.go_to(1.5, 1.5)


def test_it_leaves_a_keep_out_area_by_the_shortest_way():
    floor = DrawnFloor("_____ _kkk_ _kkk_")
    robot = DifferentialDrive(floor, (1.3, 0.5), speed=0.5)
    robot.keep_out(floor.mask("k"))
    assert robot.go_to(4.5, 0.5)
    track = drive(robot)
    inside = [point for point in track if floor.character_at(*point) == "k"]
    assert max(math.dist(point, (1.3, 0.5)) for point in inside) < 0.35
    assert track[-1] == (4.5, 0.5)


def test_the_way_back_to_drivable_space_crosses_no_wall():
    floor = DrawnFloor("....... .#####. .#~~~~.")
    robot = DifferentialDrive(floor, (2.1, 0.5), speed=1)
    assert robot.go_to(0.5, 0.5)
    assert characters(floor, drive(robot)) == {"~", "."}


def test_the_way_out_of_a_keep_out_area_crosses_no_shut_door():
    floor = DrawnFloor(".dkkkk.")
    robot = DifferentialDrive(floor, (2.1, 0.5), speed=1)
    robot.keep_out(floor.mask("k"))
    robot.obstruct(floor.mask("d"))
    assert not robot.go_to(0.5, 0.5)
    assert robot.go_to(6.5, 0.5)


@pytest.mark.parametrize("position", [(1.5, 0.5), (-3, 0.5)])
def test_it_cannot_drive_from_a_wall_or_from_off_the_map(position):
    assert not DifferentialDrive(DrawnFloor(".#"), position, speed=1).go_to(0.5, 0.5)


@pytest.mark.parametrize(
    "setting", [{"speed": 0}, {"speed": math.nan}, {"turn_rate": -1}, {"pose_noise": -0.1}]
)
def test_bad_settings_are_named(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        DifferentialDrive(DrawnFloor("."), (0.5, 0.5), **{"speed": 1, **setting})


@pytest.mark.parametrize("pixels_per_cell", [1, 5, 20])
def test_a_walk_with_early_goals_enters_no_wall_and_no_masked_cell(pixels_per_cell):
    floor = DrawnFloor(".u.#. u.#.u .#.u. #.u.. ..#.#", pixels_per_cell)
    cells = [tuple(goal) for goal in floor.goals.tolist() if floor.character_at(*goal) == "."]
    choose = random.Random(pixels_per_cell).choice
    here = cells[0]
    robot = DifferentialDrive(floor, here, speed=0.5)
    robot.keep_out(floor.mask("u"))
    for _ in range(300):
        target = choose([cell for cell in cells if 0 < math.dist(cell, here) < 1.5])
        assert robot.go_to(*target)
        while math.dist((robot.x, robot.y), target) > 0.3:
            robot.advance(0.1)
            assert floor.character_at(robot.x, robot.y) == "."
        here = target
