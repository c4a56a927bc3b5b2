"""The colours of labels, for pictures and for RViz. It needs no matplotlib."""

import colorsys
from collections.abc import Iterable

Colour = tuple[float, float, float]
"""Red, green and blue, from 0 to 1."""

# The first seven are Okabe and Ito's. Each later colour is the one that differs most from those
# before it and from the floor and walls, in the worst of normal, protan, deutan and tritan vision.
_DISTINCT = (
    *("56B4E9", "009E73", "E69F00", "CC79A7", "F0E442", "D55E00", "0072B2", "884411"),
    *("99DDFF", "9977EE", "445577", "DDBB88", "CCEEBB", "AA5544", "886688", "AA1155"),
    *("6633AA", "55CCEE", "7766DD", "EE7733", "77AA66", "CCDD77", "8899FF", "AA77CC"),
)
_GOLDEN_TURN = 0.381966


def label_colours(labels: Iterable[str]) -> dict[str, Colour]:
    """A colour for each label, in sorted order: the same labels always get the same colours."""
    return {label: _colour(number) for number, label in enumerate(sorted(set(labels)))}


def _colour(number: int) -> Colour:
    if number < len(_DISTINCT):
        red, green, blue = bytes.fromhex(_DISTINCT[number])
        return red / 255, green / 255, blue / 255
    return colorsys.hls_to_rgb(number * _GOLDEN_TURN % 1, 0.4 + 0.17 * (number % 3), 0.6)
