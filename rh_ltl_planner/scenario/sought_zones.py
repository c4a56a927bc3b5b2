"""Zones that the robot is sent to, but that hold no region's goal point."""

from dataclasses import replace

from rh_ltl_planner.errors import quoted
from rh_ltl_planner.maps.floor import PartitionedMap
from rh_ltl_planner.mission.formula import Mission
from rh_ltl_planner.mission.syntax import sought_names
from rh_ltl_planner.reading.value import Value


def with_sought_zones(
    partitioned: PartitionedMap, mission: Mission, section: Value
) -> PartitionedMap:
    """The regions that such a zone overlaps stand for it, as no goal could be sent into it."""
    system = partitioned.system
    if not system.grazed:
        return partitioned
    sought = set().union(*map(sought_names, (*mission.parts, mission.surveillance)))
    labels = dict(system.labels)
    for name, regions in system.grazed.items():
        if name in sought and len(regions) and not len(labels[name]):
            labels[name] = regions
            section.entries()["zones"].entries()[name].warn(
                f"the zone holds no region's goal point, so a visit to a region that it overlaps, "
                f"such as {quoted(system.names[regions[0]])}, counts as a visit to it. "
                "To be exact, draw it over the goal point."
            )
    return replace(partitioned, system=replace(system, labels=labels))
