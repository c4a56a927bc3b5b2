"""Where the regions lie. Positions are metres in the map's frame."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from rh_ltl_planner.maps.transition_system import Floats, Indices, Mask, TransitionSystem

NOWHERE = -1


@dataclass(frozen=True, eq=False)
class Raster:
    """A floor as pixels, indexed [row, column]. Row 0 is the lowest, as in an OccupancyGrid."""

    origin: tuple[float, float]
    """The lower-left corner."""
    resolution: float
    regions: Indices
    """The region of each pixel, or NOWHERE."""
    walls: Mask
    """Occupied or unknown."""
    drivable: Mask
    """Where the robot's centre may be."""
    unknown: Mask | None = None
    """On an occupancy map, the walls that are not occupied but unknown, `off_limits` included."""
    unexplored: Mask | None = None
    """The pixels in the grey of unknown space that Nav2 loads as free, if there are any."""
    off_limits: Mask | None = None
    """`unexplored`, if the scenario makes it a wall. Only a mask keeps Nav2 off it."""


class Floor(ABC):
    """The geometry of a partitioned map."""

    goals: Floats
    """The goal point of each region, shape (regions, 2)."""
    goal_depths: Floats
    """How far each goal point is from its region's edge."""
    bounds: tuple[float, float, float, float]
    """Least x, least y, greatest x, greatest y."""
    has_transit: bool
    """Whether the robot may be between regions; if not, NOWHERE is off the map or in a wall."""

    def goal_of(self, region: int) -> tuple[float, float]:
        x, y = self.goals[region].tolist()
        return x, y

    @abstractmethod
    def locate(self, x: float, y: float) -> int:
        """The region at a finite position, or NOWHERE. It runs for every pose, so it is quick."""

    @abstractmethod
    def locate_all(self, points: Floats) -> Indices:
        """`locate` for finite points of shape (n, 2)."""

    @property
    @abstractmethod
    def raster(self) -> Raster:
        """The floor as pixels, built once: an occupancy map's own, or else about 0.05 m wide."""


@dataclass(frozen=True, eq=False)
class PartitionedMap:
    """The map that a scenario's `map` section describes."""

    system: TransitionSystem
    floor: Floor
    frame: str
    speed: float
    """Metres per second, as the move times imply."""
    start: int | None
    """The region where `check` and `simulate` start, if the file names one."""
    start_point: tuple[float, float] | None
    """The start as a position, if the file gives it so."""
