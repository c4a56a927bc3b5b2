"""How long a site of a patrol waits, with no rewards, and what choosing the order costs."""

import json
import random
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import dijkstra

from benchmarks.measuring import Result, at_most, timed
from rh_ltl_planner import Planner, Scenario, load_scenario
from rh_ltl_planner.mission.automaton import degeneralise
from rh_ltl_planner.mission.translation import translate
from rh_ltl_planner.planning.offline.indicators import assign_indicators
from rh_ltl_planner.planning.offline.product import build_product
from rh_ltl_planner.scenario.scenario import plan_of

SITES = "abcdefghijklmnopqrstvwxyzABCDEHIJKLNOPQS"


def random_patrol(
    folder: Path,
    seed: int,
    sites: int,
    *,
    shape: str = "G F {}",
    more: str = "true",
    surveillance: str = "true",
    side: int = 20,
) -> Scenario:
    """Sites at random, listed at random. Odd seeds allow diagonals."""
    chance, cells = random.Random(seed), ["."] * side * side
    for site, cell in zip(SITES[:sites], chance.sample(range(side * side), sites), strict=True):
        cells[cell] = site
    rows = ["".join(cells[row * side :][:side]) for row in range(side)]
    formula = " & ".join([*map(shape.format, chance.sample(SITES[:sites], sites)), more])
    content = {
        "map": {"grid": {"rows": rows, "connectivity": 8 if seed % 2 else 4}, "start": "r0c0"},
        "mission": {"formula": formula, "surveillance": surveillance},
    }
    (folder / "patrol.yaml").write_text(json.dumps(content))
    return load_scenario(folder / "patrol.yaml")


def shortest_tour(scenario: Scenario) -> float:
    """Held and Karp's programme."""
    regions = [regions[0] for regions in scenario.system.labels.values()]
    times = dijkstra(scenario.system.moves, indices=regions)[:, regions]
    bits = 1 << np.arange(len(regions))
    best = np.full((2 * bits[-1], len(regions)), np.inf)
    best[1, 0] = 0
    for visited in range(1, len(best), 2):
        new = np.flatnonzero(visited & bits == 0)
        best[visited | bits[new], new] = (best[visited][:, None] + times[:, new]).min(axis=0)
    return float((best[-1] + times[:, 0]).min())


def longest_wait(scenario: Scenario) -> float:
    """After a site's first visit, over about three laps."""
    planner = Planner.from_scenario(scenario, horizon=3)
    decisions = [planner.step() for _ in range(260)]
    waits = []
    for regions in scenario.system.labels.values():
        times = [d.time for d in decisions if d.region == scenario.system.names[regions[0]]]
        waits.append(max(b - a for a, b in pairwise([*(times or [0]), planner.time])))
    return max(waits)


def waits(folder: Path) -> Iterator[Result]:
    for sites in (8, 12):
        surveillances = ("true", "a", " | ".join(SITES[:sites]))
        scenarios = (
            random_patrol(folder, seed, sites, surveillance=surveillance)
            for seed in range(20)
            for surveillance in surveillances
        )
        pairs = [(longest_wait(scenario), shortest_tour(scenario)) for scenario in scenarios]
        worst = max(pairs, key=lambda pair: pair[0] / pair[1])
        yield at_most(f"Longest wait, {sites} sites, worst of 60; shortest tour", *worst, 1.15)


def ordering_cost(folder: Path) -> Iterator[Result]:
    scenario = random_patrol(folder, 1, 20, side=100)
    ours, plan = timed(lambda: plan_of(scenario), repeats=3)

    def in_any_order() -> object:
        general = translate(plan.mission, plan.alphabet)
        automaton = degeneralise(general, general.essential_goals())
        return assign_indicators(build_product(plan.system, plan.moves, plan.alphabet, automaton))

    baseline, _ = timed(in_any_order, repeats=3)
    yield at_most("Plan for 20 sites on 100 x 100; in any order", ours, baseline, 1.5)
