"""The kinds of parameter that only the simulated robot has. A bad value raises InputError."""

from rh_ltl_planner.errors import InputError
from rh_ltl_planner.ros.scenario_node import ScenarioNode


def declare_flag(node: ScenarioNode, name: str, meaning: str) -> bool:
    """It is true by default."""
    value = node.declare(name, True, meaning)
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, but is {value!r}")
    return value


def declare_share(node: ScenarioNode, name: str, default: float, meaning: str) -> float:
    share = node.declare_number(name, default, meaning, may_be_zero=True)
    if share > 1:
        raise InputError(f"{name} runs from 0 to 1, but is {share:g}")
    return share
