"""Goal points: where the robot fits, deep inside each region."""

import numpy as np
from scipy import ndimage

from rh_ltl_planner.maps.floor import NOWHERE
from rh_ltl_planner.maps.occupancy.pixels import Measures, centres_of, first_of_each
from rh_ltl_planner.maps.occupancy.window import Window
from rh_ltl_planner.maps.transition_system import Floats, Indices, Mask

_NEARLY_DEEPEST = 0.85
_PULL = 0.5  # depth given up for each pixel nearer the centroid; it keeps neighbours' goals apart


def choose_goals(window: Window, cores: Indices, regions: Indices) -> Floats:
    """`cores` holds the regions where the robot fits, and `regions` their margins too."""
    core_depths = _depths(cores)
    # Depth with the margins keeps a goal from other regions; depth without, from the walls.
    scores = ((core_depths + _depths(regions)) * (cores != NOWHERE)).ravel()
    centroids = Measures(cores).centroids
    best = np.zeros(len(centroids) + 1, dtype=scores.dtype)
    np.maximum.at(best, cores.ravel(), scores)
    least = np.maximum(np.ceil(_NEARLY_DEEPEST * best), 1).astype(scores.dtype)
    pixels = np.flatnonzero(scores >= least[cores.ravel()])
    owners, points = cores.ravel()[pixels], centres_of(pixels, cores.shape[1])
    off_centre = np.linalg.norm(points - centroids[owners], axis=1)
    goals = points[first_of_each(owners, _PULL * off_centre - scores[pixels])]

    centres = window.cell_centres(window.cells_at(goals))
    at = tuple(np.clip(centres, 0, np.subtract(cores.shape, 1)).astype(int).T)
    is_own = cores[at] == np.arange(len(goals))
    fills_cell = is_own & (core_depths[at] >= (int(window.cell_side) + 1) // 2)
    if window.cell_side >= 3:  # In a smaller cell, the exact centre may be on the pixel's edge.
        goals[fills_cell] = centres[fills_cell]
    return goals


def measure_depths(regions: Indices, goals: Floats) -> Floats:
    """The distance from each goal to the nearest pixel outside its region."""
    nearest = ndimage.distance_transform_edt(
        _interior(regions), return_distances=False, return_indices=True
    )
    rows, columns = goals.astype(int).T
    rims = nearest[:, rows, columns].T
    depths = np.full(len(goals), np.inf)
    for step in np.ndindex(3, 3):
        beyond = rims + step - 1
        gaps = np.maximum(np.abs(beyond + 0.5 - goals) - 0.5, 0)
        outside = regions[tuple(beyond.T)] != np.arange(len(goals))
        depths[outside] = np.minimum(depths, np.linalg.norm(gaps, axis=1))[outside]
    return depths


def _depths(regions: Indices) -> Indices:
    """1 on a region's rim, and one more for each ring of pixels further in."""
    return ndimage.distance_transform_cdt(_interior(regions), metric="chessboard") + 1


def _interior(regions: Indices) -> Mask:
    """The pixels whose eight neighbours are in the same region."""
    level = (regions[:, 1:-1] == regions[:, :-2]) & (regions[:, 1:-1] == regions[:, 2:])
    middle = regions[1:-1, 1:-1]
    interior = level[:-2] & level[1:-1] & level[2:] & (middle != NOWHERE)
    interior &= (middle == regions[:-2, 1:-1]) & (middle == regions[2:, 1:-1])
    return np.pad(interior, 1)
