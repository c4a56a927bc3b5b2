"""Cuts the space where the robot fits into regions."""

from collections import Counter

import numpy as np

from rh_ltl_planner import limits
from rh_ltl_planner.errors import LimitError
from rh_ltl_planner.maps.floor import NOWHERE
from rh_ltl_planner.maps.occupancy.pixels import (
    Measures,
    connected_pieces,
    find_borders,
    renumbered,
)
from rh_ltl_planner.maps.occupancy.window import Window
from rh_ltl_planner.maps.transition_system import Floats, Indices, Mask

SLIVER_SHARE = 0.5  # of a cell's area
LONGEST_SIDE = 1.9  # of a region, in cells
_SHORTEST_TO_HALVE = 4  # pixels


def partition(window: Window, fits: Mask, zone_classes: Indices, speck_area: float) -> Indices:
    """Each pixel's region: a connected piece of a cell with one label set, and its slivers."""
    cells = window.cell_numbers()
    _check_count(np.count_nonzero(fits) / window.cell_side**2)
    pieces = connected_pieces(fits, cells, zone_classes)
    _check_count(pieces.max() + 1)
    measures = Measures(pieces)
    sides_of_walls = connected_pieces(window.free, cells).ravel()[measures.samples]
    regions = _join_slivers(
        pieces,
        measures,
        kinds=zone_classes.ravel()[measures.samples],
        least_areas=np.full(len(measures.areas), SLIVER_SHARE * window.cell_side**2),
        longest_side=LONGEST_SIDE * window.cell_side,
        sides=np.column_stack([cells.ravel()[measures.samples], sides_of_walls]),
    )
    return _without_specks(regions, speck_area)


def halve(regions: Indices, chosen: Indices) -> Indices:
    """The regions, with each chosen one cut across its longer side."""
    whole = Measures(regions)
    halves = np.zeros(regions.shape, dtype=np.int8)
    for region in chosen.tolist():
        (bottom, left), (top, right) = whole.lows[region], whole.highs[region]
        if max(top - bottom, right - left) < _SHORTEST_TO_HALVE:
            continue
        if top - bottom > right - left:
            half = np.s_[(bottom + top) // 2 : top, left:right]
        else:
            half = np.s_[bottom:top, (left + right) // 2 : right]
        halves[half][regions[half] == region] = 1
    pieces = connected_pieces(regions != NOWHERE, regions, halves)
    measures = Measures(pieces)
    parents = regions.ravel()[measures.samples]
    return _join_slivers(
        pieces,
        measures,
        kinds=parents,
        least_areas=whole.areas[parents] / 16,
        longest_side=np.inf,
        sides=np.zeros((len(parents), 2), dtype=int),
    )


def _check_count(regions: float) -> None:
    if regions > limits.REGIONS:
        raise LimitError(
            f"the map would have about {regions:,.0f} regions, which is over the limit of "
            f"{limits.REGIONS:,}. Raise cell_size."
        )


def _join_slivers(
    pieces: Indices,
    measures: Measures,
    *,
    kinds: Indices,
    least_areas: Floats,
    longest_side: float,
    sides: Indices,
) -> Indices:
    """Each sliver, smallest first, joins the neighbour of its kind with the longest border.

    `sides` gives each piece's cell and its side of the walls in that cell: a region takes only one.
    """
    slivers = np.flatnonzero(measures.areas < least_areas)
    borders = find_borders(pieces)
    first, second = borders.pairs.T
    useful = (kinds[first] == kinds[second]) & np.isin(borders.pairs, slivers).any(axis=1)
    involved = np.unique(borders.pairs[useful])
    groups = {
        piece: _Group(piece, *details)
        for piece, *details in zip(
            involved.tolist(),
            *(
                of[involved].tolist()
                for of in (measures.areas, measures.lows, measures.highs, sides)
            ),
            strict=True,
        )
    }
    for (one, other), length in zip(
        borders.pairs[useful].tolist(), borders.lengths[useful].tolist(), strict=True
    ):
        groups[one].borders[other] = groups[other].borders[one] = length

    hosts = np.arange(len(measures.areas))
    for piece in slivers[np.argsort(measures.areas[slivers], kind="stable")].tolist():
        sliver = groups.get(piece)
        if sliver is None or sliver.area >= least_areas[piece]:
            continue
        neighbours = (groups[neighbour] for neighbour, _ in sliver.borders.most_common())
        host = next((group for group in neighbours if group.can_take(sliver, longest_side)), None)
        if host is not None:
            host.take(sliver, groups)
            hosts[sliver.pieces] = host.pieces[0]
    return renumbered(pieces, np.unique(hosts, return_inverse=True)[1])


class _Group:
    """Pieces that have joined. It goes by the number of its first piece."""

    __slots__ = ("area", "borders", "high", "low", "pieces", "side_in_cell")

    def __init__(
        self, piece: int, area: float, low: list[int], high: list[int], side: list[int]
    ) -> None:
        self.pieces = [piece]
        self.area, self.low, self.high = area, low, high
        self.side_in_cell = {side[0]: side[1]}
        self.borders: Counter[int] = Counter()

    def can_take(self, other: "_Group", longest_side: float) -> bool:
        return all(
            max(self.high[axis], other.high[axis]) - min(self.low[axis], other.low[axis])
            <= longest_side
            for axis in (0, 1)
        ) and all(
            self.side_in_cell.get(cell, side) == side for cell, side in other.side_in_cell.items()
        )

    def take(self, other: "_Group", groups: "dict[int, _Group]") -> None:
        self.pieces += other.pieces
        self.area += other.area
        self.low = list(map(min, self.low, other.low))
        self.high = list(map(max, self.high, other.high))
        self.side_in_cell |= other.side_in_cell
        for neighbour, length in other.borders.items():
            del groups[neighbour].borders[other.pieces[0]]
            if neighbour != self.pieces[0]:
                groups[neighbour].borders[self.pieces[0]] += length
                self.borders[neighbour] += length
        del groups[other.pieces[0]]


def _without_specks(regions: Indices, speck_area: float) -> Indices:
    areas = Measures(regions).areas
    kept = areas >= min(speck_area, areas.max())
    kept[find_borders(regions).pairs] = True
    return renumbered(regions, np.where(kept, np.cumsum(kept) - 1, NOWHERE))
