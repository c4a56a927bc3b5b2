"""Receding-horizon planning under a temporal-logic mission. What is listed here is public."""

from rh_ltl_planner.errors import InputError, MissionImpossibleError, PlannerError
from rh_ltl_planner.maps.graphs import from_networkx, to_networkx
from rh_ltl_planner.planner import Planner
from rh_ltl_planner.planning.decision import Decision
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
