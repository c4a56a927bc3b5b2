"""Formulas that are valid, but may not mean what their writer meant."""

from collections.abc import Iterable

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.maps.transition_system import TransitionSystem
from rh_ltl_planner.mission.formula import Formula


def next_step_warnings(parts: Iterable[Formula], system: TransitionSystem) -> list[str]:
    beside_next = {name for part in parts if part.uses_next for name in part.propositions}
    warnings = []
    for label in sorted(beside_next & system.labels.keys()):
        regions = system.labels[label]
        inner = system.moves[regions][:, regions].tocoo()
        if (inner.row != inner.col).any():
            warnings.append(
                f"X (next) is used with {quoted(label)}, which covers neighbouring regions. "
                "Moving inside it counts as a step, so X may come before the robot has left. "
                "Use a rule such as 'alternate', write it with U, or make the zone a point."
            )
    return warnings
