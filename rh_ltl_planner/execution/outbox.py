"""What the executive has to tell the world: events, and warnings that stand for a while."""

from rh_ltl_planner.execution.clock import MissionClock
from rh_ltl_planner.execution.events import Event, Warned

BRIEFLY, LONG = 10.0, 120.0


class Outbox:
    def __init__(self, clock: MissionClock) -> None:
        self._clock = clock
        self._events: list[Event] = []
        self._last_events: list[Event] = []
        self._standing: dict[str, tuple[str, float]] = {}
        self._logged: dict[str, tuple[str, float]] = {}

    @property
    def has_events(self) -> bool:
        return bool(self._events)

    def emit(self, *events: Event) -> None:
        self._events += events

    def emit_last(self, *events: Event) -> None:
        """For events that are written to disk, which must not delay the goal."""
        self._last_events += events

    def take_events(self) -> list[Event]:
        events, self._events, self._last_events = self._events + self._last_events, [], []
        return events

    def warn(self, kind: str, message: str, seconds: float = BRIEFLY) -> None:
        """The status shows the latest warning of each kind, for `seconds`.

        A fault that repeats with every message is logged only now and then.
        """
        now = self._clock.now
        logged, when = self._logged.get(kind, ("", -BRIEFLY))
        if now - when >= BRIEFLY or (logged != message and now - when >= 1):
            self._logged[kind] = (message, now)
            self.emit(Warned(message))
        self._standing[kind] = (message, now + seconds)

    def withdraw(self, kind: str) -> None:
        self._standing.pop(kind, None)

    def warnings(self) -> list[str]:
        return [text for text, until in self._standing.values() if until > self._clock.now]
