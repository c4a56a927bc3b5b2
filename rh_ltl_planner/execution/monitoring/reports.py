"""What is said about the real path: jumps, setbacks, violations and missed deadlines."""

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.execution.events import Progressed, Violated, Visited
from rh_ltl_planner.execution.monitoring.monitor import MissionMonitor
from rh_ltl_planner.execution.outbox import LONG, Outbox
from rh_ltl_planner.maps.floor import NOWHERE


def report_entry(
    monitor: MissionMonitor, region: int, outbox: Outbox, *, has_jumped: bool
) -> Visited:
    """Before the monitor counts the visit: warn if the robot jumped, or set the mission back."""
    system, previous = monitor.plan.system, monitor.region
    is_a_move = previous in (NOWHERE, region) or region in system.moves_from(previous)
    if has_jumped and not is_a_move and previous not in system.moves_from(region):
        outbox.warn(
            "jump",
            f"The pose jumped from {quoted(system.names[previous])} to "
            f"{quoted(system.names[region])}, which is not a neighbour.",
        )
    if monitor.allows(region) and not monitor.plan.live_among(region, monitor.followed_states()):
        outbox.warn(
            "setback",
            f"Entering {quoted(system.names[region])} set the mission back: "
            "a part that the robot meant to keep from now on must start again.",
        )
    return Visited(region, is_short_cut=not (is_a_move or has_jumped))


def report_visit(
    monitor: MissionMonitor, visit: Visited, outbox: Outbox, *, was_violated: bool
) -> None:
    """After the monitor has counted the visit."""
    outbox.emit(Progressed(), visit)
    if monitor.violation is not None and not was_violated:
        outbox.emit(_violated(monitor, monitor.violation))
    elif was_violated and monitor.violation is None:
        outbox.warn("violation", "Recovered from a violation of the mission.")


def report_missed_deadline(monitor: MissionMonitor, outbox: Outbox) -> None:
    progress, guide = monitor.progress, monitor.plan.deadline
    if progress and guide and not guide.fits(progress.time_since_survey):
        outbox.warn("deadline", f"The survey deadline of {guide.deadline:g} s was missed.", LONG)


def _violated(monitor: MissionMonitor, message: str) -> Violated:
    progress = monitor.progress
    if progress is None:
        return Violated(0.0, 0, monitor.region, [], message)
    crossed = progress.unrecorded()
    progress.crossed, progress.has_decided_here = [], True
    return Violated(progress.time, progress.steps, monitor.region, crossed, message)
