"""Warnings that stand in the status for a while, one for each kind of trouble."""

from collections.abc import Callable

from rh_ltl_planner.execution.clock import MissionClock
from rh_ltl_planner.execution.events import Event, Warned

BRIEFLY, LONG = 10.0, 120.0


class Notes:
    def __init__(self, clock: MissionClock, emit: Callable[[Event], None]) -> None:
        self._clock = clock
        self._emit = emit
        self._standing: dict[str, tuple[str, float]] = {}
        self._logged: dict[str, tuple[str, float]] = {}

    def add(self, kind: str, message: str, seconds: float = BRIEFLY) -> None:
        """A fault that repeats with every message is logged only now and then."""
        now = self._clock.now
        logged, when = self._logged.get(kind, ("", -BRIEFLY))
        if now - when >= BRIEFLY or (logged != message and now - when >= 1):
            self._logged[kind] = (message, now)
            self._emit(Warned(message))
        self._standing[kind] = (message, now + seconds)

    def drop(self, kind: str) -> None:
        self._standing.pop(kind, None)

    def standing(self) -> list[str]:
        return [text for text, until in self._standing.values() if until > self._clock.now]
