"""The sets of a mission's propositions that occur on a map: the automaton's letters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rh_ltl_planner.maps.transition_system import Indices, TransitionSystem


@dataclass(frozen=True, eq=False)
class Alphabet:
    letters: list[frozenset[str]]
    letter_of: Indices
    """The letter of each region (L)."""


def regions_where(proposition: str, system: TransitionSystem) -> Indices:
    labelled = system.labels.get(proposition, np.empty(0, dtype=np.int32))
    named = system.numbers.get(proposition)
    return labelled if named is None else np.union1d(labelled, [named])


def alphabet_of(propositions: Sequence[str], system: TransitionSystem) -> Alphabet:
    letters: list[frozenset[str]] = [frozenset()]
    letter_of = np.zeros(len(system), dtype=np.int32)
    for proposition in propositions:
        regions = regions_where(proposition, system)
        extended, which = np.unique(letter_of[regions], return_inverse=True)
        letter_of[regions] = len(letters) + which
        letters += [letters[letter] | {proposition} for letter in extended]
    used, renumbered = np.unique(letter_of, return_inverse=True)
    return Alphabet([letters[letter] for letter in used], renumbered)
