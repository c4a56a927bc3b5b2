"""The time that a robot loses in turning between the stops of a tour."""

import math

import numpy as np

from rh_ltl_planner.maps.transition_system import Floats, Indices
from rh_ltl_planner.planning.potentials.view import View


class Turns:
    """Angles are radians. The way from one stop to the next is taken to be straight."""

    def __init__(self, view: View, positions: Floats, regions: Indices) -> None:
        self._rate, own = view.settings.turn_rate, view.around.regions[0]
        here, stops = positions[own] @ (1, 1j), positions[regions] @ (1, 1j)
        self.bearings = np.angle(stops - stops[:, None])
        """From each stop to each."""
        self.has_heading = view.came_from is not None
        came_from = positions[own if view.came_from is None else view.came_from] @ (1, 1j)
        self.heading = float(np.angle(here - came_from))
        self.first_bearings = np.where(regions == own, self.heading, np.angle(stops - here))
        """From the robot to each stop. A wait keeps its heading."""

    @classmethod
    def of(cls, view: View, regions: Indices) -> "Turns | None":
        """None if turns are free, or the map has no positions."""
        if not view.settings.turn_rate or view.positions is None:
            return None
        return cls(view, view.positions, regions)

    def time(self, angles: Floats) -> Floats:
        return np.asarray(np.abs((angles + math.pi) % math.tau - math.pi) / self._rate)
