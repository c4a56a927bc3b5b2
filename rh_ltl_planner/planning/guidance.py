"""What each live move from the present state does for the subgoal."""

from dataclasses import dataclass

from rh_ltl_planner.planning.plan import Plan
from rh_ltl_planner.planning.progress import Progress


@dataclass(frozen=True)
class Lead:
    """A live move in the product."""

    state: int
    duration: float
    is_progress: bool
    way: float
    """The least time to the subgoal by this move."""
    stage: float = 0
    """With a deadline: how many surveys must come first. It counts before `way`."""
    is_in_time: bool = True

    def way_round(self, plan: Plan) -> float:
        """The least time to the end of a lap that goes on beyond this move."""
        distances = plan.indicators.distance_via_accepting
        onward = plan.product.moves_from(self.state)
        return self.duration + float(min(time + distances[state] for state, time in onward))


def leads_from(plan: Plan, progress: Progress) -> list[Lead]:
    """By the paper's indicators, in the order of the product's moves."""
    indicators = plan.indicators
    here = plan.product.state(progress.region, progress.state)
    if progress.subgoal == "surveillance":
        shortens, distances = indicators.shortens_survey, indicators.distance_to_survey
    else:
        shortens, distances = indicators.shortens_mission, indicators.distance_via_accepting
    return [
        Lead(state, duration, shortens(here, state), duration + float(distances[state]))
        for state, duration in plan.product.moves_from(here)
        if indicators.live[state]
    ]
