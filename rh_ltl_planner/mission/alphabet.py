"""The sets of a mission's propositions that occur on a map: the automaton's letters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rh_ltl_planner.maps.labels import LabelClasses
from rh_ltl_planner.maps.transition_system import Indices, TransitionSystem


@dataclass(frozen=True, eq=False)
class Alphabet:
    letters: list[frozenset[str]]
    letter_of: Indices
    """The letter of each region (L)."""

    @cached_property
    def region_counts(self) -> Indices:
        """How many regions have each letter."""
        return np.bincount(self.letter_of)


def regions_where(proposition: str, system: TransitionSystem) -> Indices:
    labelled = system.labels.get(proposition, np.empty(0, dtype=np.int32))
    named = system.numbers.get(proposition)
    return labelled if named is None else np.union1d(labelled, [named])


def alphabet_of(propositions: Sequence[str], system: TransitionSystem) -> Alphabet:
    classes = LabelClasses(len(system), ((p, regions_where(p, system)) for p in propositions))
    used, letter_of = np.unique(classes.of, return_inverse=True)
    return Alphabet([classes.sets[number] for number in used], letter_of)
