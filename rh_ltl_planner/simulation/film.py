"""What an animation shows of a run, kept in bounded memory."""

from dataclasses import dataclass

import numpy as np

from rh_ltl_planner.maps.transition_system import Floats, Indices, TransitionSystem
from rh_ltl_planner.simulation.run import Transition

MOST_STEPS = 500


@dataclass(frozen=True, eq=False)
class Scene:
    """The moment of one decision."""

    time: float
    region: int
    surveys: int
    collected: float
    subgoal: str
    visible: Indices
    rewards: Floats
    """Of each visible region."""
    local_run: list[int]
    """The chosen one, the target first."""


class Film:
    """A scene for each of a run's first steps."""

    def __init__(self, system: TransitionSystem) -> None:
        self.scenes: list[Scene] = []
        self.steps = 0
        """Of the whole run."""
        self._numbers = system.numbers
        self._surveys, self._collected = 0, 0.0

    def add(self, transition: Transition) -> None:
        self.steps += 1
        if len(self.scenes) == MOST_STEPS:
            return
        step, decision = transition.step, transition.step.decision
        self.scenes.append(
            Scene(
                time=decision.time,
                region=self._numbers[decision.region],
                surveys=self._surveys,
                collected=self._collected,
                subgoal=decision.subgoal,
                visible=np.array(list(step.rewards), dtype=np.int32),
                rewards=np.array(list(step.rewards.values()), dtype=np.float64),
                local_run=[self._numbers[name] for name in decision.best_run],
            )
        )
        self._surveys += transition.is_survey
        self._collected += transition.collected
