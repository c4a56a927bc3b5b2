"""Whether a server's reply is a success, and else why not, as a clause."""

from typing import Any

from action_msgs.msg import GoalStatus

from rh_ltl_planner.errors import quoted


def service_failure(response: Any) -> str | None:
    if getattr(response, "success", None) is False:
        return f"the service answered success: false{explanation(response)}"
    return None


def action_failure(action_name: str, status: int, result: Any) -> str | None:
    """`action_name` is that of its type, such as Spin."""
    if status == GoalStatus.STATUS_UNKNOWN:
        return "the server has lost the goal, as after a restart"
    if status == GoalStatus.STATUS_CANCELED:
        return "another client cancelled it"
    if action_name == "UndockRobot" and not getattr(result, "error_code", 0):
        return None  # Nav2 aborts it, with no error, for a robot that is not docked.
    if status != GoalStatus.STATUS_SUCCEEDED:
        return f"it was aborted{explanation(result)}"
    if getattr(result, "success", None) is False:
        return f"it ended with success: false{explanation(result)}"
    # TurtleBot 4's Dock and Undock have the same result, and want opposite values.
    is_docked = getattr(result, "is_docked", None)
    if action_name.startswith("Dock") and is_docked is False:
        return "it ended with the robot not docked"
    if action_name.startswith("Undock") and is_docked is True:
        return "it ended with the robot still docked"
    return None


def explanation(reply: Any) -> str:
    """The error code and the text that a reply has, to follow a clause."""
    code = getattr(reply, "error_code", 0)
    code = getattr(code, "val", code)  # MoveIt wraps its code in a message.
    text = getattr(reply, "error_msg", "") or getattr(reply, "message", "")
    with_code = f" with error code {code}" if code and isinstance(code, int) else ""
    return with_code + (f" ({quoted(text, 120)})" if text and isinstance(text, str) else "")
