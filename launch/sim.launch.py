"""The planner with a simulated robot and rewards: ros2 launch rh_ltl_planner sim.launch.py

Runs the paper's case study on simulated time, unless told otherwise.
In `params_file`, put `scenario` under `/**`, so that all three nodes read the same one.
"""

from launch.launch_description import LaunchDescription

from rh_ltl_planner.ros.launching.sim import sim_description


def generate_launch_description() -> LaunchDescription:
    return sim_description()
