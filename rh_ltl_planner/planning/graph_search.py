"""Helpers for scipy's graphs. A search towards a set of states takes the edges reversed."""

from collections.abc import Collection

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from rh_ltl_planner.maps.transition_system import Floats, Indices, Mask


def edge_rows(graph: csr_matrix) -> Indices:
    """The row of each stored edge."""
    return np.repeat(np.arange(graph.shape[0], dtype=np.int32), np.diff(graph.indptr))


def only_edges(graph: csr_matrix, kept: Mask) -> csr_matrix:
    """The graph with the stored edges that `kept` marks."""
    before = np.zeros(len(kept) + 1, dtype=np.int32)
    np.cumsum(kept, out=before[1:])
    return csr_matrix((graph.data[kept], graph.indices[kept], before[graph.indptr]), graph.shape)


def can_reach(reverse: csr_matrix, targets: Mask) -> Mask:
    size = reverse.shape[0]
    rooted = _with_root(reverse, targets, np.ones(size))
    found = np.zeros(size + 1, dtype=bool)
    found[breadth_first_order(rooted, size, return_predecessors=False)] = True
    return found[:size]


def distances_to(
    reverse: csr_matrix, targets: Mask, tolls: Floats | None = None
) -> tuple[Floats, Indices]:
    """The least time to a target, plus that target's toll, and the next state on that way."""
    size = reverse.shape[0]
    rooted = _with_root(reverse, targets, np.zeros(size) if tolls is None else tolls)
    distances, following = dijkstra(rooted, indices=size, return_predecessors=True)
    return distances[:size], following[:size]


def way_to(end: int, previous: Indices) -> list[int]:
    """The way from a search's source to `end`, by the predecessors that scipy returns."""
    way = [end]
    while previous[way[-1]] >= 0:
        way.append(int(previous[way[-1]]))
    return way[::-1]


def _with_root(reverse: csr_matrix, targets: Mask, tolls: Floats) -> csr_matrix:
    """One more state, with an edge to each target: one search then serves them all."""
    columns = np.flatnonzero(targets).astype(np.int32)
    return csr_matrix(
        (
            np.concatenate([reverse.data, tolls[columns]]),
            np.concatenate([reverse.indices, columns]),
            np.append(reverse.indptr, np.int32(reverse.nnz + len(columns))),
        ),
        shape=(reverse.shape[0] + 1,) * 2,
    )


def without_moves(
    moves: csr_matrix, dropped: "Collection[tuple[int, int]] | np.ndarray"
) -> csr_matrix:
    if len(dropped) == 0:
        return moves
    pairs = np.array(list(dropped), dtype=np.int64)
    size = np.int64(moves.shape[0])
    stored = edge_rows(moves) * size + moves.indices
    return only_edges(moves, ~np.isin(stored, pairs[:, 0] * size + pairs[:, 1]))
