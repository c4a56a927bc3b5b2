"""The weighted product of a map and an automaton (Definition 4)."""

import os
from collections import defaultdict
from dataclasses import dataclass
from functools import reduce
from operator import matmul

import numpy as np
from scipy.sparse import csr_matrix

from rh_ltl_planner import limits
from rh_ltl_planner.errors import LimitError
from rh_ltl_planner.maps.transition_system import Indices, Mask
from rh_ltl_planner.mission.alphabet import Alphabet
from rh_ltl_planner.mission.automaton import Automaton
from rh_ltl_planner.planning.graph_search import edge_rows, without_moves


@dataclass(frozen=True, eq=False)
class Product:
    """State (q, s) has the number `s * regions + q`. As in the paper, s has yet to read q."""

    regions: int
    moves: csr_matrix
    accepting: Mask
    """F_P."""
    surveyed: Mask
    """S_Pπ."""

    def state(self, region: int, automaton_state: int) -> int:
        return automaton_state * self.regions + region

    def moves_from(self, state: int) -> list[tuple[int, float]]:
        """Each successor with the time to it."""
        first, last = self.moves.indptr[state : state + 2].tolist()
        targets, times = self.moves.indices[first:last], self.moves.data[first:last]
        return list(zip(targets.tolist(), times.tolist(), strict=True))


def build_product(moves: csr_matrix, alphabet: Alphabet, automaton: Automaton) -> Product:
    letter_of = alphabet.letter_of
    _check_size(moves, letter_of, automaton)
    product = _direct_moves(without_moves(moves, list(alphabet.ways)), letter_of, automaton)
    if alphabet.ways:
        product = product + _crossing_moves(moves, alphabet, automaton)
    return Product(
        regions=len(letter_of),
        moves=product,
        accepting=np.repeat(automaton.accepting, len(letter_of)),
        surveyed=np.tile(automaton.surveyed[letter_of], len(automaton)),
    )


def _direct_moves(moves: csr_matrix, letter_of: Indices, automaton: Automaton) -> csr_matrix:
    regions, states, letters = len(letter_of), len(automaton), len(automaton.surveyed)
    size = regions * states
    copies = np.arange(states, dtype=np.int32)[:, None]

    # First the automaton reads the region, (q, s) -> (q, s'); then the robot moves, to (q', s').
    successors = automaton.edges[(copies * letters + letter_of).ravel()]
    read = successors.indices * np.int32(regions) + edge_rows(successors) % np.int32(regions)
    reading = csr_matrix((np.ones(len(read)), read, successors.indptr), shape=(size, size))
    starts = np.append((copies * moves.nnz + moves.indptr[:-1]).ravel(), states * moves.nnz)
    moving = csr_matrix(
        (np.tile(moves.data, states), (copies * regions + moves.indices).ravel(), starts),
        shape=(size, size),
    )
    return reading @ moving


def _crossing_moves(moves: csr_matrix, alphabet: Alphabet, automaton: Automaton) -> csr_matrix:
    """On these the automaton reads the region, and then each crossing letter on the way."""
    by_word = defaultdict(list)
    for move in alphabet.ways:
        by_word[(int(alphabet.letter_of[move[0]]), *alphabet.word(*move))].append(move)
    regions, rows, columns, times = moves.shape[0], [], [], []
    for word, alike in by_word.items():
        before, after = reduce(matmul, map(automaton.step_matrix, word)).nonzero()
        origins, targets = np.array(alike).T
        rows.append((before[:, None] * regions + origins).ravel())
        columns.append((after[:, None] * regions + targets).ravel())
        times.append(np.tile(np.asarray(moves[origins, targets]).ravel(), len(before)))
    entries = (np.concatenate(times), (np.concatenate(rows), np.concatenate(columns)))
    product = csr_matrix(entries, shape=(regions * len(automaton),) * 2)
    product.eliminate_zeros()  # the moves that are closed
    return product


def _check_size(moves: csr_matrix, letter_of: Indices, automaton: Automaton) -> None:
    states = len(letter_of) * len(automaton)
    edges_by_letter = np.diff(automaton.edges.indptr).reshape(len(automaton), -1).sum(axis=0)
    edges = max(int(edges_by_letter[letter_of] @ np.diff(moves.indptr)), len(automaton) * moves.nnz)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    most_moves = min(limits.PRODUCT_MOVES, memory // limits.BYTES_PER_PRODUCT_MOVE)
    if states > limits.PRODUCT_STATES or edges > most_moves:
        raise LimitError(
            f"the product of {len(letter_of):,} regions and {len(automaton):,} automaton states "
            f"has {states:,} states and {edges:,} moves, over the limit of "
            f"{limits.PRODUCT_STATES:,} states or {most_moves:,} moves on this computer. "
            "Use larger cells or a simpler mission."
        )
