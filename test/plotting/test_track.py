import numpy as np

from rh_ltl_planner.plotting.track import visible_segments


def test_standing_still_draws_nothing():
    segments, order = visible_segments(np.array([(0, 0), (1, 0), (1, 0), (1, 2), (1, 2)], float))
    assert segments.tolist() == [[[0, 0], [1, 0]], [[1, 0], [1, 2]]]
    assert order.tolist() == [0, 0.5]


def test_of_many_laps_only_the_last_is_drawn():
    laps = np.tile([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0)], (10_000, 1))
    segments, order = visible_segments(np.concatenate(([(5.0, 5.0)], laps)))
    assert len(segments) == 4
    assert order[0] == 0 and order[1:].min() > 0.999
