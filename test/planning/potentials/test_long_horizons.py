"""Branch and bound against enumeration, where it has a lot to prune."""

import random

import networkx as nx
import pytest
from support import paper

from rh_ltl_planner import Planner, from_networkx


@pytest.mark.parametrize("pot", ["decaying_sum", "static_sum", "discounted_sum", "decaying_max"])
@pytest.mark.parametrize("share_rewarded", [1.0, 0.3])
def test_pots_stay_exact_with_real_times_and_waiting(pot, share_rewarded):
    for seed in range(6):
        chance, graph = random.Random(seed), nx.DiGraph(nx.grid_2d_graph(4, 4))
        graph.add_edges_from((node, node) for node in chance.sample(sorted(graph), 3))
        for _, _, edge in graph.edges(data=True):
            edge["time"] = chance.uniform(1.3, 2.9)
        rewards = {q: chance.uniform(0, 30) for q in graph if chance.random() < share_rewarded}
        planner = Planner(
            from_networkx(graph), "true", start=(1, 1), pot=pot, horizon=15, visibility=99
        )
        values = planner._stepper.objective.settings
        product = nx.relabel_nodes(graph, {q: (q, 0) for q in graph})
        pots = {c.region: c.pot for c in planner.step(rewards).candidates}
        for first in product[(1, 1), 0]:
            runs = paper.local_runs(product, ((1, 1), 0), first, set(graph), 15)
            best = max(paper.run_value(pot, run, (1, 1), rewards, values) for run in runs)
            assert pots[str(first[0])] == pytest.approx(best, rel=1e-8), seed
