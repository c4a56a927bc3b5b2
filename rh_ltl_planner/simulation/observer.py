"""Judges a simulated robot by its true path, apart from what its planner believes."""

from rh_ltl_planner.execution.monitoring.monitor import MissionMonitor
from rh_ltl_planner.execution.monitoring.parts import MissionParts
from rh_ltl_planner.execution.monitoring.visits import VisitDetector
from rh_ltl_planner.execution.options import ExecutionOptions
from rh_ltl_planner.maps.floor import NOWHERE, PartitionedMap
from rh_ltl_planner.planning.offline.plan import Plan


class Observer:
    def __init__(self, partitioned: PartitionedMap, plan: Plan) -> None:
        self._floor = partitioned.floor
        self._monitor = MissionMonitor(MissionParts(plan))
        self._hysteresis = ExecutionOptions().hysteresis
        self._detector = VisitDetector(partitioned.floor)
        self._position: tuple[float, float] | None = None
        self.surveys: list[tuple[float, float]] = []
        self.breach: str | None = None

    def see(self, x: float, y: float) -> None:
        monitor = self._monitor
        if self._is_in_wall(x, y):
            self.breach = self.breach or f"The robot touched a wall at ({x:.2f}, {y:.2f})."
        for place in self._detector.entered(monitor, self._position, (x, y), self._hysteresis):
            is_first = monitor.region == NOWHERE
            if not monitor.plan.system.is_region(place):
                monitor.cross(place)
                continue
            monitor.enter(place, forgive=False)
            if monitor.is_surveyed(place) and not is_first:
                self.surveys.append((x, y))
        self.breach, self._position = self.breach or monitor.violation, (x, y)

    def _is_in_wall(self, x: float, y: float) -> bool:
        raster = self._floor.raster
        column = int((x - raster.origin[0]) // raster.resolution)
        row = int((y - raster.origin[1]) // raster.resolution)
        rows, columns = raster.walls.shape
        return 0 <= row < rows and 0 <= column < columns and bool(raster.walls[row, column])
