"""The preference functions (pref): what progress towards the subgoal is worth now."""

from collections.abc import Callable

from rh_ltl_planner.planning.registry import Registry
from rh_ltl_planner.planning.tolerance import at_most, stretched
from rh_ltl_planner.planning.user_functions import PrefContext

Pref = Callable[[PrefContext], float]


def threshold(now: PrefContext) -> float:
    """pref_1 of Table I."""
    return 0.0 if at_most(now.clock, now.settings.pref_time) else _above_every_pot(now)


def cubic(now: PrefContext) -> float:
    """pref_2 of Table I."""
    return (now.clock / now.settings.pref_time) ** 3 * now.max_pot


def cube_root(now: PrefContext) -> float:
    """pref_3 of Table I."""
    return (now.clock / now.settings.pref_time) ** (1 / 3) * now.max_pot


def linear(now: PrefContext) -> float:
    """Example 2."""
    return now.clock / now.settings.pref_time * now.max_pot


def payload(now: PrefContext) -> float:
    """The paper's garbage truck: collect until full or out of time, then go and unload."""
    is_full = at_most(now.settings.capacity, now.collected)
    return _above_every_pot(now) if is_full else threshold(now)


def always(now: PrefContext) -> float:
    """Progress at every step, in the spirit of Ding, Belta and Cassandras (2010)."""
    return _above_every_pot(now)


def _above_every_pot(now: PrefContext) -> float:
    """m + 1, or a little more where m is so large that the 1 would count as rounding."""
    return max(now.max_pot + 1, stretched(now.max_pot))


PREFS = Registry[Pref](
    "pref",
    {pref.__name__: pref for pref in (threshold, cubic, cube_root, linear, payload, always)},
    aliases={"pref1": "threshold", "pref2": "cubic", "pref3": "cube_root"},
    adapt=lambda function: function,
)
