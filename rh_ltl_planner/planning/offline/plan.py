"""Everything that is computed once for a map and a mission (Algorithm 2, line 1)."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_matrix

from rh_ltl_planner.maps.transition_system import Mask, TransitionSystem
from rh_ltl_planner.mission.alphabet import Alphabet, alphabet_of, with_stand_ins
from rh_ltl_planner.mission.automaton import INITIAL, Automaton, degeneralise
from rh_ltl_planner.mission.formula import Mission
from rh_ltl_planner.mission.generalised import GeneralisedAutomaton
from rh_ltl_planner.mission.translation import translate
from rh_ltl_planner.planning.graph_search import only_edges, without_moves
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
    sites: Sequence[Mask]
    """For each place that the mission needs again and again, its regions, in the patrol's order."""

    @cached_property
    def viable_states(self) -> frozenset[int]:
        """The automaton states that are live in some region, at once or after crossing letters."""
        viable = self.indicators.live.reshape(len(self.automaton), -1).any(axis=1)
        steps = [self.automaton.step_matrix(x) for x in self.alphabet.crossing_letters.values()]
        count = -1
        while count < (count := int(viable.sum())):
            for step in steps:
                viable |= step @ viable
        return frozenset(np.flatnonzero(viable).tolist())

    @property
    def feasible_starts(self) -> Mask:
        """The regions from which the mission can be accomplished, its deadline aside."""
        return self.live_regions([INITIAL])

    @property
    def surveyed_regions(self) -> Mask:
        return self.automaton.surveyed[self.alphabet.letter_of]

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
        return self._on(moves, build_product(moves, self.alphabet, self.automaton))

    def errand(self, closed: Collection[Move], site: Mask) -> "Plan":
        """A plan to visit `site` and the surveys again and again, without the closed moves.

        It uses only states that are live in this plan, so it never spoils the mission.
        """
        moves, live = without_moves(self.moves, closed), self.indicators.live
        product = build_product(moves, self.alphabet, self.automaton)
        safe = only_edges(product.moves, live[product.moves.indices])
        accepting = np.tile(site, len(self.automaton)) & live
        return self._on(moves, replace(product, moves=safe, accepting=accepting))

    def _on(self, moves: csr_matrix, product: Product) -> "Plan":
        indicators, guide = _guides(product, self.mission)
        return replace(self, moves=moves, product=product, indicators=indicators, deadline=guide)


def make_plan(system: TransitionSystem, mission: Mission, start: int | None = None) -> Plan:
    """The plan works from any region. `start` only decides at which site a patrol's laps begin."""
    system = with_stand_ins(mission, system)
    alphabet = alphabet_of(mission.propositions, system)
    moves = usable_moves(system, mission)
    general = translate(mission, alphabet)
    order = patrol_order(general, moves, alphabet, start)
    automaton = degeneralise(general, order)
    product = build_product(moves, alphabet, automaton)
    indicators, guide = _guides(product, mission)
    sites = _sites(general, order, alphabet)
    return Plan(system, mission, alphabet, automaton, moves, product, indicators, guide, sites)


def _guides(product: Product, mission: Mission) -> tuple[Indicators, DeadlineGuide | None]:
    indicators, deadline = assign_indicators(product), mission.survey_deadline
    return indicators, None if deadline is None else deadline_guide(product, indicators, deadline)


def _sites(general: GeneralisedAutomaton, order: list[int], alphabet: Alphabet) -> list[Mask]:
    """The goals that are met only in labelled regions."""
    sites = []
    for goal in order:
        letters = np.unique(general.letters[general.goals[goal]])
        if len(letters) and all(alphabet.letters[letter] for letter in letters):
            sites.append(np.isin(np.arange(len(alphabet.letters)), letters)[alphabet.letter_of])
    return sites


def usable_moves(system: TransitionSystem, mission: Mission) -> csr_matrix:
    """The map's moves, without those that pass very near a region that the formula names."""
    named = [system.numbers[name] for name in mission.propositions if name in system.numbers]
    return without_moves(system.moves, system.brushes[np.isin(system.brushes[:, 2], named), :2])
