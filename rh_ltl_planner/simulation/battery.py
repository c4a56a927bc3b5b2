"""A simulated robot's battery. Levels run from 0 to 1."""

from rh_ltl_planner.tasks.task import Battery, Task

_CHARGING_SHARE = 0.8  # of a charge task's time. The rest is for docking and undocking.


class SimulatedBattery:
    def __init__(self, battery: Battery, level: float, drain: float) -> None:
        """It runs down `drain` times as fast as the scenario says."""
        self.level = level
        self.is_charging = False
        self._battery, self._drain = battery, drain

    @property
    def is_flat(self) -> bool:
        return self.level <= 0

    @property
    def percentage(self) -> float:
        """On the scenario's scale."""
        return self.level * self._battery.scale

    def advance(self, dt: float, charger: Task | None) -> None:
        """`charger` is the task whose charger the robot is on. A flat battery stays flat."""
        self.is_charging = charger is not None and not self.is_flat
        if charger is not None and self.is_charging:
            rate = self._battery.usable / (_CHARGING_SHARE * charger.time)
        else:
            rate = -self._drain / self._battery.runtime
        self.level = min(max(self.level + rate * dt, 0.0), 1.0)
