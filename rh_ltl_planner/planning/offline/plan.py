"""Everything that is computed once for a map and a mission (Algorithm 2, line 1)."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix

from rh_ltl_planner.maps.transition_system import Mask, TransitionSystem
from rh_ltl_planner.mission.alphabet import Alphabet, alphabet_of
from rh_ltl_planner.mission.automaton import INITIAL, Automaton, degeneralise
from rh_ltl_planner.mission.formula import Mission
from rh_ltl_planner.mission.translation import translate
from rh_ltl_planner.planning.graph_search import edge_rows, only_edges
from rh_ltl_planner.planning.offline.deadline import DeadlineGuide, deadline_guide
from rh_ltl_planner.planning.offline.indicators import Indicators, assign_indicators
from rh_ltl_planner.planning.offline.patrol_order import patrol_order
from rh_ltl_planner.planning.offline.product import Product, build_product

Move = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Plan:
    system: TransitionSystem
    mission: Mission
    alphabet: Alphabet
    automaton: Automaton
    moves: csr_matrix
    """The map's moves that this plan uses."""
    product: Product
    indicators: Indicators
    deadline: DeadlineGuide | None

    @property
    def feasible_starts(self) -> Mask:
        """The regions from which the mission can be accomplished, its deadline aside."""
        return self.live_regions([INITIAL])

    def live_regions(self, automaton_states: Collection[int]) -> Mask:
        """The regions where one of these states, yet to read the region, is live."""
        live = self.indicators.live.reshape(len(self.automaton), -1)
        return np.asarray(live[list(automaton_states)].any(axis=0))

    def fatal_letters(self, automaton_states: Collection[int]) -> Mask:
        """For each letter, whether none of these states can read it, whatever the map."""
        successors = np.diff(self.automaton.edges.indptr).reshape(len(self.automaton), -1)
        return np.asarray(~successors[list(automaton_states)].any(axis=0))

    def is_live(self, region: int, automaton_state: int) -> bool:
        return bool(self.indicators.live[self.product.state(region, automaton_state)])

    def live_among(self, region: int, automaton_states: Iterable[int]) -> frozenset[int]:
        return frozenset(state for state in automaton_states if self.is_live(region, state))

    def letter(self, region: int) -> int:
        return int(self.alphabet.letter_of[region])

    def is_labelled(self, region: int) -> bool:
        """Whether it has a label or a name that the mission speaks of."""
        return bool(self.alphabet.letters[self.letter(region)])

    def is_surveyed(self, region: int) -> bool:
        return bool(self.automaton.surveyed[self.letter(region)])

    def without(self, closed: Collection[Move]) -> "Plan":
        """The same mission and automaton, with Algorithm 1 run again on fewer moves."""
        moves = without_moves(self.moves, closed)
        return _planned(self.system, self.mission, self.alphabet, self.automaton, moves)


def make_plan(system: TransitionSystem, mission: Mission, start: int | None = None) -> Plan:
    """The plan works from any region. `start` only decides at which site a patrol's laps begin."""
    alphabet = alphabet_of(mission.propositions, system)
    moves = usable_moves(system, mission)
    general = translate(mission, alphabet)
    automaton = degeneralise(general, patrol_order(general, moves, alphabet.letter_of, start))
    return _planned(system, mission, alphabet, automaton, moves)


def _planned(
    system: TransitionSystem,
    mission: Mission,
    alphabet: Alphabet,
    automaton: Automaton,
    moves: csr_matrix,
) -> Plan:
    product = build_product(moves, alphabet.letter_of, automaton)
    indicators, deadline = assign_indicators(product), mission.survey_deadline
    guide = None if deadline is None else deadline_guide(product, indicators, deadline)
    return Plan(system, mission, alphabet, automaton, moves, product, indicators, guide)


def usable_moves(system: TransitionSystem, mission: Mission) -> csr_matrix:
    """The map's moves, without those that pass very near a region that the formula names."""
    named = [system.numbers[name] for name in mission.propositions if name in system.numbers]
    return without_moves(system.moves, system.brushes[np.isin(system.brushes[:, 2], named), :2])


def without_moves(moves: csr_matrix, dropped: "Collection[Move] | np.ndarray") -> csr_matrix:
    if len(dropped) == 0:
        return moves
    pairs = np.array(list(dropped), dtype=np.int64)
    size = np.int64(moves.shape[0])
    stored = edge_rows(moves) * size + moves.indices
    return only_edges(moves, ~np.isin(stored, pairs[:, 0] * size + pairs[:, 1]))
