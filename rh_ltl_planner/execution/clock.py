"""Time as the mission counts it: it follows the robot's clock, but never runs backwards."""

_PAUSED_AFTER = 2.0


class MissionClock:
    def __init__(self) -> None:
        self.now = 0.0
        self.is_paused = False
        self.reading: float | None = None
        """The latest, on the robot's own clock."""
        self._last_change: float | None = None

    @property
    def has_started(self) -> bool:
        return self.reading is not None

    def read(self, reading: float, steady: float | None) -> float:
        """Take a reading, and return how far it has jumped back.

        A reading of 0 is ROS's "no time yet". `steady` is a clock that never pauses.
        """
        if self.reading is None and reading <= 0:
            return 0.0
        change = 0.0 if self.reading is None else reading - self.reading
        self.reading = reading
        self.now += max(change, 0.0)
        if change or self._last_change is None:
            self._last_change, self.is_paused = steady, False
        elif steady is not None:
            self.is_paused = steady - self._last_change > _PAUSED_AFTER
        return max(-change, 0.0)
