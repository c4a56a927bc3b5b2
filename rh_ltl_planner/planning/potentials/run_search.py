"""Branch and bound for the local run with the greatest sum of gains. It is exact."""

import math
from collections.abc import Mapping
from itertools import accumulate
from operator import itemgetter
from typing import Any

from rh_ltl_planner.planning.budget import Budget
from rh_ltl_planner.planning.potentials.gains import PROMPTNESS_WEIGHT, Gains, Potential, promptness
from rh_ltl_planner.planning.potentials.neighbourhood import Neighbourhood
from rh_ltl_planner.planning.potentials.run_bounds import RunBounds
from rh_ltl_planner.planning.tolerance import stretched

_NO_BETTER = 1 + 1e-14
_PROMISE = itemgetter(0, 1)
_REMEMBERED_RUNS = 500_000


def best_sums(
    around: Neighbourhood, rewards: Mapping[int, float], gains: Gains, budget: Budget
) -> list[Potential]:
    """The best local run for each candidate move."""
    search = _Search(around, rewards, gains)
    candidates = len(around.moves[0])
    return [search.best_after(move, budget, candidates - move) for move in range(candidates)]


class _Search:
    def __init__(self, around: Neighbourhood, rewards: Mapping[int, float], gains: Gains) -> None:
        self._horizon, self._gains = around.horizon, gains
        skipped = around.regions[0] if gains.skips_present_region else None
        offered = {r: rewards[r] for r in around.regions if r != skipped and rewards.get(r)}
        bits = {region: 1 << index for index, region in enumerate(offered)}
        self._total = sum(offered.values())
        # Reaching one of these late enough swaps a small gain for the larger fallback.
        self._expiring = sum(
            bits[region]
            for region, reward in offered.items()
            if gains.fallback and reward <= gains.decay * around.horizon
        )
        self._bounds = RunBounds(around, [offered.get(r, 0.0) for r in around.regions], gains)
        self._arrivals = [(offered.get(r, 0.0), bits.get(r, 0)) for r in around.regions]
        self._moves = around.moves
        self._first_edge = list(accumulate(map(len, around.moves), initial=0))

    def best_after(self, move: int, whole_budget: Budget, moves_left: int) -> Potential:
        # One flat loop with local names: it is where a step spends its time.
        first_time = self._moves[0][move][1]
        table = self._bounds.table(first_time, whole_budget.share(2))
        budget = whole_budget.share(moves_left)
        discount, decay, fallback = self._gains.discount, self._gains.decay, self._gains.fallback
        edges, per_tick, shortest = self._bounds.edges, 1 / self._bounds.tick, self._bounds.shortest
        if first_time > self._horizon:
            table = None
        end = stretched(max(self._horizon, first_time))
        bonus_now, bonus_lost = 1 + 2 * PROMPTNESS_WEIGHT, PROMPTNESS_WEIGHT / end
        exp, all_moves, arrivals = math.exp, self._moves, self._arrivals

        seen: dict[tuple[int, int], list[tuple[float, float]]] = {}
        best_score, to_beat, best_run, expanded = -1.0, -1.0, None, 0
        # A run: bound, score, time, node, regions collected, reward left, last gain, shorter run.
        run: Any = (math.inf, 0.0, 0.0, 0, 0, self._total, 0.0, None)
        moves, edge, stack = all_moves[0][move : move + 1], move - 1, []
        while True:
            _, score, time, _, collected, left, _, _ = run
            longer = []
            for node, duration in moves:
                edge += 1
                arrival = time + duration
                if arrival > end:
                    continue
                reward, bit = arrivals[node]
                worth = exp(-discount * arrival) if discount else 1.0
                bonus = bonus_now - bonus_lost * arrival
                gain, remaining = 0.0, left
                if bit & ~collected:
                    gain, remaining = reward * worth - decay * (arrival - first_time), left - reward
                total = score + (gain * bonus if gain > 0 else fallback)
                rest = table[int(arrival * per_tick + 1e-7) * edges + edge] if table else math.inf
                if total + rest <= to_beat:
                    continue
                # The table may count a reward twice, which matters where rewards are few.
                all_left = remaining * worth * bonus + fallback * ((end - arrival) // shortest)
                rest = all_left if all_left < rest else rest
                if total + rest > to_beat:
                    longer.append(
                        (total + rest, total, arrival, node, collected | bit, remaining, gain, run)
                    )
            longer.sort(key=_PROMISE)
            stack += longer
            expanded += 1
            while stack:
                run = stack.pop()
                if run[1] > best_score:
                    best_score, to_beat, best_run = run[1], run[1] * _NO_BETTER, run
                if run[0] > to_beat and not self._is_outdone(run, seen):
                    break
            else:
                break
            if expanded % 16 == 0 and budget.is_spent():
                break
            moves, edge = all_moves[run[3]], self._first_edge[run[3]] - 1
        return self._potential(best_run)

    def _is_outdone(self, run: Any, seen: dict[tuple[int, int], list[tuple[float, float]]]) -> bool:
        """Whether another run got here with the same regions collected, no later and no poorer."""
        _, score, time, node, collected, _, _, _ = run
        rivals = seen.get((node, collected))
        if rivals is None:
            if len(seen) < _REMEMBERED_RUNS:
                seen[node, collected] = [(time, score)]
            return False
        lead_needed = self._gains.fallback * (self._expiring & ~collected).bit_count()
        for rival_time, rival_score in rivals:
            if rival_time <= time and rival_score >= score + lead_needed * (rival_time < time):
                return True
        rivals.append((time, score))
        return False

    def _potential(self, run: Any) -> Potential:
        value, prompt, nodes = 0.0, 0.0, []
        while run[-1] is not None:
            _, _, time, node, _, _, gain, run = run
            value += gain if gain > 0 else self._gains.fallback
            prompt += promptness(max(gain, 0.0), time, self._horizon)
            nodes.append(node)
        return Potential(value, prompt, nodes[::-1])
