"""Judges a simulated robot by its true path, apart from what its planner believes."""

from rh_ltl_planner.execution.monitoring.monitor import MissionMonitor
from rh_ltl_planner.execution.monitoring.violations import ViolationExplainer
from rh_ltl_planner.execution.monitoring.visits import is_visit
from rh_ltl_planner.execution.options import ExecutionOptions
from rh_ltl_planner.maps.floor import NOWHERE, PartitionedMap
from rh_ltl_planner.planning.offline.plan import Plan


class Observer:
    def __init__(self, partitioned: PartitionedMap, plan: Plan) -> None:
        self._floor = partitioned.floor
        self._monitor = MissionMonitor(ViolationExplainer(plan))
        self._hysteresis = ExecutionOptions().hysteresis
        self.surveys: list[tuple[float, float]] = []
        self.breach: str | None = None

    def see(self, x: float, y: float) -> None:
        monitor, region = self._monitor, self._floor.locate(x, y)
        if self._is_in_wall(x, y):
            self.breach = self.breach or f"The robot touched a wall at ({x:.2f}, {y:.2f})."
        if region in (NOWHERE, monitor.region):
            return
        is_first = monitor.region == NOWHERE
        if is_visit(self._floor, (x, y), region, self._hysteresis, monitor.count_as_one):
            monitor.enter(region, forgive=False)
            self.breach = self.breach or monitor.violation
            if monitor.plan.is_surveyed(region) and not is_first:
                self.surveys.append((x, y))

    def _is_in_wall(self, x: float, y: float) -> bool:
        raster = self._floor.raster
        column = int((x - raster.origin[0]) // raster.resolution)
        row = int((y - raster.origin[1]) // raster.resolution)
        rows, columns = raster.walls.shape
        return 0 <= row < rows and 0 <= column < columns and bool(raster.walls[row, column])
