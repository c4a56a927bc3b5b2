"""Files of the first release, in which a zone labelled every region that it overlapped."""

import shutil
from pathlib import Path

import pytest
from support.world import World

from rh_ltl_planner.records.recorder import Recorder
from rh_ltl_planner.records.replay import replay_trace

STORED = Path(__file__).with_name("format_1") / "zones"

# The stored run, its scenario, the regions that may not come next, and the visits in its trace.
RUNNING = [
    ("rooms", "rooms", {"store"}, 4),
    ("bay", "bay", {"n2", "n6"}, 7),
    ("bay_at_graze", "bay", {"n2", "n6"}, 4),
    ("bay_past_graze", "bay", {"n2", "n6"}, 5),
    ("masked", "masked", {"n2", "n6"}, 3),
    ("bell", "grazed", {"n6"}, 3),
    ("at_bell", "grazed", {"n6"}, 7),
    ("sign", "grazed", {"n6"}, 3),
    ("changed", "bay", {"n0"}, 4),
    ("changed_to_graze", "grazed", {"n0"}, 6),
    ("timed", "timed", {"n2", "n6"}, 3),
    ("scanned", "scanned", {"r0c2", "r0c3", "r2c5"}, 8),
]
HELD = [
    ("paused", "bay", {"n2", "n6"}, 7),
    ("violated", "masked", {"n6"}, 4),
    ("violated_at_graze", "masked", {"n6"}, 4),
    ("behind_spill", "spill", {"n4", "n6"}, 4),
]


def resumed(folder, run, scenario, **options):
    world = World(STORED / f"{scenario}.yaml", **options)
    path = Path(shutil.copy(STORED / f"{run}.state.json", folder))
    recorder = Recorder(world.executive, world.scenario.mission, state_file=path, trace_file=None)
    assert recorder.has_resumed, world.status.message
    world.robot.place(*world.point(world.region))
    return world


def forbidden(world):
    return {name for region, name in enumerate(world.names) if not world.monitor.allows(region)}


@pytest.mark.parametrize(("run", "scenario", "barred", "visits"), RUNNING + HELD)
def test_obligations_are_resumed_and_the_trace_opens(tmp_path, run, scenario, barred, visits):
    world = resumed(tmp_path, run, scenario)
    assert forbidden(world) == barred
    world.restart()
    assert forbidden(world) == barred
    assert len(replay_trace(STORED / f"{run}.trace.jsonl", world.plan).path) == visits


@pytest.mark.parametrize(("run", "scenario"), [case[:2] for case in RUNNING])
def test_the_robot_drives_on_and_surveys(tmp_path, run, scenario):
    world = resumed(tmp_path, run, scenario)
    surveys = world.monitor.progress.surveys
    world.run_until(lambda: world.monitor.progress.surveys >= surveys + 3)
    assert world.monitor.violation is None


@pytest.mark.parametrize(
    ("run", "scenario", "state", "words"),
    [
        ("paused", "bay", "paused", ""),
        ("violated", "masked", "violated", "'n6' (labelled 'keepout')"),
        ("violated_at_graze", "masked", "violated", "'n3' (labelled 'keepout')"),
        ("behind_spill", "spill", "violated", "'n6', from where the mission cannot"),
    ],
)
def test_a_held_robot_stays_held(tmp_path, run, scenario, state, words):
    world = resumed(tmp_path, run, scenario)
    world.run(2)
    assert (world.status.state, world.goal) == (state, None)
    assert words in world.status.message


def test_a_robot_shut_in_by_a_zone_goes_on_once_it_is_carried_out(tmp_path):
    world = resumed(tmp_path, "behind_spill", "spill", on_violation="recover")
    world.put("n6", "n2")
    world.run_until(lambda: world.region == "n0")
    assert world.monitor.violation is None


def test_the_deadlines_clock_runs_on(tmp_path):
    assert 20 < resumed(tmp_path, "timed", "timed").monitor.time_since_survey < 30
