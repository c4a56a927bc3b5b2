"""The pot `tour_sum`: the best tour of the rewards in sight, however far apart they lie.

A beam search goes from reward to reward by shortest ways that the mission allows. It is not exact.
"""

import math
import os
from itertools import chain, pairwise

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from rh_ltl_planner.maps.transition_system import Floats, Indices
from rh_ltl_planner.planning.graph_search import way_to
from rh_ltl_planner.planning.potentials.gains import Potential
from rh_ltl_planner.planning.potentials.view import View

K = dict(stops=32, beam=5, depth=6, half=1.5, sharp=1.0, thrift=0.5, most=2.0, tail=0.0)
K |= eval(os.environ.get("K", "{}"))


def tour_sum(view: View) -> list[Potential]:
    """Each reward counts once, halved for every half-life until the tour reaches it."""
    rewards = np.array([view.rewards[region] for region in view.around.regions])
    if not rewards.any():
        return [Potential(0.0, 0.0, [node]) for node, _ in view.around.moves[0]]
    return _TourSearch(view, rewards).potentials()


class _TourSearch:
    """The first stops are the candidates, and the others the most promising rewards."""

    def __init__(self, view: View, rewards: Floats) -> None:
        around, self._view = view.around, view
        heads, times = zip(*chain.from_iterable(around.moves), strict=True)
        starts = np.cumsum([0, *map(len, around.moves)])
        graph = csr_matrix((times, heads, starts), shape=(len(around.moves),) * 2)
        firsts, self._first_times = np.array(heads[: starts[1]]), graph.data[: starts[1]]
        self._move = float(np.median(self._first_times))
        # Where rewards are few, the next one is far, and so a tour must look further ahead.
        spacing = math.sqrt(len(view.rewards) / sum(map(bool, view.rewards.values())))
        self._half_life = K["half"] * self._move * spacing

        rewarded = np.flatnonzero(rewards)
        if len(rewarded) > K["stops"]:
            promise = (
                np.log2(rewards[rewarded]) - dijkstra(graph, indices=0)[rewarded] / self._half_life
            )
            rewarded = rewarded[np.argsort(-promise, kind="stable")[: K["stops"]]]
        self._stops = np.concatenate([firsts, np.setdiff1d(rewarded, firsts)])
        between, self._previous = dijkstra(graph, indices=self._stops, return_predecessors=True)
        self._between, self._rewards = between[:, self._stops], rewards[self._stops]
        self._regions = np.array(around.regions)[self._stops]
        self._latest, self._toll, self._thrift = self._time_limits()

    def potentials(self) -> list[Potential]:
        values, tours = self._best_tours()
        # So that pref is weighed against the same delay, whether rewards are near or far.
        if best := values.max():
            values = best * (values / best) ** (
                self._half_life / (K["sharp"] * K["half"] * self._move)
            )
        return [
            Potential(value, 0.0, self._run_of(tour))
            for value, tour in zip(values.tolist(), tours, strict=True)
        ]

    def _time_limits(self) -> tuple[Floats, Floats, float]:
        """The latest arrival at each stop, how much further from safety it is, and slack's price."""
        states, here = np.array(self._view.around.states)[self._stops], self._view.around.states[0]
        latest, toll, thrift = np.full(len(states), np.inf), np.zeros(len(states)), 0.0
        for limit in self._view.limits():
            distance = limit.distances.item(here)
            latest = np.minimum(latest, limit.left - limit.distances[states] + 1e-9)
            price = min(K["thrift"] * distance / max(limit.left - distance, self._move), K["most"])
            if price > thrift:
                toll, thrift = np.minimum(limit.distances[states] - distance, limit.left), price
        return latest, toll, thrift

    def _gains(self, stops: Indices | slice, arrivals: Floats) -> Floats:
        cost = (
            arrivals + self._thrift * np.maximum(arrivals + self._toll[stops], 0.0)
            if self._thrift
            else arrivals
        )
        return np.where(arrivals <= self._latest[stops], np.exp2(-cost / self._half_life), 0.0)

    def _best_tours(self) -> tuple[Floats, list[list[int]]]:
        """For each candidate. Arrays go by candidate, tour in its beam, and next stop."""
        count, stops = len(self._first_times), len(self._stops)
        rows, first_turns, bearings = np.arange(count)[:, None], *self._turns()
        is_same = self._regions[:, None] == self._regions
        at, time = rows, (self._first_times + first_turns)[:, None]
        heading = None if bearings is None else bearings[-1, at]
        score = self._rewards[at] * self._gains(at, time)
        is_left, tours = ~is_same[at], at[:, :, None]
        best, best_tours = score[:, 0].copy(), tours[:, 0].tolist()
        for _ in range(K["depth"]):
            arrivals = time[:, :, None] + self._between[at]
            if bearings is not None:
                arrivals += self._turn_time(bearings[at] - heading[:, :, None])
            worth = self._gains(slice(None), arrivals) * is_left
            gains = worth * self._rewards
            if not gains.any():
                break
            scores = np.where(gains > 0, score[:, :, None] + gains, -np.inf).reshape(count, -1)
            ranks = scores + K["tail"] * self._rewards.mean() * worth.reshape(count, -1)
            kept = np.argsort(-ranks, axis=1, kind="stable")[:, : K["beam"]]
            parent, stop = np.divmod(kept, stops)
            if bearings is not None:
                heading = bearings[at[rows, parent], stop]
            at, time, score = stop, arrivals.reshape(count, -1)[rows, kept], scores[rows, kept]
            is_left = is_left[rows, parent] & ~is_same[at]
            tours = np.concatenate([tours[rows, parent], at[:, :, None]], axis=2)
            top = score.argmax(axis=1)
            for row in np.flatnonzero(score.max(axis=1) > best).tolist():
                best[row], best_tours[row] = score[row, top[row]], tours[row, top[row]].tolist()
        return best, best_tours

    def _turns(self) -> tuple[Floats, Floats | None]:
        """The time to turn to each candidate, and the bearings between stops and from the robot."""
        view, count = self._view, len(self._first_times)
        if not view.settings.turn_rate or view.positions is None:
            return np.zeros(count), None
        points = view.positions[[*self._regions, view.around.regions[0]]] @ (1, 1j)
        bearings = np.angle(points[:-1] - points[:, None])
        if view.came_from is None:
            return np.zeros(count), bearings
        heading = np.angle(points[-1] - view.positions[view.came_from] @ (1, 1j))
        is_move = self._regions[:count] != view.around.regions[0]
        bearings[-1, :count] = np.where(is_move, bearings[-1, :count], heading)
        return self._turn_time(bearings[-1, :count] - heading), bearings

    def _turn_time(self, angles: Floats) -> Floats:
        return np.asarray(
            np.abs((angles + math.pi) % math.tau - math.pi) / self._view.settings.turn_rate
        )

    def _run_of(self, tour: list[int]) -> list[int]:
        legs = (way_to(self._stops.item(b), self._previous[a])[1:] for a, b in pairwise(tour))
        return [self._stops.item(tour[0]), *chain.from_iterable(legs)]
