"""The paper's robot: it arrives exactly where and when each decision says."""

import random

from rh_ltl_planner.planning.diagnosis.feasibility import start_region
from rh_ltl_planner.planning.offline.plan import Plan
from rh_ltl_planner.planning.online.attraction import Sensor, Step, attraction_step
from rh_ltl_planner.planning.online.objective import objective_of
from rh_ltl_planner.planning.online.progress import Progress
from rh_ltl_planner.planning.settings import PlannerSettings


class Stepper:
    def __init__(self, plan: Plan, start: int | None, settings: PlannerSettings, seed: int) -> None:
        self.plan = plan
        self.objective = objective_of(settings, plan.system.scale)
        self.progress = Progress(start_region(plan, start))
        self._chance = random.Random(seed)

    def decide(self, sense: Sensor) -> Step:
        return attraction_step(self.plan, self.progress, sense, self.objective, self._chance)

    def arrive(self, step: Step, collected: float) -> None:
        self.progress.time += step.duration
        self.progress.visit(self.plan, step.target, intended=step.state, collected=collected)
