"""With no rewards, no site waits much longer than the shortest tour takes."""

import random

import pytest
from support.random_cases import has_satisfying_run, lasso, random_case, random_formula, satisfies
from support.scenarios import grid_scenario

from benchmarks.patrols import SITES, longest_wait, random_patrol, shortest_tour
from rh_ltl_planner import Planner, load_scenario
from rh_ltl_planner.planning.online.stepper import Stepper
from rh_ltl_planner.planning.settings import PlannerSettings
from rh_ltl_planner.scenario.scenario import plan_of


@pytest.mark.parametrize("sites", [8, 12])
@pytest.mark.parametrize("surveillance", ["true", "c", "a | b", "all"])
def test_the_longest_wait_is_near_the_shortest_tour(tmp_path, sites, surveillance):
    surveillance = surveillance.replace("all", " | ".join(SITES[:sites]))
    for seed in range(4):
        scenario = random_patrol(tmp_path, seed, sites, surveillance=surveillance)
        assert longest_wait(scenario) <= 1.15 * shortest_tour(scenario), seed


@pytest.mark.parametrize(
    ("shape", "more"),
    [
        ("true", "G F(a & F(b & F(c & F(d & F(e & F(f & F(g & F h)))))))"),
        ("!F G !{}", "true"),
        ("G F {}", "G(a -> X(!a U b)) & G(c -> F d) & G(e -> (!f U g))"),
    ],
)
def test_however_the_goals_are_written(tmp_path, shape, more):
    for seed in range(3):
        scenario = random_patrol(tmp_path, seed, 8, shape=shape, more=more)
        assert longest_wait(scenario) <= 1.15 * shortest_tour(scenario), seed


def test_the_automaton_grows_with_the_sites_and_no_faster(tmp_path):
    assert len(plan_of(random_patrol(tmp_path, 0, 40)).automaton) == 41


def test_the_order_does_not_change_the_language():
    for seed in range(120):
        case, chance = random_case(seed), random.Random(seed)
        goals = [f"G F ({random_formula(chance, chance.randrange(2))})" for _ in range(3)]
        case.formula = " & ".join([*goals, f"({random_formula(chance, 2)})"])
        plan = case.plan()
        for start in case.graph:
            expected = has_satisfying_run(case.graph, start, case.whole_formula)
            assert plan.feasible_starts[start] == expected, seed
        if plan.feasible_starts.any():
            stepper = Stepper(plan, None, PlannerSettings(pref_time=3), seed)
            assert satisfies(case.whole_formula, *lasso(stepper, case.graph, lambda *_: {})), seed


def test_a_patrol_does_not_forget_a_one_off_visit(tmp_path):
    scenario = load_scenario(grid_scenario(tmp_path, "a.b.....e", "G F a & G F b & F e"))
    planner = Planner.from_scenario(scenario)
    assert [planner.step().target for _ in range(40)].count("r0c8") == 1
