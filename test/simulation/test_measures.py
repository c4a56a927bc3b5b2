from dataclasses import astuple

import pytest

from rh_ltl_planner.simulation import measures
from rh_ltl_planner.simulation.measures import Statistics
from rh_ltl_planner.simulation.run import Run

RUN = Run([1, 2, 3, 2, 1], [2, 4, 7, 9, 12], [5, 10, 0, 20, 1], surveys=[1, 3])


@pytest.mark.parametrize(
    ("samples", "figures"),
    [
        ([[6, 8, 10], [6, 10, 14], [12, 12, 12]], (10, 20, 2)),
        ([[6, 8, 10], [10], [8, 12, 16]], (10, 20, 3)),
        ([[6, 8, 10]], (8, None, 2)),
        ([[8], [10], [12]], (10, 20, None)),
        ([[0, 0], [0, 0]], (0, None, 0)),
        ([[6, 8, 10], []], (None, None, None)),
        ([], (None, None, None)),
    ],
)
def test_statistics(samples, figures):
    assert astuple(Statistics.of(samples)) == pytest.approx(figures)


def test_the_time_to_the_first_survey_is_no_gap():
    assert measures.time_between_surveys([RUN]).mean == 5
    assert measures.reward_per_transition([RUN]).mean == 7.2


def test_a_survey_delivers_the_reward_of_its_own_region_too():
    points = [(0, 0), (2, 5), (4, 15), (4, 0), (7, 0), (9, 20), (9, 0), (12, 1)]
    assert measures.reward_since_survey(RUN) == points
