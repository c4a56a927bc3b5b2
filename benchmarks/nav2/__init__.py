"""The planner on a real Nav2, with Nav2's loopback simulator as the robot."""
