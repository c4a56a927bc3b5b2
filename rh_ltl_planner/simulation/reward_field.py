"""The rewards of the paper's case study."""

import math
import random
from collections.abc import Iterable

# A region unseen for longer has forgotten its past: about ten rewards have come and gone.
_MEMORY_SECONDS = 240


class RewardField:
    """Each second every reward drops by 1, and a region at 0 draws a new one.

    A region is brought up to date only when it is looked at, so the map's size costs nothing.
    """

    def __init__(self, seed: int, *, is_empty: bool = False) -> None:
        self._chance = random.Random(f"rewards {seed}")
        self._is_empty = is_empty
        self._known: dict[int, tuple[int, int]] = {}  # region -> second, value

    def sense(self, regions: Iterable[int], time: float) -> dict[int, float]:
        return {region: float(self._value(region, _second(time))) for region in regions}

    def collect(self, region: int, time: float) -> float:
        value = self._value(region, _second(time))
        self._known[region] = (_second(time), 0)
        return float(value)

    def _value(self, region: int, now: int) -> int:
        if self._is_empty:
            return 0
        second, value = self._known.get(region) or (0, self._draw())
        if now - second > _MEMORY_SECONDS:
            second, value = now - _MEMORY_SECONDS, self._draw()
        while second + max(value, 1) <= now:
            second, value = second + max(value, 1), self._draw()
        value -= max(now - second, 0)
        self._known[region] = (now, value)
        return value

    def _draw(self) -> int:
        low, high = (0, 15) if self._chance.random() < 0.5 else (16, 60)
        return self._chance.randint(low, high)


def _second(time: float) -> int:
    return math.floor(time + 1e-6)
