"""Partitioned maps: regions, the moves between them, and where they lie."""

from rh_ltl_planner.installation import require_shapely_2

require_shapely_2()
