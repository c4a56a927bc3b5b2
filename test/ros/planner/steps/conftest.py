import pytest
from support.scenarios import grid_scenario

from rh_ltl_planner.ros.planner.steps.endpoints import checked_calls
from rh_ltl_planner.scenario.scenario import load_scenario


@pytest.fixture
def check(tmp_path):
    """Reads the steps as one task's `do`. The first is on line 16."""

    def check(node, *steps):
        tasks = "tasks:\n  job:\n    at: a\n    time: 1\n    do:\n"
        tasks += "".join(f"      - {step}\n" for step in steps)
        path = grid_scenario(tmp_path, "a.b", "G F job", more=tasks)
        return checked_calls(load_scenario(path).system.tasks, node)

    return check
