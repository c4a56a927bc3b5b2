"""Saved progress that an earlier release wrote, brought up to date."""

from typing import Any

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
