"""The package's exceptions, and the wording that their messages share."""

import difflib
from collections.abc import Iterable


class PlannerError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(PlannerError, ValueError):
    """A file, formula or setting is wrong. The message names the place and the cause."""


class LimitError(InputError):
    """The input is past one of the limits in `limits.py`."""


class SpotMissingError(InputError):
    """Spot is needed, and neither it nor a compiled answer is at hand."""


class MissionImpossibleError(PlannerError):
    """No run on this map satisfies the mission."""


def exit_status(error: PlannerError) -> int:
    """1 when the mission cannot be accomplished, 2 for bad input."""
    return 1 if isinstance(error, MissionImpossibleError) else 2


def quoted(text: str, longest: int = 60) -> str:
    """User text made fit for a message: quoted, short and free of control characters."""
    return repr(text if len(text) <= longest else text[: longest - 3] + "...")


def suggestion(name: str, choices: Iterable[str]) -> str:
    """A sentence that names the choices nearest to `name`, or the first few if none is near."""
    known = sorted(choices)
    by_folded = {choice.casefold(): choice for choice in known}
    near = difflib.get_close_matches(name[:100].casefold(), by_folded, n=3, cutoff=0.6)
    if near:
        return f"Did you mean {' or '.join(quoted(by_folded[match]) for match in near)}?"
    if not known:
        return "There are none to choose from."
    more = ", ..." if len(known) > 16 else "."
    return f"Choose from {', '.join(quoted(choice) for choice in known[:16])}{more}"
