"""Ways onto the mission from where it cannot run: a forbidden area, or between regions."""

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from rh_ltl_planner.maps.floor import Floor
from rh_ltl_planner.maps.transition_system import Mask


def way_out(moves: csr_matrix, region: int, allowed: Mask) -> list[int]:
    """The regions on the quickest way to another that is allowed; empty if there is none."""
    times, previous = dijkstra(moves, indices=region, return_predecessors=True)
    times[~allowed] = times[region] = np.inf
    if np.isinf(times.min()):
        return []
    way = [int(times.argmin())]
    while previous[way[-1]] != region:
        way.append(int(previous[way[-1]]))
    return way[::-1]


def nearest_region(floor: Floor, position: tuple[float, float], allowed: Mask) -> int:
    distances = np.hypot(*(floor.goals - position).T)
    return int(np.where(allowed, distances, np.inf).argmin())
