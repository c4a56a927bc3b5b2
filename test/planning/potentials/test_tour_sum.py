"""The default pot: far rewards, deadlines, turns and staleness."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from support.scenarios import ROOT, grid_scenario

from rh_ltl_planner import Planner, from_networkx, load_scenario

HALL = "a" + "." * 10 + "b " + " ".join(["." * 12] * 9)
ALTERNATE = "G F a & G(a -> (a U (!a U b))) & G(b -> (b U (!b U a)))"


@pytest.fixture
def make_planner(tmp_path):
    def make(rows=HALL, formula=ALTERNATE, surveillance="a | b", grid="", **options):
        path = grid_scenario(tmp_path, rows, formula, surveillance, grid=grid)
        return Planner.from_scenario(load_scenario(path), **{"visibility": 60} | options)

    return make


def path_among(planner, rewards, steps):
    """Each reward stays until it is collected."""
    left, path = dict(rewards), []
    for _ in range(steps):
        path.append(planner.step(left).target)
        left.pop(path[-1], None)
    return path


def test_a_far_reward_is_fetched_by_a_shortest_way_with_the_deadlines_slack(make_planner):
    path = path_among(make_planner(survey_deadline=58), {"r9c2": 1}, 29)
    assert (path.index("r9c2"), path[-1]) == (10, "r0c11")


def test_a_reward_that_does_not_fit_the_deadline_does_not_draw_the_robot(make_planner):
    path = path_among(make_planner(survey_deadline=57), {"r9c2": 1e6}, 11)
    assert path == [f"r0c{column}" for column in range(1, 12)]


def test_a_reward_is_valued_by_the_way_that_the_mission_allows(make_planner):
    planner = make_planner("a.u.. ..u.. ..u.. ....b", f"{ALTERNATE} & G !u", survey_deadline=100)
    path = path_among(planner, {"r0c3": 1, "r1c2": 1e6}, 9)
    assert path[-1] == "r0c3"


def test_a_cluster_beats_a_slightly_nearer_single_reward(make_planner):
    planner = make_planner(survey_deadline=200)
    rewards = {"r4c0": 1, "r0c5": 1, "r0c6": 1, "r1c6": 1, "r1c5": 1}
    assert path_among(planner, rewards, 5)[-1] in ("r0c5", "r1c4")


def test_the_best_run_is_a_way_to_the_reward(make_planner):
    planner = make_planner()
    decision = planner.step({"r7c7": 3})
    graph = nx.grid_2d_graph(10, 12)
    cells = [tuple(map(int, name[1:].split("c"))) for name in ["r0c0", *decision.best_run]]
    assert (cells[-1], len(cells)) == ((7, 7), 15)
    assert all(graph.has_edge(*move) for move in pairwise(cells))


def test_a_half_life_that_is_set_holds(make_planner):
    decision = make_planner(half_life=2).step({"r0c3": 8})
    assert max(candidate.pot for candidate in decision.candidates) == pytest.approx(1)


@pytest.mark.parametrize("reward", [5e-324, 1e12])
def test_extreme_rewards_and_times_give_finite_pots(reward):
    graph = nx.cycle_graph(5)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, [1e-6, 1, 1e9, 2, 3], strict=True)), "time")
    planner = Planner(from_networkx(graph), 'G F "0"', visibility=1e10, turn_rate=1)
    for _ in range(8):
        pots = [c.pot for c in planner.step(dict.fromkeys(graph, reward)).candidates]
        assert np.isfinite(pots).all()


def test_counting_turns_makes_the_way_smoother(make_planner):
    def turning(turn_rate):
        planner = make_planner(grid="connectivity: 8", visibility=6, turn_rate=turn_rate)
        chance, cells = np.random.default_rng(0), []
        for _ in range(200):
            seen = planner.visible_regions()
            decision = planner.step(dict(zip(seen, chance.uniform(0, 60, len(seen)), strict=True)))
            cells.append(complex(*map(int, decision.target[1:].split("c"))))
        steps = np.diff(cells)
        return np.abs(np.angle(steps[1:] / steps[:-1])).mean()

    assert turning(0.5) < 0.5 * turning(0)


def test_a_turn_rate_with_another_pot_gives_a_warning(tmp_path):
    path = grid_scenario(tmp_path, "a.b", "G F a", more="planner: {pot: pot1, turn_rate: 1}")
    (warning,) = load_scenario(path).warnings
    assert "planner.turn_rate: only the pot tour_sum counts turns" in warning


def test_staleness_is_the_time_since_the_last_visit_and_adds_to_what_is_sensed(make_planner):
    planner = make_planner(staleness=0.5, pref="always")
    decisions = [planner.step({"r5c5": 7}) for _ in range(4)]
    rewards = decisions[-1].rewards
    assert (rewards["r5c5"], rewards[decisions[1].region]) == (7 + 3, 2)
    assert decisions[-1].region not in rewards


def test_the_sweep_example_covers_its_floor_and_keeps_its_deadline():
    scenario = load_scenario(ROOT / "config/sweep.yaml")
    planner, system = Planner.from_scenario(scenario), scenario.system
    decisions = [planner.step() for _ in range(220)]
    assert len({d.region for d in decisions}) >= 0.95 * (len(system) - len(system.labels["lab"]))
    sites = {system.names[system.labels[label][0]] for label in ("dock", "mailroom")}
    assert np.diff([0, *(d.time for d in decisions if d.region in sites)]).max() <= 80 + 1e-6
