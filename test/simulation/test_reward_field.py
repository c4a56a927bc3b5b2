from itertools import pairwise

import pytest

from rh_ltl_planner.simulation.reward_field import RewardField


def test_rewards_drop_by_one_a_second_and_are_drawn_again_at_zero():
    field = RewardField(seed=1)
    values = [field.sense([0], second + 0.5)[0] for second in range(40_000)]
    assert all(after == before - 1 for before, after in pairwise(values) if before > 1)
    drawn = [after for before, after in pairwise(values) if before <= 1]
    assert set(drawn) == set(range(61))
    assert sum(value <= 15 for value in drawn) / len(drawn) == pytest.approx(0.5, abs=0.04)


def test_a_visit_collects_what_is_there():
    field = RewardField(seed=1)
    sensed = field.sense(range(9), 3)
    assert [field.collect(region, 3) for region in sensed] == list(sensed.values())
    assert not any(field.sense(range(9), 3.9).values())
    assert any(field.sense(range(9), 4).values())


def test_a_region_that_is_seldom_looked_at_holds_as_much_as_any():
    watched, unwatched = RewardField(seed=1), RewardField(seed=2)
    often = sum(watched.sense([0], second)[0] for second in range(60_000)) / 60_000
    seldom = sum(unwatched.sense(range(4000), 1e6).values()) / 4000
    assert seldom == pytest.approx(often, rel=0.05)
