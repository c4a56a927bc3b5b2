"""One move as navigation carries it out: its goal, its time limit and its retries."""

import itertools
import math
from dataclasses import dataclass

from rh_ltl_planner.execution.events import Goal, Outcome

_RETRY_DELAY = 0.5
_POSE_LAG = 0.5  # A result can overtake the pose that bears it out.
_goal_ids = itertools.count(1)


@dataclass
class Trip:
    origin: int
    target: int
    point: tuple[float, float]
    duration: float
    """By the map."""
    began: float
    intended: int | None = None
    """The automaton state that the decision chose."""
    expected_reward: float = 0.0
    goal_id: int | None = None
    """Of the goal that navigation is working on."""
    is_finished: bool = False
    """Navigation has nothing more to do, rightly or not."""
    was_rejected: bool = False
    was_visited: bool = False
    _send_at: float = -math.inf
    _fails_at: float = math.inf
    _cause: str = ""

    @property
    def is_wait(self) -> bool:
        return self.origin == self.target

    def due_goal(self, now: float, position: tuple[float, float], timeout: float) -> Goal | None:
        """A goal to send, if none is out. It faces the way of travel."""
        if self.goal_id is not None or now < self._send_at:
            return None
        limit = timeout + 3 * self.duration
        self.goal_id, self.is_finished = next(_goal_ids), False
        self._fails_at, self._cause = now + limit, f"it timed out after {limit:.3g} s"
        yaw = math.atan2(self.point[1] - position[1], self.point[0] - position[0])
        return Goal(self.goal_id, self.target, *self.point, yaw)

    def report(self, now: float, goal_id: int, outcome: Outcome, detail: str) -> None:
        """A preempted goal ends as a failure too, so only the present one counts."""
        if goal_id != self.goal_id:
            return
        self.was_rejected = outcome is Outcome.REJECTED
        if self.was_rejected:
            self.withdraw(now + _RETRY_DELAY)
        elif outcome is Outcome.SUCCEEDED:
            self.is_finished, self._fails_at = True, now + _POSE_LAG
            self._cause = "navigation reported success with the robot elsewhere"
        elif outcome is Outcome.FAILED:
            self.is_finished, self._fails_at, self._cause = True, now, detail

    def failure(self, now: float) -> str | None:
        """Why the attempt has failed, said once. The goal is then due again shortly."""
        if now < self._fails_at:
            return None
        self.withdraw(now + _RETRY_DELAY)
        return self._cause

    def is_overdue(self, now: float) -> bool:
        return now >= self._fails_at

    def withdraw(self, send_at: float = -math.inf) -> None:
        self.goal_id, self._send_at, self._fails_at = None, send_at, math.inf
