"""The planner on Nav2's TurtleBot3 in Gazebo."""

from pathlib import Path

import yaml
from ament_index_python.packages import get_package_share_directory
from launch.actions import AppendEnvironmentVariable, GroupAction, IncludeLaunchDescription
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource

from rh_ltl_planner.errors import InputError
from rh_ltl_planner.ros.launching import nodes
from rh_ltl_planner.ros.launching.arguments import description, given, given_file
from rh_ltl_planner.ros.launching.nav2_parameters import simulation_parameters
from rh_ltl_planner.scenario.examples import examples_folder

_START = {"x_pose": -2.0, "y_pose": -0.5, "yaw": 0.0}  # Nav2's own


def gazebo_description() -> LaunchDescription:
    return description(_actions, "seed", "headless", "nav2_params_file", *_START)


def _actions(context: LaunchContext) -> list:
    if nodes.absolute(context, "scan") != "/scan":
        # Jazzy's stock parameters name /scan and /odom absolutely.
        raise InputError(
            "gazebo.launch.py takes no namespace. "
            "Start Nav2 in one yourself, and join it with nav2.launch.py."
        )
    defaults = {"scenario": str(examples_folder() / "tb3_sandbox.yaml")}
    clock = {"use_sim_time": True}
    world = given(context, "scenario", "seed") | clock
    return [
        _turtlebot(context),
        *nodes.keepout_info(context, clock),
        nodes.own_node(context, "sim_rewards_node", "sim_rewards", defaults, world),
        nodes.planner(context, defaults, world | {"navigation": "nav2"}),
        *nodes.rviz(context, clock, by_default=True),
    ]


def _turtlebot(context: LaunchContext) -> GroupAction:
    bringup = Path(get_package_share_directory(nodes.installed("nav2_bringup")))
    base = given_file(context, "nav2_params_file") or bringup / "params" / "nav2_params.yaml"
    start = {name: float(value) for name, value in (_START | given(context, *_START)).items()}
    parameters = simulation_parameters(base, start["x_pose"], start["y_pose"], start["yaw"])
    # An included file sees every launch configuration, so each name that both use is set here.
    arguments = {
        "namespace": "",
        "params_file": nodes.temporary_file(yaml.safe_dump(parameters)),
        "use_sim_time": "true",
        "use_rviz": False,
        "headless": given(context, "headless").get("headless", True),  # Nav2 reads it as Python.
        **start,
    }
    include = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(bringup / "launch" / "tb3_simulation_launch.py")),
        launch_arguments=[(name, str(value)) for name, value in arguments.items()],
    )
    return GroupAction([*_classic_models(bringup), include])


def _classic_models(bringup: Path) -> list[AppendEnvironmentVariable]:
    """Humble's world is for Gazebo Classic, and Nav2 leaves it to the user to name its models."""
    if not (bringup / "worlds" / "world_only.model").is_file():
        return []
    models = Path(get_package_share_directory(nodes.installed("turtlebot3_gazebo")), "models")
    return [AppendEnvironmentVariable("GAZEBO_MODEL_PATH", str(models))]
