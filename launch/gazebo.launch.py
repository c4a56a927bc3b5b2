"""Nav2's TurtleBot3 in Gazebo, with simulated rewards: ros2 launch rh_ltl_planner gazebo.launch.py

In `params_file`, put `scenario` under `/**`, so that the planner and the rewards read the same one.
"""

from launch.launch_description import LaunchDescription

from rh_ltl_planner.ros.launching.gazebo import gazebo_description


def generate_launch_description() -> LaunchDescription:
    return gazebo_description()
