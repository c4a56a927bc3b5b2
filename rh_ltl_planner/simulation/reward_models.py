"""The simulated rewards that a scenario asks for."""

import numpy as np

from rh_ltl_planner.maps.transition_system import TransitionSystem
from rh_ltl_planner.scenario.simulation_section import RewardModel
from rh_ltl_planner.simulation.reward_field import RewardField
from rh_ltl_planner.simulation.sparse_rewards import SparseRewards

Rewards = RewardField | SparseRewards


def rewards_of(model: RewardModel, system: TransitionSystem, seed: int) -> Rewards:
    """Sparse ones appear in the largest connected part of the map, forbidden regions included."""
    if model.kind != "sparse":
        return RewardField(seed, is_empty=model.kind == "none")
    largest = system.part_of == np.bincount(system.part_of).argmax()
    return SparseRewards(model, np.flatnonzero(largest).tolist(), seed)
