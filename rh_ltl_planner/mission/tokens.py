"""Splits a formula's text into operators and names, knowing the map's names.

Spot's parser would read `F Gate` as `F G ate`, so Spot is only given text rebuilt from the tokens.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import Enum, auto
from itertools import islice

from rh_ltl_planner import limits
from rh_ltl_planner.errors import InputError, LimitError, quoted, suggestion


class Kind(Enum):
    NAME = auto()
    CONSTANT = auto()
    UNARY = auto()
    BINARY = auto()
    OPEN = auto()
    CLOSE = auto()


@dataclass(frozen=True)
class Token:
    kind: Kind
    value: str
    """A name, or an operator as Spot spells it."""
    start: int
    end: int


def _table(kind: Kind, spellings: dict[str, str]) -> dict[str, tuple[Kind, str]]:
    return {typed: (kind, value) for value, ways in spellings.items() for typed in ways.split()}


_SYMBOLS = {
    **_table(Kind.OPEN, {"(": "("}),
    **_table(Kind.CLOSE, {")": ")"}),
    **_table(Kind.CONSTANT, {"1": "⊤", "0": "⊥"}),
    **_table(Kind.UNARY, {"!": "! ~ ¬", "G": "[] □ ⬜ ◻ ☐", "F": "<> ◇ ◊ ♢ ⋄", "X": "○ ◯ ⃝"}),
    **_table(
        Kind.BINARY,
        {
            "&": "& && /\\ ∧ ⋀",
            "|": "| || \\/ ∨ ⋁",
            "->": "-> --> => → ⇒ ⟶ ⟹",
            "<->": "<-> <--> <=> ↔ ⇔ ⟷ ⟺",
            "xor": "^ ⊕",
        },
    ),
}
_BINARY_WORDS = _table(
    Kind.BINARY,
    {"U": "U until", "W": "W", "R": "R V", "M": "M", "xor": "xor", "&": "and", "|": "or"}
    | {"->": "implies"},
)
_OPERAND_WORDS = {
    **_table(Kind.UNARY, {"!": "not", "G": "always", "F": "eventually", "X": "next"}),
    **_table(Kind.CONSTANT, {"1": "1 true True TRUE", "0": "0 false False FALSE"}),
}
KEYWORDS = _BINARY_WORDS.keys() | _OPERAND_WORDS.keys()
_SYMBOL = "|".join(re.escape(symbol) for symbol in sorted(_SYMBOLS, key=len, reverse=True))
_NOT_IN_WORDS = re.escape("".join(set("".join(_SYMBOLS))) + "\"'“”„‘’,;{}")
_PIECE = re.compile(
    r"(?P<bounded>(?:X\[[0-9]{1,4}\]|[FG]\[[0-9]{1,4}(?::|\.\.)[0-9]{1,4}\]))"
    r"""|(?P<quoted>"(?:[^"\\]|\\.)*"|'[^']*'|[“„][^“”]*[“”]|‘[^’]*’)"""
    rf"|(?P<symbol>{_SYMBOL})"
    rf"|(?P<word>[^\s{_NOT_IN_WORDS}]+(?:-[^\s{_NOT_IN_WORDS}]+)*)"
    r"|(?P<stray>\S)"
)
_LARGEST_BOUND = 254
_JOIN = "Join the formulas with &, each in brackets: (G F a) & (G F b)"
_NO_COMMENTS = "A formula cannot hold a comment: put it above the key"
_BRACKETS = "Group with ( and ), and give the formula alone, with no 'ltl name { }' round it"
_STRAY_CURES = {
    "/": "In double quotes YAML drops a backslash: use single quotes, or & and |",
    "=": "A label is true or false by itself: write a or !a, and -> for 'implies'",
    "-": "Write ! for 'not' and -> for 'implies', and join several formulas with &",
    **dict.fromkeys(",;", _JOIN),
    **dict.fromkeys("{}[]", _BRACKETS),
}
_INVISIBLE = str.maketrans(dict.fromkeys("\u200b\u2060\ufe0e\ufe0f\ufeff", " "))


def operator_of(word: str) -> tuple[Kind, str]:
    """The kind of a word, and Spot's spelling of it. Anything that is no operator is a name."""
    if word and not word.strip("GFX"):
        return Kind.UNARY, " ".join(word)
    return (_SYMBOLS | _BINARY_WORDS | _OPERAND_WORDS).get(word, (Kind.NAME, word))


def error_at(text: str, position: int, cause: str) -> InputError:
    """An error that shows the formula with a caret under `position`."""
    first = max(0, position - 60)
    shown = "".join(c if c.isprintable() else " " for c in text[first : position + 40])
    return InputError(f"column {position + 1}: {cause}\n  {shown}\n  {' ' * (position - first)}^")


def tokenize(text: str, names: Collection[str]) -> list[Token]:
    """The tokens of a well-formed formula whose propositions are all in `names`."""
    if len(text) > limits.FORMULA_CHARACTERS:
        raise LimitError(f"the formula is over the limit of {limits.FORMULA_CHARACTERS} characters")
    pieces = list(_PIECE.finditer(text.translate(_INVISIBLE)))
    tokens: list[Token] = []
    opened: list[Token] = []
    wants_operand = True
    for index, piece in enumerate(pieces):
        following = pieces[index + 1 : index + 3]
        for token in _read_piece(text, piece, following, wants_operand, names):
            if wants_operand == (token.kind in (Kind.BINARY, Kind.CLOSE)):
                raise _misplaced(text, piece, wants_operand)
            if token.kind is Kind.OPEN:
                opened.append(token)
            elif token.kind is Kind.CLOSE:
                if not opened:
                    raise error_at(text, token.start, "this ')' closes nothing")
                opened.pop()
            if len(opened) > limits.FORMULA_DEPTH:
                raise LimitError(f"the brackets are over the limit of {limits.FORMULA_DEPTH} deep")
            wants_operand = token.kind in (Kind.UNARY, Kind.BINARY, Kind.OPEN)
            tokens.append(token)
    if wants_operand:
        raise error_at(text, len(text), "the formula ends where a label should come")
    if opened:
        raise error_at(text, opened[-1].start, "this '(' is never closed")
    return tokens


def _misplaced(text: str, piece: re.Match[str], wants_operand: bool) -> InputError:
    found = quoted(piece[0])
    if wants_operand:
        return error_at(text, piece.start(), f"expected a label here, but found {found}")
    cause = f"expected an operator such as &, | or U here, but found {found}"
    before = text[: piece.start()]
    if piece[0].startswith("#"):
        cause += f". {_NO_COMMENTS}"
    elif "\n" in before[len(before.rstrip()) :]:
        cause += f". A new line does not start a new formula. {_JOIN}"
    elif operator_of(_plain(piece[0]))[0] in (Kind.UNARY, Kind.OPEN):
        cause += f". Does a second formula start here? {_JOIN}"
    return error_at(text, piece.start(), cause)


def _read_piece(
    text: str,
    piece: re.Match[str],
    following: list[re.Match[str]],
    wants_operand: bool,
    names: Collection[str],
) -> Iterator[Token]:
    typed, (start, end) = piece[0], piece.span()
    if piece.lastgroup == "symbol":
        yield Token(*_SYMBOLS[typed], start, end)
    elif piece.lastgroup == "bounded":
        if max(map(int, re.findall("[0-9]+", typed))) > _LARGEST_BOUND:
            raise error_at(text, start, f"a bound is over Spot's limit of {_LARGEST_BOUND}")
        yield Token(Kind.UNARY, typed, start, end)
    elif piece.lastgroup == "stray":
        unclosed = typed in "\"'“„‘"
        cause = "this quote is never closed" if unclosed else f"{typed!r} is not an operator"
        if typed in _STRAY_CURES:
            cause += f". {_STRAY_CURES[typed]}"
        raise error_at(text, start, cause)
    elif not wants_operand:
        if _plain(typed) not in _BINARY_WORDS:
            raise _misplaced(text, piece, wants_operand)
        yield Token(*_BINARY_WORDS[_plain(typed)], start, end)
    elif piece.lastgroup == "quoted":
        name = re.sub(r"\\(.)", r"\1", typed[1:-1]) if typed[0] == '"' else typed[1:-1]
        if name not in names:
            raise _unknown(text, start, name, names)
        yield Token(Kind.NAME, name, start, end)
    else:
        yield from _read_operand_word(text, piece, following, names)


def _read_operand_word(
    text: str, piece: re.Match[str], following: list[re.Match[str]], names: Collection[str]
) -> Iterator[Token]:
    word, (start, end) = piece[0], piece.span()
    plain = _plain(word)
    letters = len(plain) - len(plain.lstrip("GFX"))
    is_unary = letters == len(plain) or plain in ("not", "always", "eventually", "next")
    # A map may have a label `F`: it is the operator only where an operand follows.
    if word in names and not (is_unary and _starts_operand(following, names)):
        yield Token(Kind.NAME, word, start, end)
    elif plain in ("0", "1") and any(name.isdigit() for name in _some(names)):
        raise _unknown(text, start, word, names)
    elif plain in _OPERAND_WORDS:
        yield Token(*_OPERAND_WORDS[plain], start, end)
    elif is_unary:
        yield from (Token(Kind.UNARY, letter, start, end) for letter in plain)
    elif cut := _glued_operators(word, letters, names):
        yield from (Token(Kind.UNARY, plain[i], start + i, start + i + 1) for i in range(cut))
        yield Token(Kind.NAME, word[cut:], start + cut, end)
    elif plain in _BINARY_WORDS:
        raise _misplaced(text, piece, wants_operand=True)
    else:
        raise _unknown(text, start, word, names)


def _glued_operators(word: str, letters: int, names: Collection[str]) -> int:
    """How many leading letters of a word such as `GFa` are operators, as Spot's syntax allows.

    It is 0 if the word may be a mistyped name.
    """
    cut = next((cut for cut in range(1, letters + 1) if word[cut:] in names), 0)
    alike = (name for name in _some(names) if cut and name[0].lower() == word[0].lower())
    return 0 if any(_is_near(word.lower(), name.lower()) for name in alike) else cut


def _is_near(word: str, name: str) -> bool:
    if len(word) == len(name) and sum(a != b for a, b in zip(word, name, strict=True)) <= 1:
        return True
    return SequenceMatcher(a=word, b=name).ratio() >= 0.75


def _some(names: Collection[str]) -> Iterator[str]:
    """The first 5000 names, labels before regions, so that searching a large map stays quick."""
    return islice(names, 5000)


def _starts_operand(pieces: list[re.Match[str]], names: Collection[str]) -> bool:
    if not pieces:
        return False
    typed = pieces[0][0]
    if pieces[0].lastgroup == "symbol":
        return _SYMBOLS[typed][0] not in (Kind.BINARY, Kind.CLOSE)
    if _plain(typed) in _BINARY_WORDS:
        return typed in names and not _starts_operand(pieces[1:], names)
    return True


def _plain(word: str) -> str:
    """The word in plain letters, as operators pasted from a paper may be bold or script."""
    return unicodedata.normalize("NFKC", word)


def _unknown(text: str, position: int, name: str, names: Collection[str]) -> InputError:
    spaced = [known for known in names if " " in known and text.startswith(known, position)]
    if spaced:
        advice = f'A name with a space needs quotes: "{spaced[0]}".'
    elif name.startswith("#"):
        advice = f"{_NO_COMMENTS}."
    elif name in ("ltl", "LTLSPEC"):
        advice = "Give the formula alone, without the words that Spin or NuSMV put round it."
    elif re.fullmatch("([AE][GFX])+", name):
        advice = "If this is CTL, leave out each A and E: a mission is LTL."
    else:
        advice = suggestion(name, _some(names))
    return error_at(text, position, f"the map has no label or region {quoted(name)}. {advice}")
