"""Upper bounds on what the rest of a local run can gain.

They come from a dynamic programme that forgets all but the previous region and rounds move
times down to whole ticks. Both only flatter a run, so the bounds hold for real-valued times.
"""

import math
from collections.abc import Sequence

import numpy as np

from rh_ltl_planner.maps.transition_system import Floats
from rh_ltl_planner.planning.budget import Budget
from rh_ltl_planner.planning.gains import PROMPTNESS_WEIGHT, Gains
from rh_ltl_planner.planning.neighbourhood import Neighbourhood

_ROUNDING = 1e-6  # of a tick
_LARGEST_TABLE = 2_000_000
_TICKS_PER_MOVE = np.arange(1, 13)


class RunBounds:
    """Edges are numbered in the order of `Neighbourhood.moves`."""

    def __init__(self, around: Neighbourhood, rewards: Sequence[float], gains: Gains) -> None:
        self._gains, self._horizon = gains, around.horizon
        self._rewards = np.array(rewards)
        self._tables: dict[int, Sequence[float]] = {}
        degrees = np.array([len(moves) for moves in around.moves])
        self._heads = np.array([node for moves in around.moves for node, _ in moves])
        times = np.array([time for moves in around.moves for _, time in moves])
        self.edges = len(times)
        self.shortest = float(times.min())
        self.tick = _best_tick(times, around.horizon)
        self._last = math.floor(around.horizon / self.tick + _ROUNDING)
        self._is_affordable = self.edges * max(self._last, degrees.max()) <= _LARGEST_TABLE
        if self._is_affordable:
            ticks = np.minimum(times / self.tick + _ROUNDING, self._last + 1).astype(np.intp)
            self._longest = int(ticks.max())
            self._onward = self._onward_cells(degrees, np.array(around.regions), ticks)

    def table(self, first_time: float, budget: Budget) -> Sequence[float] | None:
        """Item `tick * edges + edge`: the most to gain after taking that edge by that tick."""
        first_ticks = math.ceil(first_time / self.tick - _ROUNDING) if self._gains.decay else 0
        if self._is_affordable and first_ticks not in self._tables:
            table = self._fill(first_ticks * self.tick, budget)
            if table is None:
                self._is_affordable = False
            else:
                self._tables[first_ticks] = table.ravel().data
        return self._tables.get(first_ticks)

    def _onward_cells(
        self, degrees: np.ndarray, regions: np.ndarray, ticks: np.ndarray
    ) -> np.ndarray:
        """For each edge (column), the cells of `_fill`'s `arriving` that its next edges lead to."""
        edges, heads = self.edges, self._heads
        slots = np.arange(degrees.max())[:, None]
        exists = slots < degrees[heads]
        following = np.where(exists, (np.cumsum(degrees) - degrees)[heads] + slots, 0)
        entered = regions[heads][following]
        returns = (entered == np.repeat(regions, degrees)) | (entered == regions[heads])
        if not self._gains.skips_present_region:
            returns[:, : degrees[0]] = (entered == regions[heads])[:, : degrees[0]]
        cells = ticks[following] * (2 * edges + 1) + following + edges * returns
        return np.where(exists, cells, 2 * edges)

    def _fill(self, first_time: float, budget: Budget) -> Floats | None:
        gains, edges = self._gains, self.edges
        times = (np.arange(self._last + 1) * self.tick)[:, None]
        fresh = self._rewards * np.exp(-gains.discount * times)
        fresh -= gains.decay * np.maximum(times - first_time, 0)
        fresh *= 1 + PROMPTNESS_WEIGHT * (2 - times / self._horizon)
        fresh = np.maximum(fresh, gains.fallback)[:, self._heads]

        # Per tick: the worth of arriving by each edge afresh, then on a return, then of stopping.
        arriving = np.zeros((self._last + self._longest + 1, 2 * edges + 1))
        table = np.zeros((self._last + 1, edges))
        for tick in range(self._last, -1, -1):
            if budget.is_spent():
                return None
            arriving[tick:].take(self._onward).max(axis=0, out=table[tick])
            np.add(table[tick], fresh[tick], out=arriving[tick, :edges])
            np.add(table[tick], gains.fallback, out=arriving[tick, edges:-1])
        return table


def _best_tick(times: Floats, horizon: float) -> float:
    """The tick that best trades the time lost to rounding against the size of the table."""
    ticks = np.minimum(
        np.partition(times, len(times) // 4)[len(times) // 4] / _TICKS_PER_MOVE, times.min()
    )
    sample = times[:: 1 + len(times) // 64, None]
    lost = (sample - np.floor(sample / ticks + _ROUNDING) * ticks).sum(axis=0) / sample.sum()
    moves_per_run = horizon / sample.mean()
    return float(ticks[np.argmin(lost * moves_per_run**2 + 0.05 * _TICKS_PER_MOVE)])
