"""The robot's state in plain words. `docs/troubleshooting.md` lists these messages."""

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.execution.driver import Driver
from rh_ltl_planner.execution.events import State, Status
from rh_ltl_planner.execution.situation import Situation


def status_of(at: Situation, driver: Driver, navigator_problem: str | None) -> Status:
    state, headline = _state(at, driver, navigator_problem)
    warnings = at.notes.standing()
    if at.clock.is_paused:
        warnings.append("The clock is paused.")
    if at.rewards.has_gone_silent(since=at.now - at.options.reward_timeout):
        warnings.append(f"The rewards are silent: none for over {at.options.reward_timeout:g} s.")
    elif state == "running" and not at.rewards.has_heard:
        headline += " No rewards heard yet."
    if driver.roadblocks.closed:
        warnings.append(f"Closed moves: {_closed_moves(at, driver)}.")
    return Status(state, headline, tuple(warning for warning in warnings if warning != headline))


def _state(at: Situation, driver: Driver, navigator_problem: str | None) -> tuple[State, str]:
    trip = driver.trip
    if at.keeper.violation is not None:
        return "violated", f"Mission violated. {at.keeper.violation} {_after_violation(at, driver)}"
    if at.is_paused:
        return "paused", "Paused. Call ~/resume to go on."
    if not at.clock.has_started:
        return "waiting", "Waiting for /clock, as use_sim_time is set."
    if problem := at.pose.problem(at.now, at.options.pose_timeout):
        return "waiting", " ".join(filter(None, [problem, navigator_problem]))
    if navigator_problem is not None:
        return "waiting", navigator_problem
    if trip is not None and trip.was_rejected:
        return "waiting", "Nav2 rejected the goal, as it does until it is active. Trying again."
    if driver.is_retrying:
        return "blocked", "Blocked, with no way round. Trying the closed moves again."
    if driver.blocked_since is not None:
        return "blocked", "Blocked, with no way round the closed moves. They will be tried again."
    if trip is None:
        return "running", "Choosing the next region."
    target = quoted(at.map.system.names[trip.target])
    return "running", f"Staying in {target}." if trip.is_wait else f"Heading for {target}."


def _after_violation(at: Situation, driver: Driver) -> str:
    if at.options.on_violation == "hold":
        return "Holding until ~/reset."
    if at.is_paused:
        return "Paused; it will recover after ~/resume."
    if driver.blocked_since is not None:
        return "There is no way to recover from here. Move the robot, or call ~/reset."
    return "Recovering by the shortest way out."


def _closed_moves(at: Situation, driver: Driver) -> str:
    names, closed = at.map.system.names, list(driver.roadblocks.closed)
    shown = ", ".join(f"{quoted(names[a])} to {quoted(names[b])}" for a, b in closed[:3])
    return shown + (f" and {len(closed) - 3} more" if len(closed) > 3 else "")
