"""What navigation must stay out of, as it picks its own route."""

import math
from collections.abc import Collection
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial

import numpy as np

from rh_ltl_planner.execution.background import Background
from rh_ltl_planner.execution.driving.keepout_margin import margin_pixels
from rh_ltl_planner.execution.monitoring.monitor import MissionMonitor
from rh_ltl_planner.maps.floor import NOWHERE, Floor, Raster
from rh_ltl_planner.maps.sight import Point, pixels_at
from rh_ltl_planner.maps.transition_system import Mask
from rh_ltl_planner.planning.offline.plan import Plan

_TIME_TO_APPLY = 2.5  # Seconds until a new mask has reached Nav2's path, at its stock rates.


@dataclass(frozen=True, eq=False)
class KeepOut:
    regions: Mask
    margin: Mask | None
    """Further pixels of the floor's raster."""

    def pixels(self, raster: Raster) -> Mask:
        pixels: Mask = np.append(self.regions, False)[raster.regions]
        return pixels if self.margin is None else pixels | self.margin


class KeepOutMask:
    def __init__(self, floor: Floor, plan: Plan, margin: float, background: Background) -> None:
        self.current: KeepOut | None = None
        """None until the robot is located. It is a new object whenever it changes."""
        self.is_obeyed = True
        """False if navigation is known not to read the mask."""
        self._floor, self._background = floor, background
        self._nothing = np.zeros(len(plan.system), dtype=bool)
        self._always = _always_forbidden(plan)
        self._margin: Mask | None = margin_pixels(floor, plan, self._always, margin)
        self._next_margin: Future[Mask] | None = None
        self._forbidden = self._settled = self._nothing
        self._basis: object = None
        self._opening: Point | None = None
        self._shape: object = None
        self._settles_at = -math.inf

    @property
    def regions(self) -> Mask:
        return self._nothing if self.current is None else self.current.regions

    @property
    def has_new_margin(self) -> bool:
        return self._next_margin is not None and self._next_margin.done()

    def fenced(self, now: float) -> Mask:
        """The regions that navigation keeps out of by now. A new mask takes a while to apply."""
        if not self.is_obeyed:
            return self._nothing
        return self.regions if now >= self._settles_at else self._settled

    def use(self, plan: Plan, margin: float) -> None:
        """For a new mission or a new margin. The margin is computed in the background."""
        always = _always_forbidden(plan)
        if (self._always & ~always).any():
            self._margin = None  # It would fence in a region that is now allowed.
        self._always, self._basis = always, None
        self._next_margin = self._background(
            partial(margin_pixels, self._floor, plan, always, margin)
        )

    def update(
        self,
        monitor: MissionMonitor,
        now: float,
        *,
        way_out: Collection[int],
        is_released: bool,
        position: Point | None,
        is_standing: bool,
    ) -> None:
        """The mask spares the robot's own region, and its way out of a forbidden area.

        While the robot `is_released` to the operator, it holds only what is always forbidden.
        """
        here = monitor.region
        if self._next_margin is not None and self._next_margin.done():
            self._margin, self._next_margin, self._shape = self._next_margin.result(), None, None
        part = here != NOWHERE and monitor.plan.system.part_of[here]
        basis = (monitor.plan, monitor.states, monitor.followed_states(), part, is_released)
        if basis != self._basis:
            self._basis, self._shape = basis, None
            self._forbidden = (
                self._always if is_released else _forbidden_now(monitor) | self._always
            )
        if position is None or not self._is_in_margin(position):
            self._opening = None
        elif is_standing:
            self._opening = position
        spared = [r for r in (here, *way_out) if r != NOWHERE and self._forbidden[r]]
        if (spared, self._opening) != self._shape:
            self._shape = (spared, self._opening)
            self._change_to(self._without(spared), now)

    def _is_in_margin(self, position: Point) -> bool:
        pixel = pixels_at(self._floor.raster, np.array([position]))
        return self._margin is not None and bool(self._margin[pixel][0])

    def _without(self, spared: list[int]) -> KeepOut:
        regions, margin = self._forbidden.copy(), self._margin
        regions[spared] = False
        if self._always[spared].any():
            margin = None
        elif margin is not None and self._opening is not None:
            # Navigation cannot start from a lethal pixel, so the margin opens in that region.
            raster = self._floor.raster
            margin = margin & (raster.regions != self._floor.locate(*self._opening))
        return KeepOut(regions, margin)

    def _change_to(self, new: KeepOut, now: float) -> None:
        old = self.current
        if old and np.array_equal(new.regions, old.regions) and new.margin is old.margin:
            return
        # The first goal waits for the first mask, so that one applies at once.
        self._settled = new.regions if old is None else self.fenced(now) & new.regions
        self.current, self._settles_at = new, now + _TIME_TO_APPLY


def _forbidden_now(monitor: MissionMonitor) -> Mask:
    plan = monitor.plan
    # An island that no move reaches is no part of the mission, unless a label forbids it.
    matters = plan.fatal_letters(monitor.states)[plan.alphabet.letter_of]
    if monitor.region != NOWHERE:
        matters |= plan.system.part_of == plan.system.part_of[monitor.region]
    return np.asarray(matters & ~plan.live_regions(monitor.followed_states()))


def _always_forbidden(plan: Plan) -> Mask:
    """The regions where the mission cannot go on, whatever has happened before."""
    every_state, part = range(len(plan.automaton)), plan.system.part_of
    live = plan.live_regions(every_state)
    matters = plan.fatal_letters(every_state)[plan.alphabet.letter_of] | np.isin(part, part[live])
    return np.asarray(matters & ~live)
