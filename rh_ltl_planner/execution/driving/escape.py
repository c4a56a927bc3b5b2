"""Ways onto the mission from where it cannot run: a forbidden area, or between regions."""

from collections import Counter

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from rh_ltl_planner.execution.driving.closed_moves import ATTEMPTS
from rh_ltl_planner.maps.floor import Floor
from rh_ltl_planner.maps.transition_system import Mask
from rh_ltl_planner.planning.graph_search import way_to

_REGIONS_TRIED = 3


def way_out(moves: csr_matrix, region: int, allowed: Mask) -> list[int]:
    """The regions on the quickest way to another that is allowed; empty if there is none."""
    times, previous = dijkstra(moves, indices=region, return_predecessors=True)
    times[~allowed] = times[region] = np.inf
    if np.isinf(times.min()):
        return []
    return way_to(int(times.argmin()), previous)[1:]


class Approach:
    """From between regions to the nearest few where the mission can start, in turn."""

    def __init__(self) -> None:
        self._failures: Counter[int] = Counter()

    def target(self, floor: Floor, position: tuple[float, float], allowed: Mask) -> int | None:
        given_up = [region for region, count in self._failures.items() if count >= ATTEMPTS]
        distances = np.where(allowed, np.hypot(*(floor.goals - position).T), np.inf)
        distances[given_up] = np.inf
        is_hopeless = len(given_up) >= _REGIONS_TRIED or np.isinf(distances.min())
        return None if is_hopeless else int(distances.argmin())

    def fail(self, region: int) -> bool:
        """Count a failure, and say whether that region is now given up."""
        self._failures[region] += 1
        return self._failures[region] >= ATTEMPTS
