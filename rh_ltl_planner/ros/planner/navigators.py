"""Ways to hand a goal to the robot."""

from typing import Any

from geometry_msgs.msg import PoseStamped
from rclpy.node import Node

from rh_ltl_planner.execution.events import Goal
from rh_ltl_planner.ros import qos
from rh_ltl_planner.ros.poses import pose_message

_TICKS_TO_CONNECT = 3


class Navigator:
    """`navigation: none`, where something else follows `target_region`; and the others' base."""

    def send(self, goal: Goal) -> None:
        """Replace the present goal."""

    def halt(self) -> None:
        """Give up the present goal."""

    def tick(self) -> str | None:
        """Called ten times a second. Returns why no goal can be sent now, if none can."""
        return None

    def finish(self, executor: Any) -> None:
        """At shutdown."""


class GoalPoseNavigator(Navigator):
    """A topic has no cancel: after a halt the robot finishes the move it is on."""

    def __init__(self, node: Node, frame: str) -> None:
        self._frame = frame
        self._goal: PoseStamped | None = None
        self._readers = self._repeat_in = 0
        self._publisher = node.create_publisher(PoseStamped, "goal_pose", qos.LATCHED)

    def send(self, goal: Goal) -> None:
        self._goal = pose_message(self._frame, goal.x, goal.y, goal.yaw)
        self._publisher.publish(self._goal)

    def halt(self) -> None:
        self._goal = None

    def tick(self) -> None:
        self._repeat_in -= 1
        if self._repeat_in == 0 and self._goal is not None:
            self._publisher.publish(self._goal)
        # Nav2's subscriber is volatile, and such a one does not get the latched goal.
        before, self._readers = self._readers, self._publisher.get_subscription_count()
        if self._readers > before and self._goal is not None:
            self._repeat_in = _TICKS_TO_CONNECT
