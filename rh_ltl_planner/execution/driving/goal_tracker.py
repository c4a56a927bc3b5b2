"""The navigation goal of one move: when to send it, and whether it has failed."""

import itertools
import math

from rh_ltl_planner.execution.events import Goal, Outcome

_RETRY_DELAY = 0.5
_POSE_LAG = 0.5  # A result can arrive before the pose that confirms it.
_goal_ids = itertools.count(1)


class GoalTracker:
    def __init__(self, region: int, point: tuple[float, float], duration: float) -> None:
        """`duration` is the seconds that the map gives for the way there."""
        self.point = point
        self.outcome: Outcome | None = None
        """Navigation's latest answer. A rejection stands until a later goal is answered."""
        self._region, self._duration = region, duration
        self._goal_id: int | None = None
        self._send_at, self._fails_at = -math.inf, math.inf
        self._cause = ""

    @property
    def has_ended(self) -> bool:
        """Whether navigation has stopped working on it, at the right place or not."""
        return self.outcome in (Outcome.SUCCEEDED, Outcome.FAILED)

    def due_goal(self, now: float, position: tuple[float, float], timeout: float) -> Goal | None:
        """A goal to send, if navigation has none. It faces the way of travel."""
        if self._goal_id is not None or now < self._send_at:
            return None
        limit = timeout + 3 * self._duration
        self._goal_id = next(_goal_ids)
        if self.has_ended:
            self.outcome = None
        self._fails_at, self._cause = now + limit, f"it timed out after {limit:.3g} s"
        yaw = math.atan2(self.point[1] - position[1], self.point[0] - position[0])
        return Goal(self._goal_id, self._region, *self.point, yaw)

    def report(self, now: float, goal_id: int, outcome: Outcome, detail: str) -> None:
        """A preempted goal ends as a failure too, so only the present one counts."""
        if goal_id != self._goal_id:
            return
        self.outcome = outcome
        if outcome is Outcome.REJECTED:
            self.withdraw(now + _RETRY_DELAY)
        elif outcome is Outcome.SUCCEEDED:
            self._fails_at = now + _POSE_LAG
            self._cause = "navigation reported success with the robot elsewhere"
        elif outcome is Outcome.FAILED:
            self._fails_at, self._cause = now, detail

    def failure(self, now: float) -> str | None:
        """Why the attempt has failed, said once. The goal is then due again shortly."""
        if now < self._fails_at:
            return None
        self.withdraw(now + _RETRY_DELAY)
        return self._cause

    def is_overdue(self, now: float) -> bool:
        return now >= self._fails_at

    def withdraw(self, send_at: float = -math.inf) -> None:
        self._goal_id, self._send_at, self._fails_at = None, send_at, math.inf
