"""Follows the mission's automaton along the path that the robot really takes."""

from rh_ltl_planner.execution.monitoring.history import History
from rh_ltl_planner.execution.monitoring.violations import ViolationExplainer
from rh_ltl_planner.maps.floor import NOWHERE
from rh_ltl_planner.maps.transition_system import Mask
from rh_ltl_planner.mission.automaton import INITIAL
from rh_ltl_planner.planning.online.progress import Progress


class MissionMonitor:
    """One mission, from before its first region. Visits that break it do not count towards it."""

    def __init__(self, explainer: ViolationExplainer) -> None:
        self.explainer = explainer
        self.plan = explainer.plan
        self.progress: Progress | None = None
        self.history = History()
        """Up to and including the region of `progress`."""
        self.history_before: list[int] = []
        """Without that region."""
        self.states = frozenset({INITIAL})
        """The automaton's states, about to read the next region."""
        self.violation: str | None = None
        self.region = NOWHERE
        """The region last visited. After a violation it is not that of `progress`."""

    def allows(self, region: int) -> bool:
        """Whether the mission could go on if the robot entered this region next."""
        return bool(self.plan.live_among(region, self.states))

    def followed_states(self) -> frozenset[int]:
        """Those of `states` that the planner steers by.

        They are fewer only with a nondeterministic automaton. For `F G !c`, say, the planner picks
        the moment from which it avoids c, though the formula would still allow a visit.
        """
        if self.progress is None or self.violation is not None:
            return self.states
        return self.progress.followed_states(self.plan)

    def allowed_regions(self) -> Mask:
        return self.plan.live_regions(self.states)

    def count_as_one(self, regions: set[int]) -> bool:
        """Whether it makes no difference to the mission which of these regions the robot enters.

        That is so if all have the same labels, or if all are forbidden. It is never so if one of
        them has the labels of the present region, as the robot may not have left those yet.
        """
        letters = {self.plan.letter(region) for region in regions}
        present = None if self.region == NOWHERE else self.plan.letter(self.region)
        if present in letters:
            return False
        if len(letters) == 1 and self.plan.alphabet.letters[letters.pop()]:
            return True
        return not any(self.allows(region) for region in regions)

    def enter(
        self, region: int, *, forgive: bool, intended: int | None = None, collected: float = 0.0
    ) -> None:
        """Count a visit. A violation stands, unless `forgive` and the mission can go on here."""
        self.region = region
        if self.violation is not None and not forgive:
            return
        if not self.allows(region):
            self.violation = self.violation or self.explainer.explain(self.history.letters, region)
            return
        self.violation = None
        if self.progress is None:
            self.progress = Progress(region)
        else:
            self.progress.visit(self.plan, region, intended=intended, collected=collected)
        self.read(self.plan.letter(region))

    def read(self, letter: int) -> None:
        self.history_before = list(self.history.letters)
        self.states = self.plan.automaton.after(self.states, letter)
        self.history.add(letter, self.states)
