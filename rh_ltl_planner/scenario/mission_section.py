"""The scenario's `mission` section."""

from rh_ltl_planner.maps.transition_system import TransitionSystem
from rh_ltl_planner.mission.formula import ALWAYS, Mission, Names, parse_formula
from rh_ltl_planner.mission.pitfalls import next_step_warnings
from rh_ltl_planner.reading.value import Value
from rh_ltl_planner.scenario.mission_rules import read_place, read_rules


def read_mission(section: Value, system: TransitionSystem) -> Mission:
    keys = section.fields("formula", "rules", "surveillance", "survey_deadline")
    names = Names(system)
    parts = read_rules(keys["rules"], names) if "rules" in keys else []
    if "formula" in keys:
        text = keys["formula"].text()
        with keys["formula"].blamed():
            typed = parse_formula(text, names).conjuncts()
        for warning in next_step_warnings(typed, system):
            keys["formula"].warn(warning)
        parts += typed
    if not parts:
        raise section.error("a mission needs a 'formula' or some 'rules'")
    surveillance = read_place(keys["surveillance"], names) if "surveillance" in keys else ALWAYS
    deadline = keys["survey_deadline"].positive() if "survey_deadline" in keys else None
    if deadline is not None and "surveillance" not in keys:
        keys["survey_deadline"].warn("without a 'surveillance', every move is a survey")
    return Mission(tuple(parts), surveillance, deadline)
