"""What the robot does while closed moves keep it from its whole mission."""

import math
from collections.abc import Collection
from concurrent.futures import Future
from functools import partial

from rh_ltl_planner.planning.background import Background
from rh_ltl_planner.planning.offline.plan import Move, Plan
from rh_ltl_planner.planning.online.progress import Progress


def time_to_survey(plan: Plan, progress: Progress) -> float:
    """By the map, to the next survey from which this plan and its deadline can be kept.

    It is infinite if there is none.
    """
    guide, product = plan.deadline, plan.product
    distances = plan.indicators.distance_to_survey if guide is None else guide.distance_to_safety
    moves = (product.moves_from(product.state(progress.region, s)) for s in progress.states)
    return min(
        (time + float(distances[to]) for some in moves for to, time in some), default=math.inf
    )


class Round:
    """Once to each site that is still within reach, and then to a survey."""

    def __init__(
        self, whole: Plan, closed: Collection[Move], now: float, background: Background
    ) -> None:
        self.began = now
        self.has_moved = False
        self._errand = partial(whole.errand, list(closed))
        self._background = background
        self._must_survey = whole.deadline is not None
        self._stops = [*whole.sites, *[whole.surveyed_regions] * whole.mission.has_surveillance]
        self._plan: Future[Plan] | None = None

    @property
    def is_over(self) -> bool:
        return not self._stops

    def plan(self, progress: Progress) -> Plan | None:
        """For the next stop. None while it is being computed, and once the round is over."""
        while self._stops:
            # A deadline needs a new survey, even if the robot has not left the last one's region.
            must_return = self._must_survey and len(self._stops) == 1 and not self.has_moved
            if must_return or not self._stops[0][progress.region]:
                self._plan = self._plan or self._background(partial(self._errand, self._stops[0]))
                if not self._plan.done():
                    return None
                if time_to_survey(self._plan.result(), progress) < math.inf:
                    self.has_moved = True
                    return self._plan.result()
            self._stops, self._plan = self._stops[1:], None
        return None
