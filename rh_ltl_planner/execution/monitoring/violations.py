"""Names the part of a mission that a path has broken."""

from collections.abc import Sequence

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.mission.translation import automaton_of
from rh_ltl_planner.planning.offline.plan import Plan


class ViolationExplainer:
    """A plan, with an automaton for each part of its mission. It is slow to make."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._parts = [(p.text, automaton_of([p], plan.alphabet)) for p in plan.mission.parts]

    def explain(self, letters_before: Sequence[int], region: int) -> str:
        """Why the mission cannot go on in `region`, after those letters."""
        plan = self.plan
        word = [*letters_before, plan.letter(region)]
        broken = [text for text, automaton in self._parts if not automaton.after_word(word)]
        labels = ", ".join(quoted(label) for label in plan.system.labels_of(region))
        place = quoted(plan.system.names[region]) + (f" (labelled {labels})" if labels else "")
        if broken:
            return f"The robot is in {place}, which breaks {' and '.join(broken)}."
        return (
            f"The robot is in {place}, from where the mission cannot be accomplished: "
            f"{plan.mission.text}, surveying {plan.mission.surveillance.text}."
        )
