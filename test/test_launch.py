"""The launch files under the real launch service, with probes in place of the three nodes."""

import json
import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

# Not `launch`: from the checkout's root that name finds the launch/ folder.
pytest.importorskip("launch_ros", reason="launch_ros comes only with a ROS 2 installation")

ROOT = Path(__file__).resolve().parents[1]
EXECUTABLES = ("planner_node", "sim_robot_node", "sim_rewards_node")

# Records what rclpy makes of its arguments. The planner's probe exits once all have reported.
PROBE = """
import json, os, sys, time
from pathlib import Path
import rclpy

rclpy.init()
node = rclpy.create_node("probe", automatically_declare_parameters_from_overrides=True)
seen = {name: value.value for name, value in node.get_parameters_by_prefix("").items()}
seen["namespace"] = node.get_namespace()
seen["tf"] = [node.resolve_topic_name(topic) for topic in ("/tf", "/tf_static")]
Path(node.get_name()).write_text(json.dumps(seen))
Path(node.get_name()).rename(node.get_name() + ".json")
for _ in range(1200):
    reported = len(list(Path().glob("*.json")))
    if sys.argv[0].endswith("planner_node.py") and reported == int(os.environ["PROBES"]):
        break
    time.sleep(0.05)
else:
    Path("never_stopped").touch()
"""

LAUNCHER = """
import sys
from launch import LaunchDescription, LaunchService
from launch.actions import IncludeLaunchDescription

arguments = [argument.split(":=", 1) for argument in sys.argv[2:]]
include = IncludeLaunchDescription(sys.argv[1], launch_arguments=arguments)
service = LaunchService(noninteractive=True)
service.include_launch_description(LaunchDescription([include]))
sys.exit(service.run())
"""


@pytest.fixture
def run(tmp_path):
    prefix = tmp_path / "install"
    marker = prefix / "share/ament_index/resource_index/packages/rh_ltl_planner"
    marker.parent.mkdir(parents=True)
    marker.touch()
    programs = prefix / "lib/rh_ltl_planner"
    programs.mkdir(parents=True)
    for name in EXECUTABLES:
        (programs / f"{name}.py").write_text(PROBE)
        (programs / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" "$0.py" "$@"\n')
        (programs / name).chmod(0o755)

    def first(variable, path):
        return os.pathsep.join(filter(None, [str(path), os.environ.get(variable)]))

    def run(file, *arguments):
        return subprocess.run(
            [sys.executable, "-c", LAUNCHER, ROOT / f"launch/{file}.launch.py", *arguments],
            cwd=tmp_path,
            env=os.environ
            | {
                "AMENT_PREFIX_PATH": first("AMENT_PREFIX_PATH", prefix),
                "PYTHONPATH": first("PYTHONPATH", ROOT),
                "PROBES": "3" if file == "sim" else "1",
                "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
                "ROS_DOMAIN_ID": str(1 + os.getpid() % 100),
                "ROS_LOG_DIR": str(tmp_path / "log"),
            },
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=120,
        )

    return run


@pytest.fixture
def nodes(run, tmp_path):
    """Launches, and returns what each node saw, by its name."""

    def nodes(file, *arguments, params=None):
        if params:
            (tmp_path / "my params.yaml").write_text(params)
            arguments += ("params_file:=my params.yaml",)
        result = run(file, *arguments)
        assert result.returncode == 0, result.stdout
        assert not (tmp_path / "never_stopped").exists()
        return {path.stem: json.loads(path.read_text()) for path in tmp_path.glob("*.json")}

    return nodes


@pytest.mark.parametrize(
    ("file", "own"), [("planner", {"navigation"}), ("sim", {"speedup", "pose_noise", "seed"})]
)
def test_arguments_are_declared(file, own):
    module = runpy.run_path(str(ROOT / f"launch/{file}.launch.py"))
    declared = module["generate_launch_description"]().get_launch_arguments()
    common = {"scenario", "pot", "pref", "namespace", "use_sim_time", "params_file"}
    assert {argument.name for argument in declared} == common | own


def test_empty_arguments_set_nothing(nodes):
    planner = nodes("planner")["rh_ltl_planner"]
    assert not planner.keys() & {"scenario", "pot", "pref", "navigation"}
    assert planner["use_sim_time"] is False


def test_strings_stay_strings(nodes):
    given = {"scenario": 'küche: "a" #1.yaml', "pot": "1e3", "pref": "y", "navigation": "12"}
    planner = nodes("planner", *(f"{name}:={text}" for name, text in given.items()))
    assert given.items() <= planner["rh_ltl_planner"].items()


def test_namespace_holds_tf(nodes):
    for node in nodes("sim", "namespace:=robot1").values():
        assert node["namespace"] == "/robot1"
        assert node["tf"] == ["/robot1/tf", "/robot1/tf_static"]


@pytest.mark.parametrize(
    ("namespace", "sections"),
    [
        ("", ["/**"]),
        ("", ["rh_ltl_planner"]),
        ("", ["/rh_ltl_planner", "/**"]),
        ("robot1", ["/**", "/robot1/rh_ltl_planner"]),
    ],
)
@pytest.mark.parametrize("file", ["planner", "sim"])
def test_params_file_wins_over_defaults_and_loses_to_arguments(nodes, file, namespace, sections):
    values = "{scenario: mine.yaml, pot: pot1, pref: pref1}"
    params = "".join(f"{section}:\n  ros__parameters: {values}\n" for section in sections)
    seen = nodes(file, "pot:=pot2", f"namespace:={namespace}", params=params)["rh_ltl_planner"]
    assert (seen["scenario"], seen["pot"], seen["pref"]) == ("mine.yaml", "pot2", "pref1")


def test_sim_runs_the_case_study_on_simulated_time(nodes):
    seen = nodes("sim", "speedup:=5", "pose_noise:=0.02", "seed:=7")
    assert {name: node["use_sim_time"] for name, node in seen.items()} == {
        "rh_ltl_planner": True,
        "sim_rewards": True,
        "sim_robot": False,
    }
    for node in seen.values():
        assert (node["scenario"], node["seed"]) == (str(ROOT / "config/case_study.yaml"), 7)
    assert seen["rh_ltl_planner"]["navigation"] == "goal_pose"
    assert (seen["sim_robot"]["speedup"], seen["sim_robot"]["pose_noise"]) == (5, 0.02)


def test_sim_in_real_time_has_no_clock(nodes):
    seen = nodes("sim", "use_sim_time:=False", "speedup:=5")
    assert not any(node["use_sim_time"] for node in seen.values())
    assert (seen["sim_robot"]["speedup"], seen["sim_robot"]["publish_clock"]) == (1, False)


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("speedup:=fast", "speedup must be a number, not 'fast'"),
        ("seed:=1.5", "seed must be a whole number"),
        ("use_sim_time:=maybe", "use_sim_time must be true or false"),
        ("params_file:=absent.yaml", "there is no file absent.yaml"),
    ],
)
def test_bad_argument_is_refused(run, argument, message):
    result = run("sim", argument)
    assert result.returncode != 0
    assert message in result.stdout
