"""Which task moves the mission needs.

A task is a step like any other, so a shortest way might do one only to pass a step in place.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_matrix

from rh_ltl_planner.maps.transition_system import Floats, Mask
from rh_ltl_planner.planning.graph_search import distances_to, edge_rows, only_edges
from rh_ltl_planner.planning.offline.indicators import live_states
from rh_ltl_planner.planning.offline.product import Product

_NEXT_TO_NOTHING = 1e-8


def with_needed_tasks(product: Product, regions: int, *, laps_survey: bool) -> Iterator[Product]:
    """Products with ever more of the task moves, in which the same states are live.

    The first keeps a task only where no way to the lap's end does with fewer. It is left out unless
    `laps_survey`: laps without end then hold surveys without end. The next adds the tasks on the
    way to a survey, and the last is the whole product.
    """
    moves = product.moves
    is_task = moves.indices % product.nodes >= regions
    if is_task.any():
        weights = np.where(is_task, 1.0, _NEXT_TO_NOTHING)
        reverse = csr_matrix((weights, moves.indices, moves.indptr), moves.shape).T.tocsr()
        del weights
        live, kept = live_states(product, reverse), ~is_task
        for ends, is_enough in ((product.accepting, laps_survey), (product.surveyed, True)):
            kept |= _with_fewest_tasks(moves, is_task, distances_to(reverse, ends & live)[0])
            if is_enough:
                yield replace(product, moves=only_edges(moves, kept))
    yield product


def _with_fewest_tasks(moves: csr_matrix, is_task: Mask, counts: Floats) -> Mask:
    """The moves that begin a way with the fewest tasks, given that count from each state."""
    rows = edge_rows(moves)
    near = np.flatnonzero(np.isin(rows, rows[is_task]))
    onward = counts[moves.indices[near]] + is_task[near]
    _, firsts, row_of = np.unique(rows[near], return_index=True, return_inverse=True)
    found = np.zeros_like(is_task)
    found[near] = onward < np.minimum.reduceat(onward, firsts)[row_of] + 0.5
    return found
