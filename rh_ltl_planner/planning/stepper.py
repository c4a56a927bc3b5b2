"""The paper's robot: it arrives exactly where and when each decision says."""

import random

from rh_ltl_planner.planning.attraction import Sensor, Step, attraction_step
from rh_ltl_planner.planning.feasibility import start_region
from rh_ltl_planner.planning.plan import Plan
from rh_ltl_planner.planning.progress import Progress
from rh_ltl_planner.planning.settings import PlannerSettings
from rh_ltl_planner.planning.tuning import tune


class Stepper:
    def __init__(self, plan: Plan, start: int | None, settings: PlannerSettings, seed: int) -> None:
        self.plan = plan
        self.tuning = tune(settings, plan.system.scale)
        self.progress = Progress(start_region(plan, start))
        self._chance = random.Random(seed)

    def decide(self, sense: Sensor) -> Step:
        return attraction_step(self.plan, self.progress, sense, self.tuning, self._chance)

    def arrive(self, step: Step, collected: float) -> None:
        self.progress.time += step.duration
        self.progress.visit(self.plan, step.target, intended=step.state, collected=collected)
