"""The sets of a mission's propositions that occur on a map: the automaton's letters.

Each region visited is one letter. Between two regions, a run has a further letter wherever it
enters or leaves a zone, or passes through a labelled region. Those are crossing letters.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rh_ltl_planner.maps.floor import NOWHERE
from rh_ltl_planner.maps.labels import LabelClasses
from rh_ltl_planner.maps.transition_system import Crossing, Indices, Mask, TransitionSystem
from rh_ltl_planner.mission.formula import Mission
from rh_ltl_planner.mission.syntax import sought_names

Labels = frozenset[str]


@dataclass(frozen=True, eq=False)
class Alphabet:
    letters: list[Labels]
    """Those of regions come first. A crossing letter may have the same labels as one of them."""
    letter_of: Indices
    """The letter of each region (L)."""
    crossing_letters: Mapping[Labels, int] = field(default_factory=dict)
    patch_labels: Sequence[Labels] = ()
    zones: Labels = frozenset()
    """The propositions that also hold between regions."""
    ways: Mapping[tuple[int, int], Sequence[tuple[int, Crossing]]] = field(default_factory=dict)
    """For the moves that have any: each crossing letter, and where it is read."""

    @cached_property
    def region_counts(self) -> Indices:
        """How many regions have each letter."""
        return np.bincount(self.letter_of, minlength=len(self.letters))

    @property
    def is_crossing(self) -> Mask:
        """For each letter."""
        return np.arange(len(self.letters)) >= len(self.letters) - len(self.crossing_letters)

    def word(self, origin: int, target: int) -> list[int]:
        """The crossing letters between the two regions of a move."""
        return [letter for letter, _ in self.ways.get((origin, target), ())]

    def labels_at(self, place: int) -> Labels:
        if place == NOWHERE:
            return frozenset()
        regions = len(self.letter_of)
        if place < regions:
            return self.letters[self.letter_of.item(place)]
        return self.patch_labels[place - regions]

    def crossing(self, before: Labels, place: int) -> int | None:
        """The letter that is read on passing into `place` from a place with the labels `before`.

        None if no zone is entered or left, and no region with a label of its own is entered.
        """
        labels = self.labels_at(place)
        is_region = 0 <= place < len(self.letter_of)
        if labels == before & self.zones or (labels == before and not is_region):
            return None
        return self.crossing_letters.get(labels)

    def leading_to(self, word: Sequence[int], region: int) -> Sequence[int]:
        """The word without a last letter that has the labels of `region`.

        Entering a zone and then a region in it is one step, not two.
        """
        return word[:-1] if word and self.letters[word[-1]] == self.labels_at(region) else word

    def word_seen_as(self, past: Sequence[Labels], names: set[str]) -> list[int]:
        """A word that shows this `past` to a part that knows only these names.

        Open floor is left out if no zone of the mission makes it a step.
        """
        seen = [letter & names for letter in self.letters]
        return [seen.index(labels) for labels in past if labels in seen]

    def letter_like(self, labels: Labels) -> int:
        """The letter with these labels. If the map has none, the one with most of them."""
        within = [number for number, letter in enumerate(self.letters) if letter <= labels]
        return max(within, key=lambda number: len(self.letters[number]))


def regions_where(proposition: str, system: TransitionSystem) -> Indices:
    labelled = system.labels.get(proposition, np.empty(0, dtype=np.int32))
    named = system.numbers.get(proposition)
    return labelled if named is None else np.union1d(labelled, [named])


def stand_ins(mission: Mission, system: TransitionSystem) -> dict[str, Indices]:
    """For each zone that the mission seeks but that labels no region, the regions it overlaps."""
    if not system.grazed:
        return {}
    sought = set().union(*map(sought_names, (*mission.parts, mission.surveillance)))
    return {
        name: regions
        for name, regions in system.grazed.items()
        if name in sought and len(regions) and not len(system.labels[name])
    }


def with_stand_ins(mission: Mission, system: TransitionSystem) -> TransitionSystem:
    found = stand_ins(mission, system)
    return replace(system, labels={**system.labels, **found}) if found else system


def alphabet_of(propositions: Sequence[str], system: TransitionSystem) -> Alphabet:
    classes = LabelClasses(len(system), ((p, regions_where(p, system)) for p in propositions))
    used, letter_of = np.unique(classes.of, return_inverse=True)
    zones = system.zones.intersection(propositions)
    alphabet = Alphabet([classes.sets[number] for number in used], letter_of, zones=zones)
    patch_labels = [alphabet.labels_at(p.region) | p.zones & zones for p in system.patches]
    alphabet = replace(alphabet, patch_labels=patch_labels)
    passed = set(map(alphabet.labels_at, system.places_between))
    if not zones:
        passed.discard(frozenset())
    new = sorted(passed, key=sorted)
    numbers = {labels: len(alphabet.letters) + number for number, labels in enumerate(new)}
    alphabet = replace(alphabet, letters=alphabet.letters + new, crossing_letters=numbers)
    ways = {move: _read_along(way, move, alphabet) for move, way in system.crossings.items()}
    return replace(alphabet, ways={move: way for move, way in ways.items() if way})


def _read_along(
    way: Sequence[Crossing], move: tuple[int, int], alphabet: Alphabet
) -> list[tuple[int, Crossing]]:
    labels, read = alphabet.labels_at(move[0]), []
    for crossing in way:
        if (letter := alphabet.crossing(labels, crossing.place)) is not None:
            labels = alphabet.letters[letter]
            read.append((letter, crossing))
    return read[: len(alphabet.leading_to([letter for letter, _ in read], move[1]))]
