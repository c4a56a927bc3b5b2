"""A generalised Büchi automaton: each recurring goal has its own set of accepting edges."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from rh_ltl_planner.maps.transition_system import Indices, Mask


@dataclass(frozen=True, eq=False)
class GeneralisedAutomaton:
    """Accepts a word if a run on it takes an edge of every goal infinitely often."""

    states: int
    initial: int
    sources: Indices
    letters: Indices
    targets: Indices
    goals: list[Mask]
    """For each goal, the edges that meet it. The first goal is the survey."""
    surveyed: Mask
    """For each letter, whether it is a survey."""

    def essential_goals(self) -> list[int]:
        """A subset of the goals that accepts the same words, because it implies the other goals.

        The survey goal is the last to be considered for dropping. If it is the only one left, each
        survey completes a lap, which is the paper's condition for optimality.
        """
        kept = list(range(len(self.goals)))
        for goal in reversed(range(len(self.goals))):
            others = [other for other in kept if other != goal]
            if others and not self.recurrent_edges(others, ~self.goals[goal]).any():
                kept = others
        return kept

    def distinct_goals(self) -> list[int]:
        """The goals, without those that are always met together with another one.

        A goal is dropped if every recurrent edge that meets some other remaining goal meets it too.
        """
        kept = list(range(len(self.goals)))
        recurrent = self.recurrent_edges(kept)
        for goal in reversed(range(len(self.goals))):
            missed = recurrent & ~self.goals[goal]
            if any(other != goal and not (self.goals[other] & missed).any() for other in kept):
                kept.remove(goal)
        return kept

    def recurrent_edges(self, goals: Sequence[int], among: Mask | None = None) -> Mask:
        """The edges on cycles that meet all of `goals`, using only the edges `among`."""
        usable = np.ones(len(self.sources), dtype=bool) if among is None else among
        graph = csr_matrix(
            (np.ones(usable.sum()), (self.sources[usable], self.targets[usable])),
            shape=(self.states, self.states),
        )
        count, component = connected_components(graph, connection="strong")
        inner = usable & (component[self.sources] == component[self.targets])
        complete = np.ones(count, dtype=bool)
        for goal in goals:
            meeting = component[self.sources[inner & self.goals[goal]]]
            complete &= np.bincount(meeting, minlength=count) > 0
        return inner & complete[component[self.sources]]
