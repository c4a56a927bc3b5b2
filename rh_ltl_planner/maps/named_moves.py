"""The moves between named regions. Such a map has no walls, so a way is a straight line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_matrix, csr_matrix
from scipy.sparse.csgraph import connected_components

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.maps.labels import LabelClasses
from rh_ltl_planner.maps.named_regions import NamedRegion, interiors_of, rounding_of
from rh_ltl_planner.maps.polygon_floor import PolygonFloor
from rh_ltl_planner.maps.transition_system import Floats, Indices, move_matrix
from rh_ltl_planner.reading.value import Value

_MOST_WARNINGS = 5


@dataclass(frozen=True, kw_only=True)
class Transition:
    source: int
    target: int
    time: float | None
    one_way: bool
    written: Value


def listed_moves(
    transitions: Sequence[Transition],
    regions: Sequence[NamedRegion],
    floor: PolygonFloor,
    speed: float,
) -> csr_matrix:
    """Every listed move is offered: its writer may know a way round what lies between."""
    ends = np.array([(move.source, move.target) for move in transitions], dtype=int).reshape(-1, 2)
    times = np.array([move.time or np.nan for move in transitions])
    times = np.where(np.isnan(times), _lengths(ends, floor) / speed, times)
    _warn_of_crossings(
        _crossings(ends, floor), ends, regions, lambda move: transitions[move].written
    )
    back = np.array([not move.one_way for move in transitions], dtype=bool)
    sources, targets = np.concatenate([ends, ends[back, ::-1]]).T
    return move_matrix(len(regions), sources, targets, np.concatenate([times, times[back]]))


def implied_moves(
    regions: Sequence[NamedRegion], floor: PolygonFloor, classes: LabelClasses, speed: float
) -> tuple[csr_matrix, Indices]:
    """The moves between polygons that share an edge, and their brushes.

    A move that crosses a third region gives way to the mission, unless the map needs it.
    """
    ends = _edge_sharers(regions, floor)
    crossings = _crossings(ends, floor)
    clear = np.delete(ends, crossings[:, 0], axis=0)
    graph = coo_matrix((np.ones(len(clear)), tuple(clear.T)), shape=(len(regions), len(regions)))
    component = connected_components(graph, directed=False)[1]
    spare = (component[ends[:, 0]] == component[ends[:, 1]])[crossings[:, 0]]
    _warn_of_crossings(
        crossings[~spare], ends, regions, lambda move: regions[ends[move, 0]].written
    )

    offered = np.ones(len(ends), dtype=bool)
    for move, third in crossings[spare].tolist():
        source, target = (classes.sets[number] for number in classes.of[ends[move]])
        offered[move] &= classes.sets[classes.of[third]] <= source | target
    moves, thirds = crossings[spare & offered[crossings[:, 0]]].T
    brushes = np.column_stack([ends[moves], thirds]).astype(np.int32)
    both_ways = np.concatenate([ends[offered], ends[offered, ::-1]])
    times = _lengths(both_ways, floor) / speed
    return (
        move_matrix(len(regions), both_ways[:, 0], both_ways[:, 1], times),
        np.concatenate([brushes, brushes[:, [1, 0, 2]]]),
    )


def _edge_sharers(regions: Sequence[NamedRegion], floor: PolygonFloor) -> Indices:
    polygons = np.flatnonzero([not region.is_disc for region in regions])
    shapes = floor.shapes[polygons]
    rounding = rounding_of(shapes)
    first, second = shapely.STRtree(shapes).query(shapes, "dwithin", distance=rounding)
    first, second = first[first < second], second[first < second]
    tolerance = np.minimum(rounding[first], rounding[second])
    # Snapping puts each one's corners on the other's edges, so a shared stretch is exactly equal.
    edge = shapely.snap(shapely.boundary(shapes[first]), shapes[second], tolerance)
    other_edge = shapely.snap(shapely.boundary(shapes[second]), edge, tolerance)
    shared = shapely.length(shapely.intersection(edge, other_edge)) > 2 * tolerance
    return polygons[np.column_stack([first[shared], second[shared]])]


def _lengths(ends: Indices, floor: PolygonFloor) -> Floats:
    return np.linalg.norm(floor.goals[ends[:, 0]] - floor.goals[ends[:, 1]], axis=1)


def _crossings(ends: Indices, floor: PolygonFloor) -> Indices:
    """Rows (move, third region) for each region that a move's way passes through."""
    ways = shapely.linestrings(floor.goals[ends])
    moves, crossed = shapely.STRtree(interiors_of(floor.shapes)).query(ways, "intersects")
    return np.column_stack([moves, crossed])[(ends[moves] != crossed[:, None]).all(axis=1)]


def _warn_of_crossings(
    crossings: Indices,
    ends: Indices,
    regions: Sequence[NamedRegion],
    written: Callable[[int], Value],
) -> None:
    for count, (move, third) in enumerate(crossings[:_MOST_WARNINGS].tolist(), start=1):
        source, target = (quoted(regions[end].name) for end in ends[move])
        untold = len(crossings) - count if count == _MOST_WARNINGS else 0
        written(move).warn(
            f"the straight way between {source} and {target} crosses "
            f"{quoted(regions[third].name)}, and a robot that takes it visits that region too. "
            "Unless a wall turns the robot aside, move a goal or split a region."
            + (f" There are {untold:,} more such crossings." if untold else "")
        )
