"""The planner node, and its adapters to ROS."""
