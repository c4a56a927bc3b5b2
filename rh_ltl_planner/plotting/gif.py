"""Encodes a GIF a frame at a time. Pillow's own writer would hold every frame in memory."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image

Pixels = NDArray[np.uint8]
"""Rows, columns and RGBA, all opaque."""

_UNCHANGED = 255
_KEEP_FRAME = 1  # The disposal method that leaves a frame under the next.
_LOOP_FOR_EVER = b"!\xff\x0bNETSCAPE2.0\x03\x01\0\0\0"  # Pillow 9.0 leaves it out of a header.


def encode_gif(frames: Iterable[tuple[Pixels, int]]) -> bytes:
    """A GIF that loops for ever. Each frame is (pixels, milliseconds shown); all are one size."""
    parts: list[bytes] = []
    before = None
    for pixels, duration in frames:
        now = pixels.view(np.uint32)[..., 0].copy()
        changed = np.ones(now.shape, dtype=bool) if before is None else now != before
        if not changed.any():
            changed[0, 0] = True
        patch, corner = _patch(pixels, changed)
        if before is None:
            parts += GifImagePlugin.getheader(patch.copy(), info={"duration": duration})[0]
            parts.append(_LOOP_FOR_EVER)
        parts += GifImagePlugin.getdata(
            patch,
            corner,
            duration=duration,
            disposal=_KEEP_FRAME,
            transparency=_UNCHANGED,
            include_color_table=True,
        )
        before = now
    return b"".join([*parts, b";"])


def _patch(pixels: Pixels, changed: NDArray[np.bool_]) -> tuple[Image.Image, tuple[int, int]]:
    """An image of the changed pixels, with its own palette, and where its top left corner is."""
    rows, columns = np.divmod(np.flatnonzero(changed), changed.shape[1])
    colours = Image.fromarray(pixels[rows, columns, :3][None]).quantize(_UNCHANGED)
    top, left = int(rows[0]), int(columns.min())
    entries = np.full((rows[-1] - top + 1, columns.max() - left + 1), _UNCHANGED, dtype=np.uint8)
    entries[rows - top, columns - left] = np.asarray(colours)[0]
    patch = Image.fromarray(entries)
    patch.putpalette(bytes(colours.getpalette() or ()).ljust(3 * 256, b"\0"))
    return patch, (left, top)
