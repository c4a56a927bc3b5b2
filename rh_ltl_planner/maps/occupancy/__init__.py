"""The partition of an occupancy map. `build.py` runs the steps, in order from top to bottom.

Arrays here cover only the window round the free floor, indexed [row, column] with row 0 the
lowest. Lengths are pixels; a point is (row, column), and pixel (0, 0) spans 0 to 1 on each axis.
"""
