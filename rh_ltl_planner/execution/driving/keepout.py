"""The regions that navigation must stay out of, as it picks its own route."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from rh_ltl_planner.execution.monitoring.monitor import MissionMonitor
from rh_ltl_planner.maps.floor import NOWHERE, Raster
from rh_ltl_planner.maps.transition_system import Mask, TransitionSystem

_LETHAL, _UNTOUCHED = 100, -1


class KeepOutMask:
    def __init__(self, system: TransitionSystem) -> None:
        self._part = system.part_of
        self.regions: Mask = np.zeros(len(system), dtype=bool)
        """A new array whenever it changes, so `is` tells whether it has."""
        self._forbidden = self.regions
        self._basis: object = None
        self._exempt: list[int] | None = None

    @property
    def is_known(self) -> bool:
        """False until the robot has been located."""
        return self._basis is not None

    def update(self, monitor: MissionMonitor, way_out: Collection[int]) -> None:
        """The mask spares the robot's own region, and its way out of a forbidden area."""
        here = monitor.region
        followed = monitor.followed_states()
        basis = (monitor.plan, monitor.states, followed, here != NOWHERE and self._part[here])
        if basis != self._basis:
            # An island that no move reaches is no part of the mission, unless a label forbids it.
            matters = monitor.letter_is_fatal()[monitor.plan.alphabet.letter_of]
            if here != NOWHERE:
                matters |= self._part == self._part[here]
            self._forbidden = matters & ~monitor.plan.live_regions(followed)
            self._basis, self._exempt = basis, None
        exempt = [r for r in (here, *way_out) if r != NOWHERE and self._forbidden[r]]
        if exempt != self._exempt:
            regions = self._forbidden.copy()
            regions[exempt] = False
            self._exempt = exempt
            if not np.array_equal(regions, self.regions):
                self.regions = regions


def mask_of(regions: Mask, raster: Raster) -> NDArray[np.int8]:
    """Values of a Nav2 keep-out mask. 0 would turn unknown space into free space, so it is -1."""
    values = np.append(np.where(regions, _LETHAL, _UNTOUCHED), _UNTOUCHED).astype(np.int8)
    return np.asarray(values[raster.regions])
