"""Which moves a step may choose. The guarantees rest on this, whatever pot and pref return."""

import math

from rh_ltl_planner.planning.offline.plan import Plan
from rh_ltl_planner.planning.online.battery_moves import BatteryLayer, Judged, only, with_every_task
from rh_ltl_planner.planning.online.deadline_moves import Allowance, under_deadline
from rh_ltl_planner.planning.online.live_moves import LiveMove, live_moves
from rh_ltl_planner.planning.online.progress import Progress
from rh_ltl_planner.planning.online.way_search import Way
from rh_ltl_planner.planning.potentials.view import TimeLimit
from rh_ltl_planner.planning.tolerance import at_most


def judged_moves(
    plan: Plan,
    progress: Progress,
    allowance: Allowance,
    *,
    requested: Way | None = None,
    is_thorough: bool = True,
) -> Judged:
    """Every live move, under the promises. A `requested` way has been checked against them."""
    moves = under_deadline(live_moves(plan, progress), plan, progress, allowance)
    if requested:
        battery = plan.battery
        will_charge = battery and any(battery.charging[state] for state, _ in requested)
        is_late = not any(move.is_in_time and move.state == requested[0][0] for move in moves)
        # Once the gap needs that charge, it is due even if the request is dropped.
        is_due = progress.low_at is not None or (is_late and plan.deadline is not None)
        progress.low_at = progress.battery if will_charge and is_due else None
        moves = with_every_task(moves, plan, progress.product_state(plan))
        return Judged(only(moves, requested[0][0]), "request", way=requested)
    if plan.battery is None or progress.battery is None:
        return Judged(moves)
    layer = BatteryLayer(plan, plan.battery, progress, allowance)
    return layer.judge(moves, is_thorough=is_thorough)


def allowed_moves(
    judged: Judged, plan: Plan, progress: Progress, hurry: str | None
) -> tuple[list[LiveMove], str]:
    """With the decision's `reason`. If `hurry` gives one, only progress is allowed."""
    in_time = [move for move in judged.moves if move.is_in_time]
    plain = [move for move in in_time if not plan.is_task(move.state)]
    hurry = judged.hurry or hurry
    due = _due_tasks(in_time, plain, plan, progress) if len(plain) < len(in_time) else []
    if hurry is not None:
        return due or [move for move in plain if move.is_progress] or plain or in_time, hurry
    # A task that the robot has just done here waits for pref, or it would never collect a reward.
    if fresh := [move for move in due if _task_name(move, plan) not in progress.done_here]:
        return fresh, "task"
    is_free = all(move.is_in_time or plan.is_task(move.state) for move in judged.moves)
    return plain + due or in_time, "attraction" if is_free else judged.limit


def time_limits(plan: Plan, progress: Progress, allowance: Allowance) -> list[TimeLimit]:
    """For a pot, so that it counts on no reward that these promises will rule out."""
    found = []
    if (guide := plan.deadline) is not None and plan.mission.has_surveillance:
        elapsed = allowance.as_map_time(
            progress.time_since_survey + allowance.margin, guide.deadline
        )
        found.append(TimeLimit(guide.deadline - elapsed, guide.distance_to_safety))
    if plan.battery is not None and progress.battery is not None:
        legs, used = plan.battery.legs, plan.battery.time_used(progress.battery, allowance.drain)
        found.append(
            TimeLimit(legs.deadline - used - allowance.battery_margin, legs.distance_to_safety)
        )
    here = progress.product_state(plan)
    return [limit for limit in found if limit.distances[here] < math.inf]


def _due_tasks(
    in_time: list[LiveMove], plain: list[LiveMove], plan: Plan, progress: Progress
) -> list[LiveMove]:
    """A task is due only if no move would do instead."""
    tasks = [move for move in in_time if plan.is_task(move.state)]
    if any(move.is_progress for move in in_time):
        return [] if any(m.is_progress for m in plain) else [m for m in tasks if m.is_progress]
    if progress.subgoal == "mission":
        return []
    # The robot is at a survey and its subgoal is another, which such a task would be.
    found = plan.indicators

    def lap(move: LiveMove) -> float:
        return move.duration + float(found.distance_via_accepting[move.state])

    return [
        move
        for move in tasks
        if found.surveyed[move.state]
        and _task_name(move, plan) not in progress.done_here
        and not any(at_most(lap(other), lap(move)) for other in plain)
    ]


def _task_name(move: LiveMove, plan: Plan) -> str | None:
    task = plan.system.task_at(plan.node_of(move.state))
    return task.name if task else None
