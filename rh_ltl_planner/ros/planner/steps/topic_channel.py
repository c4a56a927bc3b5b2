"""A step that waits for a message."""

from collections import deque
from typing import Any

from rclpy.node import Node

from rh_ltl_planner.execution.events import Answer
from rh_ltl_planner.ros import qos
from rh_ltl_planner.ros.planner.steps.channel import Channel, Report

_REMEMBERED = 8  # messages


class TopicChannel(Channel):
    """It reads twice, as each way alone misses something.

    A reliable reader does not match a best-effort writer. A best-effort reader loses what a
    writer sends just after it appears, as `ros2 topic pub --once` does.
    """

    def __init__(self, node: Node, kind: Any, name: str, report: Report) -> None:
        super().__init__(report)
        self._subscriptions = [
            node.create_subscription(
                kind, name, self._on_message, profile, callback_group=self.gate, raw=True
            )
            for profile in (qos.LATEST_RELIABLE, qos.LATEST_SENSED)
        ]
        self._is_waiting = False
        self._sent_at: deque[int] = deque(maxlen=_REMEMBERED)
        """Tells a message's second copy, which must not end the next step too."""

    def begin(self, message: Any) -> None:
        for subscription in self._subscriptions:
            with subscription.handle:
                if old := subscription.handle.take_message(subscription.msg_type, True):
                    self._sent_at.append(old[1]["source_timestamp"])
        self._is_waiting = True

    def tick(self) -> None:
        """A publisher need not be there until it has something to say."""
        self._report(Answer.UNDERWAY, "")

    def cancel(self) -> None:
        self._is_waiting = False

    def _on_message(self, serialised: bytes, info: Any) -> None:
        sent_at = info["source_timestamp"]
        if sent_at and sent_at in self._sent_at:
            return
        self._sent_at.append(sent_at)
        if self._is_waiting:
            self._is_waiting = False
            self._end(None)
