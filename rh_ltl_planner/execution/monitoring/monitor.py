"""Follows the mission's automaton along the path that the robot really takes."""

import math
from collections.abc import Sequence

import numpy as np

from rh_ltl_planner.execution.monitoring.history import History
from rh_ltl_planner.execution.monitoring.parts import MissionParts
from rh_ltl_planner.maps.floor import NOWHERE
from rh_ltl_planner.maps.transition_system import Mask
from rh_ltl_planner.mission.alphabet import Labels
from rh_ltl_planner.mission.automaton import INITIAL
from rh_ltl_planner.planning.online.progress import Progress, Stretch

_NEARER = 0.05  # metres


class MissionMonitor:
    """One mission, from before its first region. Visits that break it do not count towards it."""

    def __init__(self, parts: MissionParts, since_survey: float | None = None) -> None:
        """`since_survey` is the deadline's clock, if it runs on from an earlier mission."""
        self.parts = parts
        self.plan = parts.plan
        self.progress: Progress | None = None
        self.violation: str | None = None
        self.region = NOWHERE
        """The region last visited. After a violation it is not that of `progress`."""
        self.place = NOWHERE
        """That region, or the place that the robot has crossed into since."""
        self.labels: Labels = frozenset()
        """Those that the mission takes the robot to be at."""
        self.passed: list[int] = []
        """The crossing letters read since the region of `progress`."""
        self._states, self._part_states = frozenset({INITIAL}), parts.start
        self.history = History((self._states, self._part_states))
        """Up to and including the region of `progress`."""
        self.history_before: list[int] = []
        """Without that region."""
        self._since_survey = since_survey
        self._nearest_to_goal = 0.0

    @property
    def states(self) -> frozenset[int]:
        """The automaton's states, about to read the next letter."""
        return self.plan.automaton.after_word(self.passed, self._states)

    @property
    def time_since_survey(self) -> float | None:
        return self._since_survey if self.progress is None else self.progress.time_since_survey

    def start_clock(self) -> None:
        """The deadline counts from the start, even if that is between regions."""
        if self.plan.deadline is not None and self.time_since_survey is None:
            self._since_survey = 0.0

    def pass_time(self, seconds: float) -> None:
        if self.progress is not None:
            self.progress.time += seconds
        elif self._since_survey is not None:
            self._since_survey += seconds

    def allows(self, place: int, *, as_steered: bool = False) -> bool:
        """Whether the mission could go on if the robot entered this place next.

        `as_steered` asks of the states that the planner steers by. They are fewer only with a
        nondeterministic automaton. For `F G !c`, say, the planner picks the moment from which it
        avoids c, though the formula would still allow a visit.
        """
        plan, states = self.plan, self._after_region(as_steered)
        if plan.system.is_region(place):
            word = plan.alphabet.leading_to(self.passed, place)
            return bool(plan.live_among(place, plan.automaton.after_word(word, states)))
        return self._can_cross(plan.alphabet.crossing(self.labels, place), states)

    def allowed_regions(self, *, as_steered: bool = False) -> Mask:
        plan, states = self.plan, self._after_region(as_steered)
        allowed = plan.live_regions(plan.automaton.after_word(self.passed, states))
        if self.passed:
            letters = plan.alphabet.letters
            is_alike = np.array([labels == letters[self.passed[-1]] for labels in letters])
            before = plan.live_regions(plan.automaton.after_word(self.passed[:-1], states))
            allowed = np.where(is_alike[plan.alphabet.letter_of], before, allowed)
        return allowed

    def steered_states(self) -> frozenset[int]:
        return self.plan.automaton.after_word(self.passed, self._after_region(True))

    def can_only_pass(self, region: int) -> bool:
        """Whether the mission can go on through this region, as a move does, but not from it."""
        if self.violation is not None or region not in self.plan.system.places_between:
            return False
        letter = None if region == self.place else self.plan.alphabet.crossing(self.labels, region)
        return not self.allows(region) and self._can_cross(letter, self._states)

    def is_a_change(self, place: int) -> bool:
        """Whether the mission would see other labels if the robot entered this place."""
        alphabet = self.plan.alphabet
        if self.plan.system.is_region(place):
            return alphabet.labels_at(place) != self.labels
        return alphabet.crossing(self.labels, place) is not None

    def enter(
        self, region: int, *, forgive: bool, intended: int | None = None, collected: float = 0.0
    ) -> None:
        """Count a visit. A violation stands, unless `forgive` and the mission can go on here."""
        plan, is_allowed = self.plan, self.allows(region)
        word = plan.alphabet.leading_to(self.passed, region)
        self.put_in(region)
        if self.violation is not None and not forgive:
            return
        if not is_allowed:
            self._violate([*word, plan.letter(region)], region)
            return
        self.violation, self.passed = None, []
        for letter in word:
            self.read(letter)
        if self.progress is None:
            since_survey = Stretch(0.0 - (self._since_survey or 0.0))
            self.progress = Progress(region, states=self._states, since_survey=since_survey)
            self.progress.follow_nearest(plan, self._states)
        else:
            self.progress.visit(plan, region, intended=intended, collected=collected, word=word)
        self.read(plan.letter(region))

    def cross(self, place: int) -> None:
        """The robot has passed into a place on its way, which is no visit to a region."""
        letter, self.place = self.plan.alphabet.crossing(self.labels, place), place
        if letter is not None:
            self.pass_letter(letter, place)

    def pass_letter(self, letter: int, place: int) -> None:
        self.labels = self.plan.alphabet.letters[letter]
        if self.violation is None and self._can_cross(letter, self._states):
            self.passed.append(letter)
        else:
            self._violate([*self.passed, letter], place)

    def put_in(self, region: int) -> None:
        """Take the robot to be in this region, without reading it."""
        self.region = self.place = region
        self.labels = self.plan.alphabet.labels_at(region)

    def read(self, letter: int) -> None:
        self.history_before = list(self.history.letters)
        self._states = self.plan.automaton.after(self._states, letter)
        self._part_states = self.parts.after(self._part_states, letter)
        self.history.add(letter, (self._states, self._part_states))

    def approach_goal(self, distance: float) -> None:
        """A survey lasts until the robot is nearest the goal point, where moves are timed from."""
        progress, plan = self.progress, self.plan
        if plan.deadline and progress and distance < self._nearest_to_goal - _NEARER:
            self._nearest_to_goal = distance
            if self.violation is None and plan.is_surveyed(self.region):
                progress.since_survey.began = progress.time

    def await_arrival(self) -> None:
        """The robot is on its way into its region. One that is merely found there is not."""
        self._nearest_to_goal = math.inf

    def _after_region(self, as_steered: bool) -> frozenset[int]:
        if not as_steered or self.progress is None or self.violation is not None:
            return self._states
        followed = self.progress.followed_states(self.plan)
        # A crossing can end the state that was followed. Then any that the path allows must do.
        is_lost = self.passed and self.plan.viable_states.isdisjoint(
            self.plan.automaton.after_word(self.passed, followed)
        )
        return self._states if is_lost else followed

    def _can_cross(self, letter: int | None, after_region: frozenset[int]) -> bool:
        if letter is None:
            return True
        states = self.plan.automaton.after_word([*self.passed, letter], after_region)
        return not self.plan.viable_states.isdisjoint(states)

    def _violate(self, word: Sequence[int], place: int) -> None:
        if self.violation is None:
            self.violation = self.parts.explain([*self.history.letters, *word], place)
