"""What the attraction step maximises: a pot, a pref, and the settings that they read."""

from dataclasses import dataclass

from rh_ltl_planner.maps.transition_system import MoveScale
from rh_ltl_planner.planning.potentials.pots import POTS, Pot
from rh_ltl_planner.planning.preferences import PREFS, Pref
from rh_ltl_planner.planning.settings import PlannerSettings, ResolvedSettings, resolve


@dataclass(frozen=True)
class Objective:
    settings: ResolvedSettings
    pot: Pot
    pref: Pref


def objective_of(
    settings: PlannerSettings, scale: MoveScale, deadline: float | None = None
) -> Objective:
    """Raises InputError for a setting that does not suit the map, or an unknown name."""
    resolved = resolve(settings, scale, deadline)
    return Objective(resolved, POTS.find(settings.pot), PREFS.find(settings.pref))
