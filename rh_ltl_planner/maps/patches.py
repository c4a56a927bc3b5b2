"""The parts of zones that lie outside the regions which carry their labels."""

from collections.abc import Iterable

import numpy as np

from rh_ltl_planner.maps.floor import NOWHERE, Floor
from rh_ltl_planner.maps.labels import LabelClasses
from rh_ltl_planner.maps.transition_system import Indices, Patch


def lay_patches(floor: Floor, zone_pixels: Iterable[tuple[str, Indices]]) -> list[Patch]:
    """Group these flat pixel indices into patches, and set the floor's `patch_pixels`."""
    regions, first = floor.raster.regions, len(floor.goals)
    classes = LabelClasses(regions.size, zone_pixels)
    pixels = np.flatnonzero(classes.of)
    if len(pixels) == 0:
        return []
    keys = classes.of[pixels].astype(np.int64) * (first + 1) + regions.ravel()[pixels] - NOWHERE
    found, numbers = np.unique(keys, return_inverse=True)
    floor.patch_pixels = np.full(regions.shape, NOWHERE, dtype=np.int32)
    floor.patch_pixels.ravel()[pixels] = first + numbers
    pairs = (divmod(key, first + 1) for key in found.tolist())
    return [Patch(region + NOWHERE, classes.sets[zones]) for zones, region in pairs]
