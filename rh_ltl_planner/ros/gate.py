"""A callback group that can keep its subscriptions from waking the executor.

In rclpy, waking up for a message costs far more than handling it.
"""

from typing import Any

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup


class Gate(MutuallyExclusiveCallbackGroup):
    def __init__(self, *, is_open: bool) -> None:
        super().__init__()
        self.is_open = is_open
        """While it is shut, messages stay in their queues."""

    def can_execute(self, entity: Any) -> bool:
        return self.is_open and super().can_execute(entity)
