"""The steps of a task's `do`."""

from dataclasses import dataclass, field
from typing import Literal

from rh_ltl_planner.reading.value import Value


@dataclass(frozen=True)
class Call:
    """A step that the world outside must answer. Only a ROS node can check its type and fields."""

    kind: Literal["service", "action", "wait_for", "dock", "undock"]
    name: str
    """The service, action or topic. For `dock` it is the dock's id, and for `undock` empty."""
    source: Value = field(compare=False, repr=False)
    """The step in its file."""
    type: Value | None = field(default=None, compare=False, repr=False)
    fields: Value | None = field(default=None, compare=False, repr=False)
    """The request or the goal."""

    def __str__(self) -> str:
        return f"{self.kind} {self.name}".strip()


@dataclass(frozen=True)
class Wait:
    seconds: float

    def __str__(self) -> str:
        return f"wait {self.seconds:g}"


@dataclass(frozen=True)
class WaitForCharge:
    def __str__(self) -> str:
        return "wait_for_charge"


TaskStep = Call | Wait | WaitForCharge
