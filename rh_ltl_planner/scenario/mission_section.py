"""The scenario's `mission` section."""

from rh_ltl_planner.maps.transition_system import TransitionSystem
from rh_ltl_planner.mission.formula import Mission, names_on, parse_condition, parse_formula
from rh_ltl_planner.reading.value import Value


def read_mission(section: Value, system: TransitionSystem) -> Mission:
    keys = section.fields("surveillance", required=("formula",))
    names = names_on(system)
    text = keys["formula"].text()
    with keys["formula"].blamed():
        parts = parse_formula(text, names).conjuncts()
    surveillance = parse_condition("true", ())
    if "surveillance" in keys:
        text = keys["surveillance"].text()
        with keys["surveillance"].blamed():
            surveillance = parse_condition(text, names)
    return Mission(tuple(parts), surveillance)
