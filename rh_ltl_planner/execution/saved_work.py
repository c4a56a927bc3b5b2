"""What a state file holds besides the mission's progress. `docs/formats.md` has the fields."""

from dataclasses import dataclass
from typing import Any

from rh_ltl_planner.errors import InputError
from rh_ltl_planner.execution.driving.closure import closure_of
from rh_ltl_planner.maps.transition_system import TransitionSystem


@dataclass(frozen=True)
class SavedWork:
    task: int | None
    """The station of a task in progress."""
    requests: list[str]
    closed: tuple[str, str]
    """The place that was shut at start-up, and the one that is now."""
    drain: list[float]
    """`BatteryGauge.history`."""

    def as_json(self, system: TransitionSystem) -> dict[str, Any]:
        task = None
        if self.task is not None:
            station = system.tasks.stations[self.task - len(system)]
            task = {"name": station.task.name, "region": system.names[station.region]}
        return {
            "task": task,
            "requests": self.requests,
            "closed": {"from": self.closed[0], "place": self.closed[1]},
            "drain": self.drain,
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any], system: TransitionSystem) -> "SavedWork":
        """Raises InputError. A task that the scenario no longer has is passed over."""
        try:
            task, closed = saved.get("task"), saved.get("closed", {"from": "", "place": ""})
            drain = [float(share) for share in saved.get("drain", [])]
            if drain and not (len(drain) == 2 and drain[1] > 0 and abs(drain[0]) < 1e6):
                raise ValueError("drain")
            return cls(
                task
                and system.stations.get((task["name"], system.numbers.get(task["region"], -1))),
                [str(name) for name in saved.get("requests", [])],
                (str(closed["from"]), closure_of(closed["place"], system).text),
                drain,
            )
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"it is damaged ({error!r})") from None
