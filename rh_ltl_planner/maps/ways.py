"""What lies along each move, on maps with open floor between their regions."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from rh_ltl_planner.maps.crossings import find_crossings
from rh_ltl_planner.maps.floor import NOWHERE
from rh_ltl_planner.maps.patches import lay_patches
from rh_ltl_planner.maps.polygon_floor import PolygonFloor
from rh_ltl_planner.maps.sight import along_and_across
from rh_ltl_planner.maps.transition_system import Crossing, Indices, Mask, TransitionSystem
from rh_ltl_planner.maps.zones import AreaZone, PolygonZone, Zone, area_zones

_SAMPLES_PER_PIXEL = 3


def with_ways(
    system: TransitionSystem, floor: PolygonFloor, zones: Sequence[Zone], *, is_disc: Mask
) -> TransitionSystem:
    """Gives zones their drawn shapes, and each move the places that it passes through.

    In `system`, each zone must label every region that it overlaps.
    """
    if areas := area_zones(zones):
        system = _with_patches(system, floor, areas, is_disc)
    ends = np.column_stack(system.moves.nonzero())
    ends = ends[ends[:, 0] != ends[:, 1]]
    found: defaultdict[tuple[int, int], list[Crossing]] = defaultdict(list)
    for move, third in find_crossings(ends, floor).tolist():
        origin, target = ends[move].tolist()
        along, across = along_and_across(*floor.goals[[origin, target, third]])
        half = math.sqrt(max(floor.goal_depths[third] ** 2 - across**2, 0.0))
        found[origin, target].append(Crossing(third, along - half, along + half))
    if areas:
        in_a_zone = np.zeros(len(system), dtype=bool)
        in_a_zone[np.concatenate([system.labels[zone.label] for zone in areas])] = True
        for origin, target in ends.tolist():
            passed = _floor_along(floor, origin, target)
            has_patch = any(crossing.place >= len(system) for crossing in passed)
            if has_patch or in_a_zone[origin] or (origin, target) in found:
                found[origin, target] += passed
    crossings = {move: sorted(way, key=_middle) for move, way in found.items() if way}
    return replace(system, crossings=crossings, has_open_floor=True)


def _with_patches(
    system: TransitionSystem, floor: PolygonFloor, zones: Sequence[AreaZone], is_disc: Mask
) -> TransitionSystem:
    """A zone labels the regions whose goal points it holds, and a polygon any polygon it overlaps.

    The rest of it becomes patches. So a mask's wall beside a node leaves that node free.
    """
    raster = floor.raster
    goal_pixels = np.ravel_multi_index(raster.pixels_at(floor.goals), raster.regions.shape)
    labels, grazed, zone_pixels = dict(system.labels), {}, []
    for zone in zones:
        pixels = zone.squares(raster.origin, raster.resolution, raster.regions.shape)
        overlapped = system.labels[zone.label]
        is_labelled = np.isin(goal_pixels[overlapped], pixels)
        # The same label may also have been given to a region by name.
        is_labelled |= ~np.isin(overlapped, zone.meets(floor.tree))
        if isinstance(zone, PolygonZone):
            is_labelled |= ~is_disc[overlapped]
        labels[zone.label], grazed[zone.label] = overlapped[is_labelled], overlapped[~is_labelled]
        is_patch = np.isin(raster.regions.ravel()[pixels], [NOWHERE, *grazed[zone.label]])
        zone_pixels.append((zone.label, pixels[is_patch]))
    patches, names = lay_patches(floor, zone_pixels), frozenset(zone.label for zone in zones)
    return replace(system, labels=labels, patches=patches, zones=names, grazed=grazed)


def _floor_along(floor: PolygonFloor, origin: int, target: int) -> list[Crossing]:
    """The patches and open floor between the two regions, and any return to either of them."""
    start, end = floor.goals[origin], floor.goals[target]
    length = math.dist(start, end)
    count = math.ceil(length / floor.raster.resolution * _SAMPLES_PER_PIXEL) + 1
    places: Indices = floor.places[floor.raster.pixels_at(np.linspace(start, end, count))]
    edges = (np.flatnonzero(np.diff(places)) + 1).tolist()
    runs = [
        Crossing(int(places[first]), first * length / count, last * length / count)
        for first, last in pairwise(edges)
    ]
    thirds = range(len(floor.goals))
    return [run for run in runs if run.place in (origin, target) or run.place not in thirds]


def _middle(crossing: Crossing) -> float:
    return (crossing.start + crossing.end) / 2
