"""The state potential functions (pot): what each candidate move may collect."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from types import MappingProxyType

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from rh_ltl_planner.planning.budget import Budget
from rh_ltl_planner.planning.graph_search import way_to
from rh_ltl_planner.planning.potentials.gains import PROMPTNESS_WEIGHT, Gains, Potential, promptness
from rh_ltl_planner.planning.potentials.run_search import best_sums
from rh_ltl_planner.planning.potentials.tour_search import tour_sum
from rh_ltl_planner.planning.potentials.view import View
from rh_ltl_planner.planning.registry import Registry
from rh_ltl_planner.planning.tolerance import at_most
from rh_ltl_planner.planning.user_functions import LocalRun, PotContext, guarded

Pot = Callable[[View], list[Potential]]


def decaying_sum(view: View) -> list[Potential]:
    """pot_1 of Table I."""
    gains = Gains(
        decay=view.settings.decay_rate,
        fallback=view.settings.fallback_reward,
        skips_present_region=True,
    )
    return best_sums(view.around, view.rewards, gains, view.budget)


def static_sum(view: View) -> list[Potential]:
    """Example 1, each region counted once."""
    return best_sums(view.around, view.rewards, Gains(), view.budget)


def discounted_sum(view: View) -> list[Potential]:
    """Each region once, its reward halved for every half-life until it is reached."""
    gains = Gains(discount=math.log(2) / view.settings.half_life)
    return best_sums(view.around, view.rewards, gains, view.budget)


def decaying_max(view: View) -> list[Potential]:
    """pot_2 of Table I. A reward is largest at the earliest arrival, so shortest ways suffice."""
    around, horizon = view.around, view.around.horizon
    targets, times = zip(*(move for moves in around.moves for move in moves), strict=True)
    starts = np.cumsum([0, *map(len, around.moves)])
    graph = csr_matrix((times, targets, starts), shape=(len(around.moves),) * 2)
    candidates, first_times = (np.array(column) for column in zip(*around.moves[0], strict=True))
    onward, previous = dijkstra(graph, indices=candidates, return_predecessors=True)

    rewards = np.array([view.rewards[r] * (r != around.regions[0]) for r in around.regions])
    arrivals = onward + first_times[:, None]
    in_time = at_most(arrivals, horizon) | (onward == 0)
    gains = (
        np.maximum(rewards - view.settings.decay_rate * np.where(in_time, onward, 0), 0) * in_time
    )
    scores = gains * (1 - PROMPTNESS_WEIGHT * np.minimum(arrivals / horizon, 2))
    potentials = []
    for move, candidate in enumerate(candidates.tolist()):
        best = int(scores[move].argmax()) if scores[move].any() else candidate
        gain, arrival = float(gains[move, best]), float(arrivals[move, best])
        run = way_to(best, previous[move])
        potentials.append(Potential(gain, promptness(gain, arrival, horizon), run))
    return potentials


def _users_pot(function: Callable[[PotContext], float], view: View) -> list[Potential]:
    around, names = view.around, view.names
    rewards = MappingProxyType({names[region]: value for region, value in view.rewards.items()})
    potentials = []
    for move, (node, time) in enumerate(around.moves[0]):
        budget = view.budget.share(len(around.moves[0]) - move)
        context = PotContext(
            region=names[around.regions[node]],
            current_region=names[around.regions[0]],
            rewards=rewards,
            local_runs=partial(_local_runs, view, node, time, budget),
            settings=view.settings,
        )
        value = guarded("pot", function, context, view.faults)
        prompt = promptness(rewards[context.region], time, around.horizon)
        potentials.append(Potential(value, prompt, [node]))
    return potentials


def _local_runs(view: View, first: int, first_time: float, budget: Budget) -> Iterator[LocalRun]:
    around, names = view.around, view.names
    stack = [(first, LocalRun((names[around.regions[first]],), (first_time,)))]
    while stack:
        node, run = stack.pop()
        yield run
        for successor, duration in around.moves[node]:
            if at_most(arrival := run.times[-1] + duration, around.horizon):
                regions = (*run.regions, names[around.regions[successor]])
                stack.append((successor, LocalRun(regions, (*run.times, arrival))))
        if stack and budget.is_spent():
            return


POTS = Registry[Pot](
    "pot",
    {
        pot.__name__: pot
        for pot in (decaying_sum, decaying_max, static_sum, discounted_sum, tour_sum)
    },
    aliases={"pot1": "decaying_sum", "pot2": "decaying_max"},
    adapt=lambda function: partial(_users_pot, function),
)
