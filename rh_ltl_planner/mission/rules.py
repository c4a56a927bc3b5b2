"""Missions without LTL: each rule as a formula. A place is a name, or a condition in brackets.

No rule uses X, so each means the same for a zone of one region or of many.
"""

from collections.abc import Sequence
from itertools import pairwise


def patrol(places: Sequence[str]) -> str:
    return " & ".join(f"G F {place}" for place in places)


def visit(places: Sequence[str]) -> str:
    return " & ".join(f"F {place}" for place in places)


def avoid(places: Sequence[str]) -> str:
    return " & ".join(f"G !{place}" for place in places)


def alternate(places: Sequence[str]) -> str:
    """Visit the places in turn: after leaving one, enter none of them before the next listed."""
    turns = []
    for place, following in zip(places, [*places[1:], places[0]], strict=True):
        others = " & ".join(f"!{other}" for other in places if other != following)
        elsewhere = f"({others})" if len(places) > 2 else others
        turns.append(f"G({place} -> ({place} U ({elsewhere} U {following})))")
    return " & ".join([patrol(places[:1]), *turns])


def in_order(places: Sequence[str]) -> str:
    """Visit the places in this order, and enter none before its first turn in the list."""
    sequence = f"F {places[-1]}"
    for place in reversed(places[:-1]):
        sequence = f"F({place} & {sequence})"
    firsts = list(dict.fromkeys(places))
    not_early = [f"(!{later} U {sooner})" for sooner, later in pairwise(firsts)]
    return " & ".join([sequence, *not_early])


def avoid_until(avoided: str, key: str) -> str:
    return f"!{avoided} U {key}"


def whenever(trigger: str, response: str) -> str:
    return f"G({trigger} -> F {response})"
