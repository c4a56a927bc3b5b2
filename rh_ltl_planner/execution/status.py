"""The robot's state in plain words. `docs/troubleshooting.md` lists these messages."""

from collections.abc import Collection, Sequence

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.execution.driving.states import Blocked, DrivingState, Staying, Underway
from rh_ltl_planner.execution.events import Outcome, Status
from rh_ltl_planner.planning.offline.plan import Move

PAUSED = Status("paused", "Paused. Call ~/resume to go on.")
NO_CLOCK = Status("waiting", "Waiting for /clock, as use_sim_time is set.")


def violated_status(violation: str, state: DrivingState, *, holds: bool, is_paused: bool) -> Status:
    if holds:
        what_next = "Holding until ~/reset."
    elif is_paused:
        what_next = "Paused; it will recover after ~/resume."
    elif isinstance(state, Blocked):
        what_next = "There is no way to recover from here. Move the robot, or call ~/reset."
    else:
        what_next = "Recovering by the shortest way out."
    return Status("violated", f"Mission violated. {violation} {what_next}")


def driving_status(state: DrivingState, names: Sequence[str], *, is_retrying: bool) -> Status:
    if isinstance(state, Underway) and state.goal.outcome is Outcome.REJECTED:
        return Status(
            "waiting", "Nav2 rejected the goal, as it does until it is active. Trying again."
        )
    if is_retrying:
        return Status("blocked", "Blocked, with no way round. Trying the closed moves again.")
    if isinstance(state, Blocked):
        return Status(
            "blocked", "Blocked, with no way round the closed moves. They will be tried again."
        )
    if not isinstance(state, Underway):
        return Status("running", "Choosing the next region.")
    doing = "Staying in" if isinstance(state, Staying) else "Heading for"
    return Status("running", f"{doing} {quoted(names[state.move.target])}.")


def closed_moves_warning(closed: Collection[Move], names: Sequence[str]) -> str:
    shown = ", ".join(f"{quoted(names[a])} to {quoted(names[b])}" for a, b in list(closed)[:3])
    more = f" and {len(closed) - 3} more" if len(closed) > 3 else ""
    return f"Closed moves: {shown}{more}."
