"""Zones that the robot is sent to, but that hold no region's goal point."""

from dataclasses import replace

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.maps.floor import PartitionedMap
from rh_ltl_planner.mission.alphabet import stand_ins, with_stand_ins
from rh_ltl_planner.mission.formula import Mission
from rh_ltl_planner.reading.value import Value


def with_sought_zones(
    partitioned: PartitionedMap, mission: Mission, section: Value
) -> PartitionedMap:
    """The regions that such a zone overlaps stand for it, as no goal could be sent into it."""
    system = partitioned.system
    found = stand_ins(mission, system)
    for name, regions in found.items():
        section.entries()["zones"].entries()[name].warn(
            f"the zone holds no region's goal point, so a visit to a region that it overlaps, "
            f"such as {quoted(system.names[regions[0]])}, counts as a visit to it. "
            "To be exact, draw it over the goal point."
        )
    return replace(partitioned, system=with_stand_ins(mission, system))
