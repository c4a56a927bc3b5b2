"""Sums of real weights differ by rounding, so they are compared with a tolerance."""

from typing import Any

RELATIVE = 1e-9


def at_most(value: Any, limit: Any) -> Any:
    """For numbers or arrays; `limit` is not negative."""
    return value <= stretched(limit)


def stretched(limit: Any) -> Any:
    return limit * (1 + RELATIVE)
