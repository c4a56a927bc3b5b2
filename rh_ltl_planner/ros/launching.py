"""What the launch files share: their arguments, and how those become node parameters.

A parameter takes the first of: its launch argument, `params_file`, the launch file's default,
the scenario file. So every argument defaults to empty, which means "not given".
"""

import atexit
import json
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch_ros.actions import Node
from launch_ros.utilities import make_namespace_absolute, prefix_namespace

from rh_ltl_planner.errors import InputError, quoted
from rh_ltl_planner.scenario.examples import examples_folder

Value = str | bool | int | float


def _boolean(text: str) -> bool:
    if text.lower() not in ("true", "false"):
        raise ValueError(text)
    return text.lower() == "true"


class _Argument(NamedTuple):
    description: str
    parse: Callable[[str], Value] = str
    kind: str = "text"


_ARGUMENTS = {
    "scenario": _Argument("Path of the scenario file."),
    "pot": _Argument("Name of the potential function. Empty: the scenario's."),
    "pref": _Argument("Name of the preference function. Empty: the scenario's."),
    "namespace": _Argument("Namespace of the nodes, their topics and tf."),
    "use_sim_time": _Argument("Follow /clock: true or false.", _boolean, "true or false"),
    "params_file": _Argument("ROS parameter file. Arguments that are given win over it."),
    "navigation": _Argument("How goals reach the robot: nav2 (default), goal_pose or none."),
    "speedup": _Argument("Simulated seconds per real second.", float, "a number"),
    "pose_noise": _Argument("Noise on the reported position, in metres.", float, "a number"),
    "seed": _Argument("Seed of every random choice.", int, "a whole number"),
}
_COMMON = ("scenario", "pot", "pref", "namespace", "use_sim_time", "params_file")


def planner_description() -> LaunchDescription:
    """The planner alone, for a real robot or another simulator."""
    return _description(_planner_actions, *_COMMON, "navigation")


def sim_description() -> LaunchDescription:
    """The planner with the simulated robot and rewards, on the case study by default."""
    return _description(_sim_actions, *_COMMON, "speedup", "pose_noise", "seed")


def _description(actions: Callable[[LaunchContext], list], *names: str) -> LaunchDescription:
    declarations = [
        DeclareLaunchArgument(name, default_value="", description=_ARGUMENTS[name].description)
        for name in names
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=actions)])


def _planner_actions(context: LaunchContext) -> list:
    given = _given(context, "scenario", "pot", "pref", "navigation", "use_sim_time")
    return [_node(context, "planner_node", "rh_ltl_planner", {}, given)]


def _sim_actions(context: LaunchContext) -> list:
    defaults: dict[str, Value] = {"scenario": str(examples_folder() / "case_study.yaml")}
    world = _given(context, "scenario", "seed")
    clock = _given(context, "use_sim_time")
    planner = world | clock | _given(context, "pot", "pref") | {"navigation": "goal_pose"}
    # The robot is the source of /clock, so it cannot wait for it.
    robot = world | _given(context, "speedup", "pose_noise") | {"use_sim_time": False}

    notes = []
    if clock:
        robot["publish_clock"] = clock["use_sim_time"]
    if not clock.get("use_sim_time", True):
        if robot.get("speedup", 1) != 1:
            notes.append(LogInfo(msg="speedup is ignored: use_sim_time:=false runs in real time."))
        robot["speedup"] = 1.0

    on_sim_time = defaults | {"use_sim_time": True}
    nodes = [
        ("planner_node", "rh_ltl_planner", on_sim_time, planner),
        ("sim_robot_node", "sim_robot", defaults, robot),
        ("sim_rewards_node", "sim_rewards", on_sim_time, world | clock),
    ]
    return [*notes, *(_node(context, *node, required=True) for node in nodes)]


def _given(context: LaunchContext, *names: str) -> dict[str, Value]:
    """Those of the named arguments that are not empty, each in its own type."""
    values = {}
    for name in names:
        if text := context.launch_configurations[name]:
            argument = _ARGUMENTS[name]
            try:
                values[name] = argument.parse(text)
            except ValueError:
                raise InputError(f"{name} must be {argument.kind}, not {quoted(text)}.") from None
    return values


def _node(
    context: LaunchContext,
    executable: str,
    name: str,
    defaults: Mapping[str, Value],
    given: Mapping[str, Value],
    *,
    required: bool = False,
) -> Node:
    """One node, its parameter files in rising priority. A `required` node's exit ends the rest."""
    settings = context.launch_configurations
    namespace = prefix_namespace(settings.get("ros_namespace"), settings["namespace"])
    full_name = prefix_namespace(make_namespace_absolute(namespace), name)

    files = []
    if defaults:
        files.append(_parameter_file(defaults, "/**"))
    if settings["params_file"]:
        files.append(Path(settings["params_file"]).expanduser())
        # launch_ros would only warn, and run the robot without it.
        if not files[-1].is_file():
            raise InputError(f"params_file: there is no file {files[-1]}.")
    if given:
        # A later file wins only within a section, so write to both that params_file may use.
        files.append(_parameter_file(given, "/**", full_name))

    return Node(
        package="rh_ltl_planner",
        executable=executable,
        name=name,
        namespace=settings["namespace"],
        parameters=files,
        remappings=[("/tf", "tf"), ("/tf_static", "tf_static")],
        output="screen",
        on_exit=[Shutdown(reason=f"{name} exited")] if required else None,
    )


def _parameter_file(values: Mapping[str, Value], *sections: str) -> Path:
    """A temporary file with `values` in each section.

    JSON quotes every string. launch_ros leaves `1e3` and `y` bare, and ROS then retypes them.
    """
    content = {section: {"ros__parameters": values} for section in sections}
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", prefix="rh_ltl_planner_", suffix=".yaml", delete=False
    ) as file:
        json.dump(content, file, ensure_ascii=False)
    path = Path(file.name)
    atexit.register(path.unlink, missing_ok=True)
    return path
