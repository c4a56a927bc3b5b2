from itertools import combinations

import pytest
from support.random_cases import has_satisfying_run, random_case
from support.scenarios import grid_scenario

from rh_ltl_planner import MissionImpossibleError, Planner, load_scenario
from rh_ltl_planner.planning.diagnosis.conflicts import smallest_conflict


@pytest.mark.parametrize(
    ("rows", "formula", "surveillance", "reason"),
    [
        (
            ".a.l.d",
            "G F a & G F d & G !l",
            "true",
            "the parts `G F d` and `G !l` conflict on this map: "
            "`d` cannot be reached from the start without entering `l`.",
        ),
        ("a.b", "G F a & F b & G !b", "true", "the parts `F b` and `G !b` conflict on any map."),
        (
            "..#b.",
            "F b",
            "true",
            "`F b` cannot be kept on this map: `b` cannot be reached from the start.",
        ),
        ("u.a", "G !u & F a", "true", "`G !u` cannot be kept on this map: the start lies in `u`."),
        (
            ".ua .vb",
            "G !u & G !v",
            "a | b",
            "`a | b` cannot be reached from the start without entering `u` or `v`.",
        ),
        (".ub", "G !u", "b", "no way from the start goes on for ever without entering `u`."),
        ("..ub", "G !u", "b", "`G !u` and `G F b` (the surveillance) conflict on this map"),
        (
            ".ba",
            "(!b U a) & F b",
            "true",
            "`a` cannot be reached from the start without entering `b`.",
        ),
        ("a.b", "true", "a & b", "no region is `a & b`."),
        (".#a.", "F a", "true", "can go on for ever"),
    ],
)
def test_the_reason(tmp_path, rows, formula, surveillance, reason):
    with pytest.raises(MissionImpossibleError) as raised:
        Planner.from_scenario(load_scenario(grid_scenario(tmp_path, rows, formula, surveillance)))
    assert reason in str(raised.value)


def test_no_smaller_set_conflicts():
    sizes = []
    for seed in range(40):
        case = random_case(seed)
        case.formula = " & ".join(f"({random_case(seed * 9 + k).formula})" for k in range(3))
        case.surveillance = "true"
        plan = case.plan()
        if plan.feasible_starts[0]:
            continue

        def is_kept(parts, case=case):
            text = " & ".join(["true", *(part.as_conjunct() for part in parts)])
            return has_satisfying_run(case.graph, 0, text)

        conflict = smallest_conflict(plan, 0)
        assert not is_kept(conflict)
        assert all(map(is_kept, combinations(plan.mission.parts, len(conflict) - 1)))
        sizes.append(len(conflict))
    assert {1, 2} <= set(sizes)


@pytest.mark.parametrize(
    ("rows", "formula", "helps"),
    [("..b", "<>[] b", True), (".a.", "F a & G(a -> X a)", True), ("..#b.", "F G b", False)],
)
def test_map_wait_is_named_if_it_would_help(tmp_path, rows, formula, helps):
    with pytest.raises(MissionImpossibleError) as raised:
        Planner.from_scenario(load_scenario(grid_scenario(tmp_path, rows, formula)))
    assert ("map.wait" in str(raised.value)) == helps
    if helps:
        waiting = load_scenario(grid_scenario(tmp_path, rows, formula, on_map="wait: 1"))
        assert Planner.from_scenario(waiting).step().target in ("r0c0", "r0c1")
