"""Random maps and formulas, against the line-by-line reference and against Spot."""

import math
import random
from fractions import Fraction

import pytest
from support import paper
from support.random_cases import has_satisfying_run, lasso, random_case, satisfies

from rh_ltl_planner.planning.online.stepper import Stepper
from rh_ltl_planner.planning.potentials.pots import POTS
from rh_ltl_planner.planning.settings import PlannerSettings


def reference_for(case, plan):
    letter_of, automaton = plan.alphabet.letter_of, plan.automaton
    product = paper.product_of(case.graph, automaton, letter_of)
    return paper.Algorithm1(
        product,
        accepting=[(q, s) for q, s in product if automaton.accepting[s]],
        surveyed=[(q, s) for q, s in product if automaton.surveyed[letter_of[q]]],
    )


def feasible_cases(count):
    for seed in range(10 * count):
        case = random_case(seed)
        plan = case.plan()
        if plan.feasible_starts.any():
            yield seed, case, plan
            count -= 1
            if count == 0:
                return
    raise AssertionError("too few feasible cases")


def test_sets_distances_and_indicators_are_the_papers():
    nondeterministic = 0
    for seed in range(200):
        case = random_case(seed)
        plan = case.plan()
        ours, reference = plan.indicators, reference_for(case, plan)
        nondeterministic += plan.automaton.edges.getnnz(axis=1).max() > 1
        for p in reference.to_survey:
            state = plan.product.state(*p)
            assert ours.live[state] == (p in reference.product), seed
            assert ours.accepting[state] == (p in reference.accepting), seed
            assert ours.surveyed[state] == (p in reference.surveyed), seed
            assert ours.distance_to_survey[state] == pytest.approx(float(reference.to_survey[p]))
            found = (ours.distance_to_accepting[state], ours.distance_via_accepting[state])
            assert found == pytest.approx(tuple(map(float, reference.to_mission[p]))), seed
        for p, p_next in reference.product.edges:
            move = plan.product.state(*p), plan.product.state(*p_next)
            assert ours.shortens_survey(*move) == reference.shortens_survey(p, p_next), seed
            assert ours.shortens_mission(*move) == reference.shortens_mission(p, p_next), seed
    assert nondeterministic > 20


def test_the_verdict_is_spots():
    verdicts = []
    for seed in range(200):
        case = random_case(seed)
        feasible = case.plan().feasible_starts
        for start in case.graph:
            assert feasible[start] == has_satisfying_run(case.graph, start, case.whole_formula), (
                seed
            )
        verdicts.append(feasible[0])
    assert 50 < sum(verdicts) < 150


@pytest.mark.parametrize("pot", [pot for pot in POTS.built_in if pot != "tour_sum"])
def test_pots_are_the_best_of_all_local_runs(pot):
    for seed, case, plan in feasible_cases(60):
        chance, reference = random.Random(seed), reference_for(case, plan).product
        horizon, visibility = (Fraction(chance.randint(33, 70), 10) for _ in range(2))
        settings = PlannerSettings(pot=pot, horizon=horizon, visibility=visibility)
        stepper = Stepper(plan, None, settings, seed)
        for _ in range(5):
            rewards = {q: chance.choice([0, 2, 5, chance.uniform(0, 60)]) for q in case.graph}
            now = (stepper.progress.region, stepper.progress.state)
            seen = paper.visible(case.graph, now[0], visibility)
            expected = {}
            for first in reference[now]:
                for run in paper.local_runs(reference, now, first, seen, horizon):
                    value = paper.run_value(pot, run, now[0], rewards, stepper.objective.settings)
                    expected.setdefault(first, []).append(float(value))
            step = stepper.decide(lambda visible, rewards=rewards: rewards)
            assert set(step.rewards) == seen
            assert {int(c.region) for c in step.decision.candidates} == {q for q, _ in expected}
            for candidate in step.decision.candidates:
                offers = [max(v) for (q, _), v in expected.items() if q == int(candidate.region)]
                assert any(candidate.pot == pytest.approx(offer) for offer in offers), seed
            stepper.arrive(step, 0)


def _raises(context):
    raise RuntimeError("broken")


def _lure(plan, progress):
    """The largest rewards lie where the subgoal is farthest."""
    indicators = plan.indicators
    far = indicators.distance_to_survey
    if progress.subgoal == "mission":
        far = indicators.distance_to_accepting
    far = far.reshape(len(plan.automaton), -1)[progress.state]
    return {q: 1000 * min(distance, 99) for q, distance in enumerate(far.tolist())}


@pytest.mark.parametrize(
    ("settings", "rewards"),
    [
        ({}, lambda plan, progress: {}),
        ({"pot": "pot1", "pref": "pref1"}, _lure),
        ({"pot": "static_sum", "pref": lambda now: 0}, _lure),
        ({"pot": lambda move: int(move.region), "pref": lambda now: math.nan}, _lure),
        ({"pot": _raises, "pref": _raises}, _lure),
        ({"pot": lambda move: math.inf, "pref": lambda now: -math.inf}, _lure),
    ],
    ids=["no rewards", "lure", "zero pref", "nan pref", "exceptions", "infinities"],
)
def test_runs_satisfy_the_formula(settings, rewards):
    for seed, case, plan in feasible_cases(50):
        stepper = Stepper(plan, None, PlannerSettings(pref_time=3, **settings), seed)
        word = lasso(stepper, case.graph, rewards)
        assert satisfies(case.whole_formula, *word), seed
