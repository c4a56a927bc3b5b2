"""Shortest ways, pixel by pixel, for the few pairs that no straight legs can join."""

import math

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from rh_ltl_planner.maps.occupancy.pixels import Borders, centres_of, first_of_each
from rh_ltl_planner.maps.transition_system import Floats, Indices

_PIXELS_AT_ONCE = 1_000_000
_STEPS_A_LEG = 4  # smooths the staircase of pixels


def winding_legs(
    cores: Indices, goals: Floats, borders: Borders, pairs: Indices
) -> tuple[Indices, Floats]:
    """Ways that stay inside each pair's two regions. Returns each leg's pair, and the legs."""
    if len(pairs) == 0:
        return pairs, np.empty((0, 2, 2))
    width = cores.shape[1]
    distances, towards_goal = _trees(cores, goals, np.unique(borders.pairs[pairs]))
    pair_of_crossing = np.repeat(np.arange(len(borders.pairs)), borders.lengths)
    wanted = np.isin(pair_of_crossing, pairs)
    crossings = borders.crossings[wanted]
    doorways = crossings[first_of_each(pair_of_crossing[wanted], distances[crossings].sum(axis=1))]

    owners, legs = [pairs], [doorways]
    walkers, here = np.repeat(pairs, 2), doorways.ravel()
    while len(here):
        there = here
        for _ in range(_STEPS_A_LEG):
            there = towards_goal[there]
        moved = there != here
        owners.append(walkers[moved])
        legs.append(np.column_stack([here, there])[moved])
        walkers, here = walkers[moved], there[moved]
    return np.concatenate(owners), centres_of(np.concatenate(legs), width)


def _trees(cores: Indices, goals: Floats, regions: Indices) -> tuple[Floats, Indices]:
    """For the pixels of these regions, the distance to their goal and the next pixel towards it."""
    flat, width = cores.ravel(), cores.shape[1]
    is_wanted = np.zeros(len(goals) + 1, dtype=bool)
    is_wanted[regions] = True
    pixels = np.flatnonzero(is_wanted[flat])
    pixels = pixels[np.argsort(flat[pixels], kind="stable")]
    goal_pixels = goals.astype(int) @ (width, 1)
    distances = np.zeros(len(flat))
    towards_goal, nodes = np.zeros_like(flat), np.zeros_like(flat)
    cuts = np.unique(np.searchsorted(flat[pixels], flat[pixels[::_PIXELS_AT_ONCE]]))
    for batch in np.split(pixels, cuts[1:]):
        nodes[batch] = np.arange(len(batch))
        distances[batch], previous, _ = dijkstra(
            _pixel_graph(flat, width, batch, nodes),
            directed=False,
            indices=nodes[goal_pixels[np.unique(flat[batch])]],
            min_only=True,
            return_predecessors=True,
        )
        towards_goal[batch] = np.where(previous < 0, batch, batch[previous.clip(0)])
    return distances, towards_goal


def _pixel_graph(regions: Indices, width: int, pixels: Indices, nodes: Indices) -> csr_matrix:
    """Steps within one region. A diagonal step needs both pixels beside it."""
    steps = np.array([1, width, width + 1, width - 1, -1])
    right, up, up_right, up_left, left = (regions[pixels + s] == regions[pixels] for s in steps)
    allowed = np.column_stack([right, up, up_right & up & right, up_left & up & left])
    sources, kinds = np.nonzero(allowed)
    lengths = np.array([1, 1, math.sqrt(2), math.sqrt(2)])[kinds]
    targets = nodes[pixels[sources] + steps[kinds]]
    return csr_matrix((lengths, (sources, targets)), shape=(len(pixels), len(pixels)))
