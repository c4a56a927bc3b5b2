"""Algorithm 1: which product states can go on for ever, and which moves are progress."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from rh_ltl_planner.maps.transition_system import Floats, Indices, Mask
from rh_ltl_planner.planning.graph_search import can_reach, distances_to, edge_rows, only_edges
from rh_ltl_planner.planning.offline.product import Product
from rh_ltl_planner.planning.tolerance import at_most


@dataclass(frozen=True, eq=False)
class Indicators:
    """Arrays over product states. A trimmed state is not `live`, and its distances are infinite."""

    live: Mask
    accepting: Mask
    """F_P^∞."""
    surveyed: Mask
    """S_Pπ^∞."""
    distance_to_survey: Floats
    """W*_Pπ, Eq. 3."""
    distance_to_accepting: Floats
    """The first component of W*_Pφ, Eq. 5."""
    distance_via_accepting: Floats
    """The second component of W*_Pφ: to a survey by way of an accepting state, Eq. 4."""
    next_to_survey: Indices
    next_to_accepting: Indices
    """The next state on a shortest way. That move is progress even if rounding hides its gain."""

    def shortens_survey(self, state: int, successor: int) -> bool:
        """I_Pπ, Eq. 6."""
        return bool(
            successor == self.next_to_survey[state]
            or _falls(self.distance_to_survey, state, successor)
        )

    def shortens_mission(self, state: int, successor: int) -> bool:
        """I_Pφ, Eq. 6."""
        return bool(successor == self.next_to_accepting[state]) or (
            _falls(self.distance_to_accepting, state, successor)
            and _falls(self.distance_via_accepting, state, successor)
        )


def _falls(distances: Floats, state: int, successor: int) -> bool:
    return not at_most(distances[state], distances[successor])


def assign_indicators(product: Product) -> Indicators:
    """Algorithm 1, with components and three searches in place of all-pairs distances."""
    reverse = product.moves.T.tocsr()
    live = live_states(product, reverse)
    accepting, surveyed = product.accepting & live, product.surveyed & live
    to_survey, next_to_survey = distances_to(reverse, surveyed)
    via_accepting, _ = distances_to(reverse, accepting, tolls=to_survey)
    # Eq. 5 wants the nearest accepting state among those that give the least total.
    to_accepting, next_to_accepting = distances_to(
        _shortest_ways(reverse, via_accepting), accepting
    )
    return Indicators(
        live,
        accepting,
        surveyed,
        to_survey,
        to_accepting,
        via_accepting,
        next_to_survey,
        next_to_accepting,
    )


def live_states(product: Product, reverse: csr_matrix) -> Mask:
    """The fixpoint of lines 2-9: the states that reach a cycle through both F_P and S_Pπ."""
    count, component = connected_components(reverse, connection="strong")
    cyclic = np.bincount(component, minlength=count) > 1
    cyclic[component[reverse.diagonal() > 0]] = True
    for wanted in (product.accepting, product.surveyed):
        cyclic &= np.bincount(component[wanted], minlength=count) > 0
    return can_reach(reverse, cyclic[component])


def _shortest_ways(reverse: csr_matrix, distances: Floats) -> csr_matrix:
    onward = distances[edge_rows(reverse)]
    onward += reverse.data
    return only_edges(reverse, at_most(onward, distances[reverse.indices]))
