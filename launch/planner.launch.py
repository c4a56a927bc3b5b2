"""The planner alone: ros2 launch rh_ltl_planner planner.launch.py scenario:=FILE"""

from launch.launch_description import LaunchDescription

from rh_ltl_planner.ros.launching.robot import planner_description


def generate_launch_description() -> LaunchDescription:
    return planner_description()
