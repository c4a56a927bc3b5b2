"""JSON files as trees of `Value`, so that they get the same checks as YAML files."""

import json
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rh_ltl_planner import limits
from rh_ltl_planner.errors import InputError, LimitError
from rh_ltl_planner.reading.text import read_text
from rh_ltl_planner.reading.value import Source, Value


class _JsonValue(Value):
    """Errors name its key but no line number, as programs often write JSON on one line."""

    __slots__ = ()

    def place(self, row: int | None = None) -> str:
        return f"{self.source.path}: {self.key}" if self.key else str(self.source.path)


def read_json(path: Path, warnings: list[str], prune: Callable[[dict], dict]) -> Value:
    """The file as a tree of values. Numbers stay text until a caller asks for a number.

    `prune` is called on each JSON object, and may drop the keys that are not needed.
    """
    text = read_text(path, warnings)
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    # Every value but the first follows a comma or an opening bracket. Counting those refuses a huge
    # file before parsing uses the memory.
    if sum(map(text.count, ",[{")) > limits.YAML_VALUES:
        raise LimitError(f"{path}: the file is over the limit of {limits.YAML_VALUES:,} values")
    try:
        parsed = json.loads(
            text, object_hook=prune, parse_float=str, parse_int=str, parse_constant=str
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}:{error.lineno}: not valid JSON at column {error.colno}: "
            f"{error.msg.removesuffix(' at')}. Check the commas, brackets and quotes."
        ) from None
    except RecursionError:
        raise _too_deep(path) from None
    return _value(parsed, Source(path, warnings), "", 0)


def _value(parsed: Any, source: Source, key: str, depth: int) -> Value:
    if depth > limits.YAML_DEPTH:
        raise _too_deep(source.path)
    if isinstance(parsed, str):
        parsed = unicodedata.normalize("NFC", parsed)
    elif isinstance(parsed, bool):
        parsed = str(parsed).lower()
    elif isinstance(parsed, list):
        parsed = [_value(item, source, f"{key}[{at}]", depth + 1) for at, item in enumerate(parsed)]
    elif isinstance(parsed, dict):
        parsed = {
            name: _value(item, source, _key_of(name, key), depth + 1)
            for name, item in parsed.items()
        }
    return _JsonValue(parsed, source, key, 0)


def _key_of(name: str, parent: str) -> str:
    shown = name if name.isprintable() and len(name) <= 60 else "..."
    # Limit the key's length, as each of a million values may hold a copy of it.
    return f"{parent[:120]}.{shown}" if parent else shown


def _too_deep(path: Path) -> LimitError:
    return LimitError(f"{path}: the nesting is over the limit of {limits.YAML_DEPTH} levels")
