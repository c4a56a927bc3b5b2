"""Saved progress that an earlier release wrote, brought up to date."""

from typing import Any

from rh_ltl_planner.execution.monitoring.monitor import MissionMonitor

# The `building` example once wrote `alternate` as a formula with X. Both forms depend only on the
# last place visited, so a history of one is a history of the other.
_BUILDING_AS_A_FORMULA = [
    'G ! "lab"',
    'G ( "dock" -> X ( ! "dock" U "mailroom" ) )',
    'G ( "mailroom" -> X ( ! "mailroom" U "dock" ) )',
]
_BUILDING_AS_RULES = [
    'G ! "lab"',
    'G ( "dock" -> ( "dock" U ( ! "dock" U "mailroom" ) ) )',
    'G ( "mailroom" -> ( "mailroom" U ( ! "mailroom" U "dock" ) ) )',
    'G F "dock"',
]


def is_same_mission(saved: dict[str, Any], running: dict[str, Any]) -> bool:
    """Both are as `snapshot.identity` gives them."""
    if saved["parts"] == _BUILDING_AS_A_FORMULA and running["parts"] == _BUILDING_AS_RULES:
        return bool(saved["surveillance"] == running["surveillance"])
    return saved == running


def is_of_first_release(snapshot: dict[str, Any]) -> bool:
    """There a zone labelled every region that it overlapped, and held nowhere else."""
    return "passed" not in snapshot


def count_grazed_zones(monitor: MissionMonitor, region: int) -> None:
    """The visit to `region` counted as one to the zones that graze it, so let that stand.

    Such a zone is read as a step just before the region, unless that would break the mission.
    """
    plan = monitor.plan
    alphabet, own = plan.alphabet, plan.alphabet.labels_at(region)
    grazing = {zone for zone in alphabet.zones if region in plan.system.grazed.get(zone, ())}
    letter = alphabet.letter_like(own | grazing)
    is_live = plan.live_among(region, plan.automaton.after(monitor.states, letter))
    if alphabet.letters[letter] != own and is_live:
        monitor.read(letter)
