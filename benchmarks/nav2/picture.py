"""The path and speed of one leg, beside those of one plain Nav2 goal."""

from pathlib import Path

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from benchmarks.nav2.trial import Trial


def draw_leg(path: Path, ours: Trial, plain: Trial) -> None:
    figure = Figure(figsize=(8, 6.2), layout="constrained")
    floor_plan, speeds = figure.subplots(2, gridspec_kw={"height_ratios": (5, 2)})
    floor, labels = ours.scenario.map.floor, ours.scenario.system.labels
    shades = np.where(floor.raster.walls, 1, 0)
    for label, regions in labels.items():
        if label in ours.scenario.mission.propositions:
            shades[np.isin(floor.raster.regions, regions)] = 2 if len(regions) > 1 else 3
            x, y = floor.goals[regions].mean(axis=0)
            floor_plan.text(x, y + 0.8, label, ha="center", fontsize=8)
    left, bottom, right, top = floor.bounds
    colours = ListedColormap(["white", "#444444", "#f3b8b0", "#b7dfb0"])
    floor_plan.imshow(
        shades,
        cmap=colours,
        origin="lower",
        extent=(left, right, bottom, top),
        interpolation="nearest",
    )
    for run, name, colour in ((plain, "One plain goal", "#e08a00"), (ours, "Planner", "#1657b8")):
        times, x, y = np.array(run.track).T
        floor_plan.plot(x, y, color=colour, label=f"{name}: {run.seconds:.1f} s")
        speeds.plot(times[: len(run.speeds)], run.speeds, color=colour)
    floor_plan.set(xlabel="x (m)", ylabel="y (m)", title="Nav2's depot, with NavFn and MPPI")
    floor_plan.legend(loc="lower left")
    speeds.set(xlabel="Time (s)", ylabel="Speed (m/s)", ylim=(0, 0.6))
    figure.savefig(path, dpi=100)
