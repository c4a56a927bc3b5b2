"""What a user's pot and pref can read, and the guard that keeps their faults from spreading."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rh_ltl_planner.planning.settings import ResolvedSettings

_LARGEST = 1e300  # A pot and a pref still add up to a number that JSON can hold.


@dataclass(frozen=True)
class LocalRun:
    """One of P_fin: a way on from a candidate that keeps the mission, in sight and in time."""

    regions: tuple[str, ...]
    """The candidate first."""
    times: tuple[float, ...]
    """Seconds from now until each region is reached."""


@dataclass(frozen=True)
class PotContext:
    """The argument of a pot, which values one candidate move."""

    region: str
    """The candidate."""
    current_region: str
    rewards: Mapping[str, float]
    """Every visible region, with 0 where nothing is sensed."""
    local_runs: Callable[[], Iterator[LocalRun]]
    """Call it for every local run from the candidate. In the node it ends at `step_budget`."""
    settings: ResolvedSettings


@dataclass(frozen=True)
class PrefContext:
    """The argument of a pref, which says how much progress is worth now."""

    clock: float
    """The preference clock, in seconds."""
    collected: float
    """The reward collected since that clock started."""
    pots: Mapping[str, float]
    """The pot of each candidate region."""
    subgoal: str
    settings: ResolvedSettings

    @property
    def max_pot(self) -> float:
        return max(self.pots.values())


def guarded(name: str, function: Callable[[Any], float], context: Any, faults: list[str]) -> float:
    """The function's value. If it gives none that is usable, 0, and a line in `faults`."""
    try:
        value = float(function(context))
    except (Exception, SystemExit) as error:
        fault = f"{name} raised {type(error).__name__}: {_message(error)}"
    else:
        if not math.isnan(value) and value >= 0:
            return min(value, _LARGEST)
        fault = f"{name} returned {value:g}"
    if fault not in faults:
        faults.append(fault)
    return 0.0


def _message(error: BaseException) -> str:
    try:
        return str(error)[:200]
    except Exception:
        return "(no message)"
