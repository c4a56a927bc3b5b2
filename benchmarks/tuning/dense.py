"""Reward per second against the longest survey gap, among the paper's rewards."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from matplotlib.axes import Axes

from benchmarks.tuning.layouts import Layout
from rh_ltl_planner.planning.settings import PlannerSettings
from rh_ltl_planner.simulation.comparison import Setup, compare
from rh_ltl_planner.simulation.run import Run

_STEPS = 500
# In legs.
_DEADLINES = (1.5, 2.0, 3.0)
_PREF_TIMES = (0.25, 0.6, 1.1, 1.8, 2.8)
_OURS = "the defaults, with a deadline"


@dataclass(frozen=True)
class Point:
    """One setting, with a value for each seed."""

    curve: str
    gaps: np.ndarray
    rates: np.ndarray


def _setups(layout: Layout) -> Iterator[tuple[str, Setup]]:
    plan, leg = layout.plan(None), layout.leg
    for pot, pref, legs in product(("pot1", "pot2"), ("pref1", "pref2", "pref3"), _PREF_TIMES):
        # pref3 rises so early that it needs longer times to reach the same gaps.
        time = legs * leg * (6 if pref == "pref3" else 1)
        settings = PlannerSettings(pot=pot, pref=pref, pref_time=time)
        yield f"{pot}, {pref}", Setup(plan, layout.start, settings)
    for legs in _DEADLINES:
        yield _OURS, Setup(layout.plan(round(legs * leg)), layout.start, PlannerSettings())


def _longest_gap(run: Run) -> float:
    return float(np.diff([0, *(run.times[s] for s in run.surveys), run.times[-1]]).max())


def measure(layout: Layout, seeds: Sequence[int]) -> list[Point]:
    curves, setups = zip(*_setups(layout), strict=True)
    return [
        Point(
            curve,
            np.array([_longest_gap(run) for run in outcome.runs]),
            np.array([sum(run.rewards) / run.times[-1] for run in outcome.runs]),
        )
        for curve, outcome in zip(curves, compare(setups, seeds, _STEPS), strict=True)
    ]


def _best_of_paper(points: list[Point], gap: float) -> float | None:
    """The best reward of any pair at this longest gap or less."""
    offers = []
    for curve in {point.curve for point in points} - {_OURS}:
        own = sorted((p.gaps.mean(), p.rates.mean()) for p in points if p.curve == curve)
        offers += [rate for shorter, rate in own if shorter <= gap]
        if own[0][0] <= gap:
            offers.append(np.interp(gap, *zip(*own, strict=True)))
    return max(offers, default=None)


def rows(name: str, points: list[Point]) -> Iterator[str]:
    for point in (point for point in points if point.curve == _OURS):
        gap, rate = point.gaps.mean(), point.rates.mean()
        best = _best_of_paper(points, gap)
        versus = f"{best:.1f} | {rate / best - 1:+.0%}" if best else "none so short | "
        yield f"| {name} | {gap:.0f} | {rate:.1f} ± {point.rates.std(ddof=1):.1f} | {versus} |"


def draw(axes: Axes, name: str, points: list[Point]) -> None:
    for curve in dict.fromkeys(point.curve for point in points):
        own, is_ours = [point for point in points if point.curve == curve], curve == _OURS
        axes.errorbar(
            [point.gaps.mean() for point in own],
            [point.rates.mean() for point in own],
            xerr=[point.gaps.std(ddof=1) for point in own],
            yerr=[point.rates.std(ddof=1) for point in own],
            color="#D55E00" if is_ours else "#0072B2" if "pot1" in curve else "#56B4E9",
            marker="D" if is_ours else "^sv"[int(curve[-1]) - 1],
            markersize=5,
            linewidth=2 if is_ours else 1,
            elinewidth=0.5,
            label=curve,
        )
    axes.set(title=name, xlabel="longest survey gap (s)", ylabel="reward per second")
    axes.grid(alpha=0.3)
