"""`map.zones`."""

from collections.abc import Callable

from rh_ltl_planner import limits
from rh_ltl_planner.errors import LimitError
from rh_ltl_planner.maps.zones import AreaZone, PointZone, Zone
from rh_ltl_planner.reading.value import Value
from rh_ltl_planner.scenario.geometry_values import (
    checked_name,
    read_polygon,
    read_position,
    the_one_key,
)

_KINDS: dict[str, Callable[[str, Value], Zone]] = {
    "polygon": lambda label, value: AreaZone(label, read_polygon(value), value),
    "point": lambda label, value: PointZone(label, read_position(value), value),
}


def read_zones(value: Value) -> list[Zone]:
    if len(value.entries()) > limits.ZONES:
        raise LimitError(
            f"{value.place()}: there are more than the limit of {limits.ZONES:,} zones"
        )
    zones = []
    for label, zone in value.entries().items():
        fields = zone.fields(*_KINDS)
        kind = the_one_key(zone, tuple(_KINDS))
        zones.append(_KINDS[kind](checked_name(label, zone), fields[kind]))
    return zones
