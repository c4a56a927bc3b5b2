"""What a user is told where the things around this package are missing or too old."""

import os
import re
import subprocess
import sys

import pytest
from support.scenarios import ROOT

from rh_ltl_planner.ros.simulator.processes import isolate_ros

COMMAND = "from rh_ltl_planner.cli.main import main; sys.exit(main(['check', 'case_study']))"
NODE = "from rh_ltl_planner.ros.entry import planner_node; sys.exit(planner_node())"
OLD_SHAPELY = "import shapely; shapely.__version__ = '1.8.0'"


def without(module):
    return f"sys.modules['{module}'] = None"


def complaint(change, program, **variables):
    ended = subprocess.run(
        [sys.executable, "-c", f"import sys; {change}; {program}"],
        cwd=ROOT,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    assert (ended.returncode, "Traceback" in ended.stderr) == (2, False), ended.stderr
    return ended.stderr


@pytest.mark.parametrize("program", [COMMAND, NODE], ids=["command", "node"])
@pytest.mark.parametrize(
    ("change", "words"),
    [(OLD_SHAPELY, "is 1.8.0. Run: .* -m pip install 'shapely>=2'"), (without("scipy"), "scipy")],
    ids=["old", "missing"],
)
def test_a_library_that_does_not_fit_is_named(program, change, words):
    if program == NODE:
        pytest.importorskip("rclpy", reason="ROS is missing")
    said = complaint(change, program)
    assert re.search(words, said)
    assert "ROS 2 is needed" not in said


@pytest.mark.parametrize(
    ("distribution", "words"), [("", "ROS 2 is needed"), ("humble", "ROS humble is sourced, but")]
)
def test_ros_is_asked_for_only_where_there_is_none(distribution, words):
    assert words in complaint(without("rclpy"), NODE, ROS_DISTRO=distribution)


@pytest.mark.parametrize(("distribution", "only"), [("humble", "1"), ("jazzy", None)])
def test_humble_is_kept_on_loopback_by_its_own_variable(monkeypatch, distribution, only):
    monkeypatch.setattr(os, "environ", {"ROS_DISTRO": distribution})
    isolate_ros()
    assert os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
    assert os.environ.get("ROS_LOCALHOST_ONLY") == only
