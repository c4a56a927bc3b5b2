"""Recognises a formula in prefix notation, so that its error can give the usual form."""

import re
from collections.abc import Collection

from rh_ltl_planner.mission.tokens import Kind, operator_of

# The letters of LBT's syntax, which ltl2dstar uses too.
_LBT = {"i": "->", "e": "<->"}
_LBT_CONSTANTS = {"t": "true", "f": "false"}
_WORD = re.compile(r'"[^"]*"|<?[-=]+>|&+|\|+|[!~]|\[\]|<>|[^\s(),&|!~]+')
_LONGEST = 2000


def as_infix(text: str, names: Collection[str]) -> str | None:
    """None unless all of `text` is one formula in prefix notation, with a binary operator."""
    if len(text) > _LONGEST:
        return None
    operands: list[str] = []
    has_binary = False
    for word in reversed(_WORD.findall(text)):
        kind, operator = (Kind.BINARY, _LBT[word]) if word in _LBT else operator_of(word)
        if word.strip('"') in names or kind is Kind.CONSTANT:
            operands.append(word)
        elif word in _LBT_CONSTANTS:
            operands.append(_LBT_CONSTANTS[word])
        elif kind is Kind.UNARY and operands:
            operands.append(f"{operator} {operands.pop()}".replace("! ", "!"))
        elif kind is Kind.BINARY and len(operands) > 1:
            operands.append(f"({operands.pop()} {operator} {operands.pop()})")
            has_binary = True
        else:
            return None
    if len(operands) != 1 or not has_binary:
        return None
    return operands[0][1:-1] if operands[0].startswith("(") else operands[0]
