"""How long edges take, by the metadata that nav2_route's plugins read."""

from collections.abc import Sequence

import numpy as np

from rh_ltl_planner.maps.route_graph.geojson import Edge
from rh_ltl_planner.maps.transition_system import Floats


def edge_times(edges: Sequence[Edge], lengths: Floats, speed: float) -> Floats:
    """Each edge's time in seconds, or 0 if it has neither a length nor a measured time."""
    percent, absolute, measured = (
        np.array([_amount(edge, key) for edge in edges])
        for key in ("speed_limit", "abs_speed_limit", "abs_time_taken")
    )
    is_fraction = percent <= 1
    for first in np.flatnonzero(is_fraction)[:1]:
        _warn_of_fraction(edges[first], percent[first], int(is_fraction.sum()) - 1)
    shares = np.where(is_fraction, percent, percent / 100)
    speeds = np.fmin(speed * np.fmin(shares, 1), absolute)
    return np.where(np.isnan(measured), lengths / speeds, measured)


def _amount(edge: Edge, key: str) -> float:
    """The edge's metadata value for `key`, or NaN if unset. In Nav2, 0 or less also means unset."""
    value = edge.metadata.get(key)
    if value is None or value.content is None or value.number() <= 0:
        return np.nan
    return value.positive()


def _warn_of_fraction(edge: Edge, share: float, others: int) -> None:
    edge.metadata["speed_limit"].warn(
        f"{share:g} is read as {100 * share:g}% of the speed, but Nav2's AdjustSpeedLimit would "
        f"slow the robot to {share:g}%. Write {100 * share:g}."
        + (f" {others:,} more edges have a limit of 1 or less." if others else "")
    )
