"""Which ways are offered as moves: those that brush no other label, and those the map needs."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix

from rh_ltl_planner.maps.labels import distinct
from rh_ltl_planner.maps.occupancy.lines import regions_along, shifted
from rh_ltl_planner.maps.occupancy.ways import Ways
from rh_ltl_planner.maps.transition_system import Floats, Indices, Mask

_DETOUR_MOVES = 3  # from each end: how far to look for another way before a refused one is needed


@dataclass(frozen=True, eq=False)
class Moves:
    """Each row of `ends` is a move both ways."""

    ends: Indices
    lengths: Floats
    brushes: Indices
    """Rows (end, end, third region)."""
    trespassing: Indices
    """The ends of needed moves whose way passes through another label."""


def choose_moves(ways: Ways, regions: Indices, classes: Indices, margin: float) -> Moves:
    """`classes` numbers each region's label set."""
    clearances, near = _survey(ways, regions, classes, margin)
    offered = np.isinf(clearances)
    _keep_connected(offered, ways, classes, clearances)
    way, third = near[offered[near[:, 0]]].T
    return Moves(
        ends=ways.ends[offered],
        lengths=ways.lengths[offered],
        brushes=np.column_stack([ways.ends[way], third]).astype(np.int32),
        trespassing=ways.ends[offered & (clearances == 0)],
    )


def _survey(
    ways: Ways, regions: Indices, classes: Indices, margin: float
) -> tuple[Floats, Indices]:
    """Each way's distance from other labels (inf past `margin`), and rows (way, third region)."""
    clearances = np.full(len(ways.ends), np.inf)
    near = []
    lanes = math.ceil(margin)
    for sideways in np.arange(-lanes, lanes + 1) * (margin / lanes):
        # Lanes a pixel apart sweep the band round each leg, with its rounded ends.
        lane = shifted(ways.legs, sideways, math.sqrt(max(margin**2 - sideways**2, 0)))
        leg, region = regions_along(lane, regions)
        way = ways.way_of_leg[leg]
        is_third = (region != ways.ends[way, 0]) & (region != ways.ends[way, 1])
        way, third = way[is_third], region[is_third]
        near.append(way * len(classes) + third)
        np.minimum.at(clearances, way[_is_other(third, ways.ends[way], classes)], abs(sideways) + 1)
    near_pairs = np.column_stack(np.divmod(distinct(np.concatenate(near)), len(classes)))
    clearances[_trespassers(ways, regions, classes)] = 0
    return clearances, near_pairs


def _trespassers(ways: Ways, regions: Indices, classes: Indices) -> Indices:
    """The ways that pass through another label, or in and out of one end's labels."""
    leg, region = regions_along(ways.legs, regions)
    way = ways.way_of_leg[leg]
    changes = (leg[1:] == leg[:-1]) & (classes[region[1:]] != classes[region[:-1]])
    wavering = np.flatnonzero(np.bincount(way[1:][changes]) > 1)
    return np.concatenate([way[_is_other(region, ways.ends[way], classes)], wavering])


def _is_other(regions: Indices, ends: Indices, classes: Indices) -> Mask:
    return (classes[regions] != classes[ends[:, 0]]) & (classes[regions] != classes[ends[:, 1]])


def _keep_connected(offered: Mask, ways: Ways, classes: Indices, clearances: Floats) -> None:
    """Offers a refused way across a border, clearest first, where no short detour replaces it.

    A detour must see the same labels in the same order, or a mission could tell the two apart.
    """
    sources, targets = np.concatenate([ways.ends[offered], ways.ends[offered, ::-1]]).T
    size = len(classes)
    graph = coo_matrix(
        (np.ones(len(sources), dtype=bool), (sources, targets)), (size, size)
    ).tocsr()
    added: dict[int, list[int]] = {}
    class_of = classes.tolist()

    def neighbours(group: set[int]) -> set[int]:
        found: set[int] = set()
        for region in group:
            found.update(graph.indices[graph.indptr[region] : graph.indptr[region + 1]].tolist())
            found.update(added.get(region, ()))
        return found

    def has_detour(start: int, end: int) -> bool:
        from_start, from_end = {start}, {end}
        for _ in range(_DETOUR_MOVES):
            around = neighbours(from_start)
            if not around.isdisjoint(from_end):
                return True
            from_start |= {near for near in around if class_of[near] == class_of[start]}
            around = neighbours(from_end)
            if not around.isdisjoint(from_start):
                return True
            from_end |= {near for near in around if class_of[near] == class_of[end]}
        return False

    refused = np.flatnonzero(~offered[: ways.bordering])
    for way in refused[np.argsort(-clearances[refused], kind="stable")].tolist():
        start, end = ways.ends[way].tolist()
        if not has_detour(start, end):
            offered[way] = True
            added.setdefault(start, []).append(end)
            added.setdefault(end, []).append(start)
