"""What the simulator does for each call that a scenario's tasks make."""

from dataclasses import dataclass
from typing import Literal

from rh_ltl_planner.tasks.steps import Call, Wait, WaitForCharge
from rh_ltl_planner.tasks.task import Task

Role = Literal["dock", "undock", "other"]

_LONGEST = 2.0  # seconds


@dataclass(frozen=True)
class StandIn:
    call: Call
    role: Role
    seconds: float
    """Until it answers. For `wait_for`, between two messages."""


def stand_ins_of(task: Task) -> list[StandIn]:
    """One for each call, in order. Together they fit the task's time."""
    calls = {n: step for n, step in enumerate(task.steps) if isinstance(step, Call)}
    waits = sum(step.seconds for step in task.steps if isinstance(step, Wait))
    share, roles = max(task.time - waits, 0.0) / max(len(calls), 1), _roles(task, calls)
    if WaitForCharge() in task.steps:
        seconds = min(share / 5, _LONGEST)
    elif task.is_charge:
        seconds = share  # Nothing else waits for the battery.
    else:
        seconds = min(share / 2, _LONGEST)
    return [StandIn(call, roles.get(n, "other"), seconds) for n, call in calls.items()]


def _roles(task: Task, calls: dict[int, Call]) -> dict[int, Role]:
    """Without Nav2's steps, the servers either side of `wait_for_charge` dock and undock."""
    roles: dict[int, Role] = {
        n: call.kind for n, call in calls.items() if call.kind == "dock" or call.kind == "undock"
    }
    if roles or WaitForCharge() not in task.steps:
        return roles
    middle = task.steps.index(WaitForCharge())
    servers = [n for n, call in calls.items() if call.kind != "wait_for"]
    before, after = [n for n in servers if n < middle], [n for n in servers if n > middle]
    return {before[-1]: "dock", after[0]: "undock"} if before and after else {}
