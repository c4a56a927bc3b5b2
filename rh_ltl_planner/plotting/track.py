"""A run, drawn over its map."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D

from rh_ltl_planner.maps.transition_system import Floats
from rh_ltl_planner.plotting.lettering import INK, legible
from rh_ltl_planner.tasks.modes import FIRST_MODES, Modes

MOST_BOLD_SEGMENTS = 8_000
MOST_SEGMENTS = 20_000
_LATTICE = 1500
_BAND_COLOURS = ("#a9d6f5", "#f7c6d9", "#cfe6a3", "#d9ccf2")

# The colours darken along the track, so lightness alone shows the order. The palest ones are left
# out, as they would not show on the white floor.
_ORDER_COLOURS = ListedColormap(colormaps["plasma"](np.linspace(0.86, 0.0, 128)))


def draw_track(axes: Axes, track: Floats) -> None:
    """The line through these finite positions, coloured by order, with its colour bar."""
    segments, order = visible_segments(track)
    is_sparse = len(segments) < MOST_BOLD_SEGMENTS
    if is_sparse:
        # A white edge keeps the line apart from a label of the same colour.
        ends = np.concatenate((segments[:, 0], track[-1:]))
        axes.plot(*ends.T, color="white", linewidth=3.0, solid_joinstyle="round", zorder=3.5)
    lines = LineCollection(
        list(segments),
        array=order,
        cmap=_ORDER_COLOURS,
        norm=Normalize(0, 1),
        linewidths=1.6 if is_sparse else 0.8,
        capstyle="round",
        zorder=4,
    )
    axes.add_collection(lines, autolim=False)
    # In inches, so that the bar suits a map of any shape.
    width, height = np.divide(axes.bbox.size, axes.figure.dpi)
    place = axes.inset_axes((1 + 0.22 / width, 0, 1.3 / width, 0.1 / height))
    bar = axes.figure.colorbar(lines, cax=place, orientation="horizontal")
    bar.set_ticks([0.1, 0.9], labels=["early", "late"])
    place.set_xlabel("path driven", fontsize=9, labelpad=1)
    place.tick_params(labelsize=8, length=0)
    for spine in place.spines.values():
        spine.set_visible(False)


def draw_modes(
    axes: Axes, track: Floats | None, in_modes: Sequence[int], modes: Modes
) -> list[Line2D]:
    """A band under the track where the modes are not those of the start. Returns the keys."""
    if track is None or not len(in_modes):
        return []
    segments, keys = np.stack((track[:-1], track[1:]), axis=1), []
    others = sorted(set(in_modes[1:]) - {FIRST_MODES})
    for number, (combination, colour) in enumerate(zip(others, _BAND_COLOURS, strict=False)):
        own = np.unique(segments[np.equal(in_modes[1:], combination)].round(2), axis=0)
        # Each is narrower than the one before, so that all show where they overlap.
        width = 9.0 + 4 * (min(len(others), len(_BAND_COLOURS)) - 1 - number)
        band = LineCollection(list(own), colors=colour, linewidths=width, capstyle="round")
        axes.add_collection(band, autolim=False).set_zorder(3.2)
        values = modes.combinations[combination] - modes.combinations[FIRST_MODES]
        label = legible(", ".join(sorted(values)))
        keys.append(Line2D([], [], color=colour, linewidth=7, label=label))
    return keys


def visible_segments(track: Floats) -> tuple[Floats, Floats]:
    """A track's segments, shape (n, 2, 2), and when each is driven, from 0 to 1.

    On a long track, segments that a later pass would paint over are left out.
    """
    order = np.linspace(0, 1, len(track))
    kept = np.flatnonzero(np.diff(track, axis=0).any(axis=1))
    if len(kept) > MOST_SEGMENTS:
        least, span = track.min(axis=0), np.ptp(track, axis=0).max()
        spots = np.round((track - least) / span * (_LATTICE - 1)).astype(np.int64)
        spot_numbers = spots[:, 0] * _LATTICE + spots[:, 1]
        ends = np.sort((spot_numbers[kept], spot_numbers[kept + 1]), axis=0)
        _, latest = np.unique((ends[0] * _LATTICE**2 + ends[1])[::-1], return_index=True)
        kept = np.sort(kept[::-1][latest])
    return np.stack((track[kept], track[kept + 1]), axis=1), order[kept]


_MARKS = {
    "start": ("o", 9, "white", INK, 1.8),
    "end": ("s", 7, INK, "white", 1.0),
    "survey": ("*", 12, "#ffd84d", INK, 0.7),
    "violation": ("X", 12, "#d7191c", "white", 1.0),
}


def draw_marks(axes: Axes, kind: str, points: Floats) -> Line2D:
    """Mark these positions as a `start`, `end`, `survey` or `violation`."""
    marker, size, face, edge, edge_width = _MARKS[kind]
    (marks,) = axes.plot(
        *np.unique(points, axis=0).T,
        linestyle="none",
        marker=marker,
        markersize=size,
        markerfacecolor=face,
        markeredgecolor=edge,
        markeredgewidth=edge_width,
        label=kind,
        clip_on=False,
        zorder=5 + list(_MARKS).index(kind),
    )
    return marks
