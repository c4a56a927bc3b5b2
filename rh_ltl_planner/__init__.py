"""Receding-horizon planning under a temporal-logic mission. What is listed here is public."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rh_ltl_planner.errors import InputError, MissionImpossibleError, PlannerError
    from rh_ltl_planner.maps.graphs import from_networkx, to_networkx
    from rh_ltl_planner.planner import Planner
    from rh_ltl_planner.planning.online.decision import Decision
    from rh_ltl_planner.planning.user_functions import LocalRun, PotContext, PrefContext
    from rh_ltl_planner.scenario.scenario import Scenario, load_scenario

__all__ = [
    "Decision",
    "InputError",
    "LocalRun",
    "MissionImpossibleError",
    "Planner",
    "PlannerError",
    "PotContext",
    "PrefContext",
    "Scenario",
    "from_networkx",
    "load_scenario",
    "to_networkx",
]

_HOMES = (
    "errors",
    "maps.graphs",
    "planning.online.decision",
    "planning.user_functions",
    "scenario.scenario",
    "planner",
)


def __getattr__(name: str) -> Any:
    """Imports on first use, so that a node handles Ctrl-C before numpy and scipy load."""
    for home in _HOMES if name in __all__ else ():
        module = importlib.import_module(f"{__name__}.{home}")
        if hasattr(module, name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
