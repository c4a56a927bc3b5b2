"""The part of an image that holds free floor, and the square cells laid over it."""

import math

import numpy as np
from numpy.typing import NDArray

from rh_ltl_planner.maps.transition_system import Floats, Indices, Mask


class Window:
    """The box round the free pixels, in a frame of wall one pixel wide.

    The frame stands for the image's border, and gives every free pixel four neighbours.
    """

    def __init__(self, free: Mask, cell_side: float) -> None:
        rows, columns = np.flatnonzero(free.any(axis=1)), np.flatnonzero(free.any(axis=0))
        self._box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        self._image_shape = free.shape
        self.free = np.pad(free[self._box], 1)
        self.corner = np.array([rows[0] - 1, columns[0] - 1])
        """Where the window's (0, 0) is in the image."""
        self.cell_side = cell_side
        self.cells_high, self.cells_wide = (
            math.floor((length - 0.5) / cell_side) + 1 for length in free.shape
        )

    def cut(self, image: Indices) -> Indices:
        return np.pad(image[self._box], 1)

    def paste(self, pixels: NDArray, elsewhere: int) -> NDArray:
        image = np.full(self._image_shape, elsewhere, dtype=pixels.dtype)
        image[self._box] = pixels[1:-1, 1:-1]
        return image

    def cells_at(self, points: Floats) -> Indices:
        """The (row, column) of each point's cell. Cells count from the image's lower left."""
        return np.floor((points + self.corner) / self.cell_side).astype(np.int64)

    def cell_centres(self, cells: Indices) -> Floats:
        return (cells + 0.5) * self.cell_side - self.corner

    def cell_numbers(self) -> Indices:
        """For each pixel, a number for the cell that holds its centre."""
        rows, columns = (
            np.floor((np.arange(length) + start + 0.5) / self.cell_side).astype(np.int32)
            for length, start in zip(self.free.shape, self.corner, strict=True)
        )
        return rows[:, None] * np.int32(self.cells_wide) + columns

    def name_regions(self, goals: Floats, areas: Indices) -> tuple[Indices, list[str]]:
        """The regions in reading order, and their names. Each is named after its goal's cell."""
        rows, columns = self.cells_at(goals).T
        rows = self.cells_high - 1 - rows
        order = np.lexsort((-areas, columns, rows))
        cells = (rows * self.cells_wide + columns)[order]
        earlier_in_cell = np.arange(len(cells)) - np.searchsorted(cells, cells)
        places = np.column_stack([rows[order], columns[order], earlier_in_cell]).tolist()
        return order, [
            f"r{row}c{column}_{earlier + 1}" if earlier else f"r{row}c{column}"
            for row, column, earlier in places
        ]
