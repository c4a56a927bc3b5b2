"""A run of the paper's robot among the paper's rewards, and its statistics."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean
from typing import Any

from rh_ltl_planner.planning.online.attraction import Step
from rh_ltl_planner.planning.online.stepper import Stepper
from rh_ltl_planner.simulation.reward_field import RewardField


@dataclass(frozen=True)
class Transition:
    step: Step
    arrival: float
    collected: float
    is_survey: bool


def transitions(stepper: Stepper, rewards: RewardField, steps: int) -> Iterator[Transition]:
    progress = stepper.progress
    for _ in range(steps):
        step = stepper.decide(lambda visible: rewards.sense(visible, progress.time))
        collected = rewards.collect(step.target, progress.time + step.duration)
        stepper.arrive(step, collected)
        yield Transition(step, progress.time, collected, stepper.plan.is_surveyed(step.target))


@dataclass
class Run:
    """What is kept of each transition."""

    regions: list[int] = field(default_factory=list)
    times: list[float] = field(default_factory=list)
    rewards: list[float] = field(default_factory=list)
    surveys: list[int] = field(default_factory=list)
    """The numbers of the transitions that ended in a survey."""

    def add(self, transition: Transition) -> None:
        if transition.is_survey:
            self.surveys.append(len(self.regions))
        self.regions.append(transition.step.target)
        self.times.append(transition.arrival)
        self.rewards.append(transition.collected)

    @property
    def survey_gaps(self) -> list[float]:
        """Seconds between consecutive surveys."""
        return [self.times[second] - self.times[first] for first, second in pairwise(self.surveys)]

    def summary(self) -> dict[str, Any]:
        """The JSON of `simulate`. A figure that the run is too short for is None."""
        gaps, total = self.survey_gaps, sum(self.rewards)
        return {
            "steps": len(self.regions),
            "time": self.times[-1],
            "surveys": len(self.surveys),
            "reward": total,
            "reward_per_transition": total / len(self.regions),
            "reward_per_second": total / self.times[-1],
            "first_survey_time": self.times[self.surveys[0]] if self.surveys else None,
            "mean_survey_gap": fmean(gaps) if gaps else None,
            "max_survey_gap": max(gaps, default=None),
        }
