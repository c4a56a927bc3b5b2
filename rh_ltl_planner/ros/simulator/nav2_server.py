"""The simulated robot's NavigateToPose server, with Nav2's habits on demand."""

import math
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.action import ActionServer, CancelResponse, GoalResponse

from rh_ltl_planner.errors import InputError
from rh_ltl_planner.ros.scenario_node import ScenarioNode, checked_choice
from rh_ltl_planner.simulation.robot import DifferentialDrive

try:
    from nav2_msgs.action import NavigateToPose
except ImportError:
    NavigateToPose = None

_HABITS = ("normal", "reject", "abort", "wrong_place", "stall", "vanish")
_GOAL_TOLERANCE = 0.25
_NO_VALID_PATH = 208


class SimNav2Server:
    """It serves only where nav2_msgs is installed."""

    def __init__(self, node: ScenarioNode, robot: DifferentialDrive) -> None:
        self._node, self._robot = node, robot
        meaning = f"How the navigate_to_pose server behaves: {', '.join(_HABITS)}."
        habit = node.declare("nav2_habit", "normal", meaning, is_fixed=False)
        self._habit = checked_choice("nav2_habit", habit, _HABITS)
        node.add_on_set_parameters_callback(self._on_set)
        self._server: Any = None
        self._active: Any = None
        self._endings: dict[bytes, tuple[str, int]] = {}

    def tick(self) -> None:
        self._come_or_go()
        handle = self._active
        if handle is None:
            return
        goal = handle.request.pose.pose.position
        if handle.is_cancel_requested:
            self._end("canceled")
        elif self._habit == "wrong_place":
            self._end("succeed")
        elif self._habit == "stall":
            self._robot.stop()
        elif math.dist((goal.x, goal.y), (self._robot.x, self._robot.y)) <= _GOAL_TOLERANCE:
            self._end("succeed")
        elif self._habit in ("abort", "reject") or not self._drive_to(goal):
            self._end("abort", _NO_VALID_PATH)

    def _drive_to(self, goal: Any) -> bool:
        is_finite = math.isfinite(goal.x + goal.y)
        return self._robot.is_driving or (is_finite and self._robot.go_to(goal.x, goal.y))

    def _come_or_go(self) -> None:
        if self._habit == "vanish" and self._server is not None:
            self._robot.stop()
            self._server.destroy()
            self._server = self._active = None
        elif self._habit != "vanish" and self._server is None and NavigateToPose is not None:
            self._server = ActionServer(
                self._node,
                NavigateToPose,
                "navigate_to_pose",
                self._conclude,
                goal_callback=self._on_goal,
                handle_accepted_callback=self._on_accepted,
                cancel_callback=lambda handle: CancelResponse.ACCEPT,
            )

    def _on_goal(self, request: Any) -> GoalResponse:
        return GoalResponse.REJECT if self._habit == "reject" else GoalResponse.ACCEPT

    def _on_accepted(self, handle: Any) -> None:
        if self._active is not None:
            self._end("abort")  # Nav2 ends a preempted goal so, with no error code.
        self._active = handle
        self._robot.stop()
        if self._habit == "normal":
            self._drive_to(handle.request.pose.pose.position)

    def _end(self, ending: str, error_code: int = 0) -> None:
        """A goal is executed only once it is over, so that no callback waits for the robot."""
        handle, self._active = self._active, None
        self._robot.stop()
        self._endings[bytes(handle.goal_id.uuid)] = (ending, error_code)
        handle.execute()

    def _conclude(self, handle: Any) -> Any:
        ending, error_code = self._endings.pop(bytes(handle.goal_id.uuid))
        getattr(handle, ending)()
        return NavigateToPose.Result(error_code=error_code)

    def _on_set(self, parameters: list[Any]) -> SetParametersResult:
        for parameter in parameters:
            if parameter.name == "nav2_habit":
                try:
                    self._habit = checked_choice("nav2_habit", parameter.value, _HABITS)
                except InputError as error:
                    return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)
