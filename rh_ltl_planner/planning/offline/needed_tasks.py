"""Which task moves the mission needs.

A task is a step like any other, so a shortest way might do one only to pass a step in place.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_matrix

from rh_ltl_planner.planning.graph_search import distances_to, edge_rows, only_edges
from rh_ltl_planner.planning.offline.indicators import live_states
from rh_ltl_planner.planning.offline.product import Product

_NEXT_TO_NOTHING = 1e-8


def with_needed_tasks_only(product: Product, regions: int) -> Product:
    """Keeps a task move only where no way to a subgoal does with fewer tasks.

    The same states stay live.
    """
    moves = product.moves
    is_task = moves.indices % product.nodes >= regions
    weights = np.where(is_task, 1.0, _NEXT_TO_NOTHING)
    reverse = csr_matrix((weights, moves.indices, moves.indptr), moves.shape).T.tocsr()
    live = live_states(product, reverse)
    to_survey, _ = distances_to(reverse, product.surveyed & live)
    via_accepting, _ = distances_to(reverse, product.accepting & live, tolls=to_survey)

    task_edges = np.flatnonzero(is_task)
    origins, rows = np.unique(edge_rows(moves)[task_edges], return_inverse=True)
    leaving, kept = moves[origins], ~is_task
    for counts in (to_survey, via_accepting) if len(origins) else ():
        onward = counts[leaving.indices] + (leaving.indices % product.nodes >= regions)
        fewest = np.minimum.reduceat(onward, leaving.indptr[:-1])
        kept[task_edges] |= 1 + counts[moves.indices[task_edges]] < fewest[rows] + 0.5
    return replace(product, moves=only_edges(moves, kept))
