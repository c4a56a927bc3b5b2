"""Whether the moves offered so far already join two neighbouring regions."""

from collections.abc import Callable

import numpy as np

from rh_ltl_planner.maps.labels import LabelClasses
from rh_ltl_planner.maps.transition_system import Indices, move_matrix

_MOVES_FROM_EACH_END = 3


class Detours:
    def __init__(self, ends: Indices, classes: LabelClasses) -> None:
        self._labels = [classes.sets[number] for number in classes.of.tolist()]
        self._moves = move_matrix(
            len(self._labels), ends.ravel(), ends[:, ::-1].ravel(), np.ones(ends.size)
        )
        self._added: dict[int, list[int]] = {}

    def add_move(self, start: int, end: int) -> None:
        self._added.setdefault(start, []).append(end)
        self._added.setdefault(end, []).append(start)

    def exist(self, start: int, end: int, *, may_leave_zone: bool) -> bool:
        """Whether a short detour meets the same labels, in the same order, as the direct move.

        With `may_leave_zone`, it is enough that the detour meets no label that neither end has.
        """
        labels = self._labels
        both = labels[start] | labels[end]

        def passable_from(origin: int) -> Callable[[int], bool]:
            if may_leave_zone:
                return lambda region: labels[region] <= both
            return lambda region: labels[region] == labels[origin]

        reached = {start: {start}, end: {end}}
        for origin, other in [(start, end), (end, start)] * _MOVES_FROM_EACH_END:
            around = self._neighbours(reached[origin])
            if not around.isdisjoint(reached[other]):
                return True
            reached[origin].update(filter(passable_from(origin), around))
        return False

    def _neighbours(self, regions: set[int]) -> set[int]:
        starts, targets = self._moves.indptr, self._moves.indices
        found: set[int] = set()
        for region in regions:
            found.update(targets[starts[region] : starts[region + 1]].tolist())
            found.update(self._added.get(region, ()))
        return found
