"""Reward per second against the longest survey gap: the study behind docs/tuning.md.

python -m benchmarks.tuning tuning.png
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from tqdm import tqdm

from benchmarks.measuring import CASE_STUDY, ROOT, SHARED
from rh_ltl_planner import Scenario, load_scenario
from rh_ltl_planner.plotting.picture_file import check_picture_path, write_figure
from rh_ltl_planner.scenario.scenario import plan_of
from rh_ltl_planner.simulation.comparison import Setup, compare
from rh_ltl_planner.simulation.run import Run

# The recommended setting was chosen on seeds 0 to 3 of the first two layouts.
SEEDS, STEPS = range(100, 110), 500
LAYOUTS = {
    CASE_STUDY: (40, 50, 60, 80, 100),
    SHARED / "scenarios" / "depot.yaml": (80, 100, 120, 150),
    ROOT / "config" / "building.yaml": (40, 50, 60, 80),
}
PREF_TIMES = (0.2, 0.4, 0.7, 1.1, 1.6, 2.3)  # times the scenario's
RECOMMENDED = "deadline, recommended"
_STYLES = {
    "always": ("#000000", "*"),
    "discounted_sum, cubic": ("#009E73", "o"),
    "deadline, pot1": ("#CC79A7", "D"),
    RECOMMENDED: ("#D55E00", "D"),
}


@dataclass(frozen=True)
class Point:
    """One setting, with a value for each seed."""

    curve: str
    gaps: np.ndarray
    rates: np.ndarray
    site_waits: np.ndarray


def _settings(scenario: Scenario, deadlines: tuple[int, ...]) -> Iterator[tuple[str, Setup]]:
    def setup(deadline: float | None = None, **settings: object) -> Setup:
        timed = replace(scenario, mission=replace(scenario.mission, survey_deadline=deadline))
        return Setup(plan_of(timed), scenario.map.start, replace(scenario.settings, **settings))

    times = [factor * scenario.settings.pref_time for factor in PREF_TIMES]
    for pot, pref, time in product(("pot1", "pot2"), ("pref1", "pref2", "pref3"), times):
        # pref3 rises so early that it needs longer times to reach the same gaps.
        yield (
            f"{pot}, {pref}",
            setup(pot=pot, pref=pref, pref_time=time * (6 if pref == "pref3" else 1)),
        )
    yield "always", setup(pot="pot1", pref="always")
    for time in times:
        yield "discounted_sum, cubic", setup(pot="discounted_sum", pref="cubic", pref_time=time)
    for deadline in deadlines:
        late = {"pref": "cubic", "pref_time": 1.3 * deadline}
        yield "deadline, pot1", setup(deadline, pot="pot1", **late)
        yield RECOMMENDED, setup(deadline, pot="discounted_sum", half_life=3, **late)


def _longest_wait(run: Run, surveys: list[int]) -> float:
    return float(np.diff([0, *(run.times[survey] for survey in surveys), run.times[-1]]).max())


def _longest_site_wait(run: Run) -> float:
    """It shows a robot that keeps its gaps short by staying near one surveyed site."""
    sites = {run.regions[survey] for survey in run.surveys}
    visits = ([s for s in run.surveys if run.regions[s] == site] for site in sites)
    return max(_longest_wait(run, own) for own in visits)


def _measure(path: Path) -> list[Point]:
    curves, setups = zip(*_settings(load_scenario(path), LAYOUTS[path]), strict=True)
    with tqdm(total=len(setups) * len(SEEDS), desc=path.stem, disable=None) as bar:
        outcomes = compare(setups, SEEDS, STEPS, on_run=bar.update)
    return [
        Point(
            curve,
            np.array([_longest_wait(run, run.surveys) for run in outcome.runs]),
            np.array([sum(run.rewards) / run.times[-1] for run in outcome.runs]),
            np.array([_longest_site_wait(run) for run in outcome.runs]),
        )
        for curve, outcome in zip(curves, outcomes, strict=True)
    ]


def _best_of_paper(points: list[Point], gap: float) -> tuple[float, float] | None:
    """The best reward of any pair at this longest gap or less, and its longest wait of a site."""
    offers = []
    for curve in {point.curve for point in points} - _STYLES.keys():
        own = sorted(
            (p.gaps.mean(), p.rates.mean(), p.site_waits.mean()) for p in points if p.curve == curve
        )
        gaps, rates, waits = zip(*own, strict=True)
        offers += [(rate, wait) for shorter, rate, wait in own if shorter <= gap]
        if gaps[0] <= gap:
            offers.append((np.interp(gap, gaps, rates), np.interp(gap, gaps, waits)))
    return max(offers, default=None)


def _print_rows(name: str, points: list[Point]) -> None:
    for point in (point for point in points if point.curve in (RECOMMENDED, "always")):
        gap, rate = point.gaps.mean(), point.rates.mean()
        best = _best_of_paper(points, gap)
        versus = f"{best[0]:.1f} | {rate / best[0] - 1:+.1%}" if best else "none so short | "
        waits = f"{point.site_waits.mean():.0f}" + (f" ({best[1]:.0f})" if best else "")
        own = f"{rate:.1f} ± {point.rates.std(ddof=1):.1f}"
        print(f"| {name} | {point.curve} | {gap:.0f} | {own} | {versus} | {waits} |", flush=True)


def _draw(axes: Axes, name: str, points: list[Point]) -> None:
    for curve in dict.fromkeys(point.curve for point in points):
        own = [point for point in points if point.curve == curve]
        paper = (
            "#0072B2" if "pot1" in curve else "#56B4E9",
            "^sv"[curve.endswith("2") - curve.endswith("3")],
        )
        colour, marker = _STYLES.get(curve, paper)
        axes.errorbar(
            [point.gaps.mean() for point in own],
            [point.rates.mean() for point in own],
            xerr=[point.gaps.std(ddof=1) for point in own],
            yerr=[point.rates.std(ddof=1) for point in own],
            color=colour,
            marker=marker,
            markersize=11 if curve == "always" else 5,
            linewidth=2 if curve in _STYLES else 1,
            elinewidth=0.5,
            label=curve,
        )
    axes.set(title=name, xlabel="longest survey gap (s)", ylabel="reward per second")
    axes.grid(alpha=0.3)


def main(picture: str) -> None:
    check_picture_path(picture)
    paths = [path for path in LAYOUTS if path.exists()]
    figure = Figure(figsize=(5 * len(paths), 5.2), dpi=110, layout="constrained")
    print("| Layout | Setting | Gap | Reward/s | Best of the paper | Gain | Site wait (paper) |")
    for path, axes in zip(paths, figure.subplots(1, len(paths)), strict=True):
        points = _measure(path)
        _print_rows(path.stem, points)
        _draw(axes, path.stem, points)
    figure.axes[0].legend(fontsize="small", loc="lower right")
    write_figure(figure, picture)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "tuning.png")
