"""Modes, such as empty or loaded. One value of each holds at a time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from rh_ltl_planner.errors import InputError, quoted, suggestion

FIRST_MODES = 0
"""The combination at the start: the first value of every mode."""


@dataclass(frozen=True, eq=False)
class Modes:
    """Elsewhere, `modes` is the number of one of the `combinations`."""

    values: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By the mode's name. No two modes share a value."""

    @cached_property
    def combinations(self) -> list[frozenset[str]]:
        return list(map(frozenset, product(*self.values.values())))

    @cached_property
    def mode_of(self) -> dict[str, str]:
        """For each value."""
        return {value: mode for mode, values in self.values.items() for value in values}

    def by_name(self, modes: int) -> dict[str, str]:
        holding = {self.mode_of[value]: value for value in self.combinations[modes]}
        return {mode: holding[mode] for mode in self.values}

    def changed(self, modes: int, values: Iterable[str]) -> int:
        """The combination once these values hold. Names that are no values are passed over."""
        holding = self.by_name(modes) | {self.mode_of[v]: v for v in values if v in self.mode_of}
        return self.combinations.index(frozenset(holding.values()))

    def corrected(self, modes: int, value: str) -> int:
        """For a value that a user has typed. Raises InputError if no mode has it."""
        if value not in self.mode_of:
            cause = f"no mode has the value {quoted(value)}"
            raise InputError(f"{cause}. {suggestion(value, self.mode_of)}")
        return self.changed(modes, [value])
