"""Prints the tables of docs/tuning.md, and draws its picture. It needs ../shared.

python -m benchmarks.tuning tuning.png
"""

import sys
import tempfile
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.measuring import SHARED
from benchmarks.tuning import dense, sparse, sweep
from benchmarks.tuning.layouts import depot, held_out
from rh_ltl_planner.plotting.picture_file import check_picture_path, write_figure

SEEDS = range(100, 105)


def main(picture: str) -> None:
    check_picture_path(picture)
    if not SHARED.is_dir():
        raise SystemExit(f"The study needs the public maps in {SHARED}.")
    with tempfile.TemporaryDirectory() as folder:
        layouts = held_out(Path(folder))
    print("| Layout | One reward in | Collected | Greedy rule | Gain |")
    for layout in (*layouts, depot()):
        for row in sparse.rows(layout, SEEDS):
            print(row, flush=True)

    print("\n| Layout | Deadline | Time to 95% | Worst |")
    for layout in (depot(), layouts[0]):
        print(sweep.row(layout, len(SEEDS)), flush=True)

    print("\n| Layout | Longest gap (s) | Reward/s | Best of the paper | Gain |")
    figure = Figure(figsize=(10, 4.6), dpi=100, layout="constrained")
    for layout, axes in zip(layouts, figure.subplots(1, len(layouts)), strict=True):
        points = dense.measure(layout, SEEDS)
        print(*dense.rows(layout.name, points), sep="\n", flush=True)
        dense.draw(axes, layout.name, points)
    figure.axes[0].legend(fontsize="small", loc="lower right")
    write_figure(figure, picture)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "tuning.png")
