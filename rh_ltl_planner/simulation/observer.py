"""Judges a simulated robot by its true path, apart from what its planner believes."""

from rh_ltl_planner.execution.keeper import MissionKeeper
from rh_ltl_planner.execution.options import ExecutionOptions
from rh_ltl_planner.execution.position import is_visit
from rh_ltl_planner.execution.referee import Referee
from rh_ltl_planner.maps.floor import NOWHERE, PartitionedMap
from rh_ltl_planner.planning.offline.plan import Plan


class Observer:
    def __init__(self, partitioned: PartitionedMap, plan: Plan) -> None:
        self._floor = partitioned.floor
        self._keeper = MissionKeeper(Referee(plan))
        self._hysteresis = ExecutionOptions().hysteresis
        self.surveys: list[tuple[float, float]] = []
        self.breach: str | None = None

    def see(self, x: float, y: float) -> None:
        keeper, region = self._keeper, self._floor.locate(x, y)
        if self._is_in_wall(x, y):
            self.breach = self.breach or f"The robot touched a wall at ({x:.2f}, {y:.2f})."
        if region in (NOWHERE, keeper.region):
            return
        is_first = keeper.region == NOWHERE
        if is_visit(self._floor, (x, y), region, self._hysteresis, keeper.matter_alike):
            keeper.enter(region, forgive=False)
            self.breach = self.breach or keeper.violation
            if keeper.plan.is_surveyed(region) and not is_first:
                self.surveys.append((x, y))

    def _is_in_wall(self, x: float, y: float) -> bool:
        raster = self._floor.raster
        column = int((x - raster.origin[0]) // raster.resolution)
        row = int((y - raster.origin[1]) // raster.resolution)
        rows, columns = raster.walls.shape
        return 0 <= row < rows and 0 <= column < columns and bool(raster.walls[row, column])
