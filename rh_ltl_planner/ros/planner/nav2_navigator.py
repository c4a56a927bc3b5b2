"""A NavigateToPose client that never waits. What a result means is the executive's business."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.node import Node

from rh_ltl_planner.errors import InputError, quoted
from rh_ltl_planner.execution.events import Goal, Outcome
from rh_ltl_planner.ros.planner.navigators import Navigator
from rh_ltl_planner.ros.poses import pose_message

_CANCEL_SECONDS = 1.0
_GOALS_BEFORE_CHECK = 3  # By then the filter has had time to subscribe.


class Nav2Navigator(Navigator):
    def __init__(self, node: Node, frame: str, report: Callable[[int, Outcome, str], None]) -> None:
        try:
            from nav2_msgs.action import NavigateToPose
        except ImportError:
            raise InputError(
                "navigation is nav2, but nav2_msgs is not installed. Install Nav2, "
                "or set navigation:=goal_pose or navigation:=none."
            ) from None
        self._action, self._frame, self._report = NavigateToPose, frame, report
        self._node = node
        self._client: Any = ActionClient(node, NavigateToPose, "navigate_to_pose")
        self._name = f"{node.get_namespace().rstrip('/')}/navigate_to_pose"
        self._awaited: dict[int, Any] = {}  # goal id -> the answer or result still to come
        self._handles: dict[int, Any] = {}
        self._newest = self._halted_up_to = self._accepted = 0

    def send(self, goal: Goal) -> None:
        # Nav2 preempts, so the robot keeps moving; a cancel first would stop it.
        pose = pose_message(self._frame, goal.x, goal.y, goal.yaw)
        self._newest = goal.id
        self._await(
            goal.id, self._client.send_goal_async(self._action.Goal(pose=pose)), self._answer
        )

    def halt(self) -> None:
        self._halted_up_to = self._newest
        while self._handles:
            self._handles.popitem()[1].cancel_goal_async()

    def tick(self) -> str | None:
        if self._client.server_is_ready():
            return None
        self._handles.clear()
        while self._awaited:
            self._awaited.popitem()[1].cancel()
        return f"Waiting for Nav2's action server {self._name}."

    def finish(self, executor: Any) -> None:
        self.halt()
        end = time.monotonic() + _CANCEL_SECONDS
        while self._awaited and time.monotonic() < end:
            executor.spin_once(timeout_sec=0.05)

    def _await(self, goal_id: int, future: Any, then: Callable[[int, Any], None]) -> None:
        self._awaited[goal_id] = future
        future.add_done_callback(partial(self._arrived, goal_id, then))

    def _arrived(self, goal_id: int, then: Callable[[int, Any], None], future: Any) -> None:
        if self._awaited.pop(goal_id, None) is not None:
            then(goal_id, future.result())

    def _answer(self, goal_id: int, handle: Any) -> None:
        if not handle.accepted:
            self._report(goal_id, Outcome.REJECTED, "")
            return
        self._await(goal_id, handle.get_result_async(), self._result)
        if goal_id <= self._halted_up_to:
            handle.cancel_goal_async()
        else:
            self._handles[goal_id] = handle
            self._accepted += 1
            if self._accepted == _GOALS_BEFORE_CHECK:
                self._check_keep_out()
            self._report(goal_id, Outcome.ACCEPTED, "")

    def _check_keep_out(self) -> None:
        if self._node.count_subscribers("keepout_mask") == 0:
            self._node.get_logger().warning(
                "Nothing listens to keepout_mask, so Nav2 may route through forbidden regions. "
                "Add the keep-out filter to its costmaps."
            )

    def _result(self, goal_id: int, response: Any) -> None:
        self._handles.pop(goal_id, None)
        if response.status == GoalStatus.STATUS_SUCCEEDED:
            self._report(goal_id, Outcome.SUCCEEDED, "")
            return
        is_cancelled = response.status == GoalStatus.STATUS_CANCELED
        detail = "another client cancelled it" if is_cancelled else "Nav2 aborted it"
        if code := getattr(response.result, "error_code", 0):
            detail += f" with error code {code}"
        if text := getattr(response.result, "error_msg", ""):
            detail += f" ({quoted(text, 120)})"
        self._report(goal_id, Outcome.FAILED, detail)
