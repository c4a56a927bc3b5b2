"""How far the mission has come along the path that the robot really took."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from rh_ltl_planner.mission.automaton import INITIAL
from rh_ltl_planner.planning.offline.plan import Plan

Subgoal = Literal["surveillance", "mission"]
MOST_CROSSED = 10_000


@dataclass
class Stretch:
    """A stretch of the run that began at a survey, or at the start."""

    began: float = 0.0
    collected: float = 0.0


@dataclass
class Leg:
    """The run since the last survey, as the deadline layer remembers it."""

    map_time: float = 0.0
    """What the map says that its moves take."""
    slack: float = math.inf
    """The seconds that were left over when it began, given the way that the mission needs."""
    starting_rank: tuple[float, float] | None = None
    """How far the robot was from acceptance when it began. See `DeadlineGuide.rank`."""
    puts_formula_first: bool = False
    """The robot has turned back in vain, so it now goes by `map_time` and not by the clock."""

    def excuse(self) -> None:
        """Something was in the way, so turning back does not show that the robot is too slow."""
        self.starting_rank, self.puts_formula_first = None, False


@dataclass
class Progress:
    """The run prefix, in constant memory. Times are seconds since the mission began."""

    region: int
    state: int = INITIAL
    """The automaton state that the planner follows. It has yet to read `region`."""
    states: frozenset[int] = frozenset({INITIAL})
    """Every automaton state that the path allows."""
    subgoal: Subgoal = "surveillance"
    time: float = 0.0
    steps: int = 0
    surveys: int = 0
    since_survey: Stretch = field(default_factory=Stretch)
    since_subgoal: Stretch = field(default_factory=Stretch)
    """Since the survey that began the mission subgoal: the paper's projection ᾱ."""
    crossed: list[int] = field(default_factory=list)
    """The regions between the last decision's and `region`."""
    has_decided_here: bool = True
    leg: Leg = field(default_factory=Leg)

    @property
    def stretch(self) -> Stretch:
        """The stretch that the preference function sees."""
        return self.since_survey if self.subgoal == "surveillance" else self.since_subgoal

    @property
    def clock(self) -> float:
        return self.time - self.stretch.began

    @property
    def time_since_survey(self) -> float:
        return self.time - self.since_survey.began

    def next_states(self, plan: Plan) -> frozenset[int]:
        """The automaton's states once it has read the present region."""
        return plan.automaton.after(self.states, plan.letter(self.region))

    def unrecorded(self) -> list[int]:
        """The regions visited that no decision has recorded yet. Of very many, only the latest."""
        is_recorded = self.has_decided_here and self.steps > 0
        return self.crossed if is_recorded else [*self.crossed[-MOST_CROSSED:], self.region]

    def followed_states(self, plan: Plan) -> frozenset[int]:
        """Those of `next_states` that come from the one state that the planner follows."""
        return plan.automaton.after([self.state], plan.letter(self.region))

    def count_step(self, duration: float) -> None:
        """A decision has been made and recorded here, for a move of this time on the map."""
        self.steps, self.crossed, self.has_decided_here = self.steps + 1, [], True
        self.leg.map_time += duration

    def visit(
        self,
        plan: Plan,
        region: int,
        *,
        intended: int | None = None,
        collected: float = 0.0,
        word: Sequence[int] | None = None,
    ) -> None:
        """Move on to a region where one of `next_states` is live, at the present `time`.

        `intended` is the automaton state that the last decision chose. `word` is the crossing
        letters that were read on the way, if they are known better than the map gives them.
        """
        if word is None:
            word = plan.alphabet.word(self.region, region)
        followed = plan.automaton.after_word(word, self.followed_states(plan))
        self.states = plan.automaton.after_word(word, self.next_states(plan))
        self.crossed = self.unrecorded()
        self.region, self.has_decided_here = region, False
        if intended in followed and plan.is_live(region, intended):
            self.state = intended
        else:
            self.follow_nearest(plan, plan.live_among(region, followed) or self.states)
        self.since_survey.collected += collected
        self.since_subgoal.collected += collected
        self._switch_subgoal(plan)

    def follow_nearest(self, plan: Plan, states: frozenset[int]) -> None:
        """Follow the one of `states` that is nearest to acceptance."""
        distances = plan.indicators.distance_via_accepting
        self.state = min(states, key=lambda s: (distances[plan.product.state(self.region, s)], s))

    def _switch_subgoal(self, plan: Plan) -> None:
        """Algorithm 2, lines 12-17."""
        if plan.is_surveyed(self.region):
            self.surveys += 1
            self.since_survey = Stretch(self.time)
            self.leg.map_time, self.leg.slack = 0.0, math.inf
            if self.subgoal == "surveillance":
                self.subgoal, self.since_subgoal = "mission", Stretch(self.time)
        if self.subgoal == "mission" and plan.automaton.accepting[self.state]:
            self.subgoal, self.leg = "surveillance", Leg()
