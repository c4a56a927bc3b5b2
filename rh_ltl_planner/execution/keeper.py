"""Keeps the mission's books along the robot's real path."""

import numpy as np

from rh_ltl_planner.execution.referee import History, Referee
from rh_ltl_planner.maps.floor import NOWHERE
from rh_ltl_planner.maps.transition_system import Mask
from rh_ltl_planner.mission.automaton import INITIAL
from rh_ltl_planner.planning.online.progress import Progress


class MissionKeeper:
    """One mission, from before its first region. Visits that break it do not count towards it."""

    def __init__(self, referee: Referee) -> None:
        self.referee = referee
        self.plan = referee.plan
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
        return bool(self.plan.live_among(region, self.states))

    def aims(self) -> frozenset[int]:
        """Those of `states` that the planner is steering by. For `F G !c` it must pick a moment."""
        if self.progress is None or self.violation is not None:
            return self.states
        return self.progress.followed_states(self.plan)

    def allowed_regions(self) -> Mask:
        return self.plan.live_regions(self.states)

    def matter_alike(self, regions: set[int]) -> bool:
        """Whether all would break the mission, or all bear the same labels that are news."""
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
            self.violation = self.violation or self.referee.explain(self.history.letters, region)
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

    def letter_is_fatal(self) -> Mask:
        """For each letter, whether reading it next breaks the formula on any map."""
        letters = range(len(self.plan.alphabet.letters))
        return np.array([not self.plan.automaton.after(self.states, letter) for letter in letters])
