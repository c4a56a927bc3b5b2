"""Chooses the next move of the mission: Algorithm 2, on the moves that are open."""

import random
from collections.abc import Callable

from rh_ltl_planner.planning.budget import Budget
from rh_ltl_planner.planning.offline.plan import Plan
from rh_ltl_planner.planning.online.attraction import Sensor, Step, attraction_step
from rh_ltl_planner.planning.online.deadline_moves import under_deadline
from rh_ltl_planner.planning.online.live_moves import live_moves
from rh_ltl_planner.planning.online.objective import Objective
from rh_ltl_planner.planning.online.progress import Progress


class MoveSelector:
    def __init__(
        self, objective: Objective, sense: Sensor, seed: int, new_budget: Callable[[float], Budget]
    ) -> None:
        self.objective = objective
        self.last_step: Step | None = None
        self._sense, self._new_budget = sense, new_budget
        self._chance = random.Random(seed)

    def decide(self, plan: Plan, progress: Progress, hurry: str | None) -> Step | None:
        """None if the mission cannot go on by the moves of this plan."""
        if not _follow_a_live_state(plan, progress):
            return None
        settings = self.objective.settings
        self.last_step = attraction_step(
            plan,
            progress,
            self._sense,
            self.objective,
            self._chance,
            budget=self._new_budget(settings.step_budget),
            hurry=hurry,
            margin=settings.deadline_margin,
        )
        return self.last_step

    def allows(self, plan: Plan, progress: Progress, target: int) -> bool:
        """Whether a step from here could choose this target."""
        if not _follow_a_live_state(plan, progress):
            return False
        margin = self.objective.settings.deadline_margin
        moves = under_deadline(live_moves(plan, progress), plan, progress, margin)
        return any(
            move.is_in_time and move.state % plan.product.regions == target for move in moves
        )


def _follow_a_live_state(plan: Plan, progress: Progress) -> bool:
    """Closed moves can trim the state that the planner follows. False if they leave no other."""
    live = plan.live_among(progress.region, progress.states)
    if live and progress.state not in live:
        progress.follow_nearest(plan, live)
    return bool(live)
