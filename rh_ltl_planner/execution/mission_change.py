"""A mission that is set while the robot runs. It is prepared in the background."""

from concurrent.futures import Future
from functools import partial

from rh_ltl_planner.errors import PlannerError
from rh_ltl_planner.execution.background import Background
from rh_ltl_planner.execution.monitoring.violations import ViolationExplainer
from rh_ltl_planner.maps.transition_system import TransitionSystem
from rh_ltl_planner.mission.formula import Mission
from rh_ltl_planner.planning.diagnosis.feasibility import start_region
from rh_ltl_planner.planning.offline.plan import make_plan


class MissionChange:
    def __init__(
        self, system: TransitionSystem, mission: Mission, start: int | None, background: Background
    ) -> None:
        self._prepared: Future[ViolationExplainer] = background(
            partial(_prepare, system, mission, start)
        )

    @property
    def is_ready(self) -> bool:
        return self._prepared.done()

    def result(self) -> ViolationExplainer:
        """Raises PlannerError, with the cause, if the mission must be refused."""
        try:
            return self._prepared.result()
        except MemoryError:
            raise PlannerError("it needs too much memory") from None


def _prepare(system: TransitionSystem, mission: Mission, start: int | None) -> ViolationExplainer:
    plan = make_plan(system, mission, start)
    start_region(plan, start)
    return ViolationExplainer(plan)
