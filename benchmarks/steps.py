"""The attraction step."""

import math
import random
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from benchmarks.measuring import (
    CASE_STUDY,
    SHARED,
    Result,
    at_most,
    case_study_on,
    faster,
    require_equal,
)
from rh_ltl_planner import load_scenario
from rh_ltl_planner.planning.attraction import Step
from rh_ltl_planner.planning.plan import Plan, make_plan
from rh_ltl_planner.planning.potentials import POTS
from rh_ltl_planner.planning.progress import Progress
from rh_ltl_planner.planning.stepper import Stepper
from rh_ltl_planner.planning.values import Values
from rh_ltl_planner.simulation.reward_field import RewardField


def _stepper(path: Path, **settings: object) -> Stepper:
    scenario = load_scenario(path)
    plan = make_plan(scenario.system, scenario.mission)
    return Stepper(plan, scenario.map.start, replace(scenario.settings, **settings), seed=0)


def _timed_step(stepper: Stepper, rewards: Mapping[int, float]) -> tuple[float, Step]:
    start = time.perf_counter()
    step = stepper.decide(lambda visible: rewards)
    return time.perf_counter() - start, step


def _against_enumeration(path: Path, pot: str, horizon: float, every: int) -> tuple[float, float]:
    """Mean seconds for a whole step, and for enumerating its local runs, along one run."""
    stepper, field = _stepper(path, pot=pot, horizon=horizon), RewardField(seed=1)
    plan, progress, ours, baseline = stepper.plan, stepper.progress, [], []
    for number in range(1, 61):
        rewards = field.sense(range(len(plan.system)), progress.time)
        seconds, step = _timed_step(stepper, rewards)
        if number % every == 0:
            start = time.perf_counter()
            pots = _enumerated(plan, progress, step.rewards, pot, stepper.tuning.values)
            baseline.append(time.perf_counter() - start)
            ours.append(seconds)
            for candidate in step.decision.candidates:
                require_equal(pot, math.isclose(candidate.pot, pots[candidate.region]))
        stepper.arrive(step, field.collect(step.target, progress.time + step.duration))
    return fmean(ours), fmean(baseline)


def _enumerated(
    plan: Plan, progress: Progress, rewards: Mapping[int, float], pot: str, values: Values
) -> dict[str, float]:
    """Depth first through every local run, with a running total."""
    size, horizon, here = plan.product.regions, values.horizon + 1e-9, progress.region
    decays, is_sum = pot.startswith("decaying"), pot != "decaying_max"
    fallback = values.fallback_reward if pot == "decaying_sum" else 0.0
    half_life = values.half_life if pot == "discounted_sum" else None
    known: dict[int, list[tuple[int, float]]] = {}
    visited = {here} if decays else set()

    def moves(state: int) -> list[tuple[int, float]]:
        if state not in known:
            allowed = plan.product.moves_from(state)
            known[state] = [m for m in allowed if m[0] % size in rewards and live[m[0]]]
        return known[state]

    def best(state: int, now: float, first: float) -> float:
        region = state % size
        is_new = region not in visited
        gain = rewards[region] - decays * values.decay_rate * (now - first) if is_new else 0.0
        if half_life:
            gain *= 0.5 ** (now / half_life)
        gain = gain if gain > 0 else fallback
        visited.add(region)
        onward = 0.0
        for successor, duration in moves(state):
            if now + duration <= horizon:
                onward = max(onward, best(successor, now + duration, first))
        if is_new:
            visited.remove(region)
        return gain + onward if is_sum else max(gain, onward)

    live = plan.indicators.live.data
    return {
        plan.system.names[state % size]: best(state, duration, duration)
        for state, duration in moves(plan.product.state(here, progress.state))
    }


def horizons(folder: Path) -> Iterator[Result]:
    for pot in POTS.built_in:
        times = _against_enumeration(CASE_STUDY, pot, 18, every=10)
        yield faster(f"Step, horizon 18, {pot}; enumeration", *times, 50)
    times = _against_enumeration(CASE_STUDY, "decaying_sum", 9, every=1)
    yield faster("Step, horizon 9, decaying_sum; enumeration", *times, 1)
    depot = SHARED / "scenarios" / "depot.yaml"
    for pot in POTS.built_in if depot.exists() else ():
        times = _against_enumeration(depot, pot, 18, every=15)
        yield faster(f"Step on the depot, horizon 18, {pot}; enumeration", *times, 50)


def map_size(folder: Path) -> Iterator[Result]:
    """Two runs in turns, each among its own rewards. The small map's edges save it some work."""
    steppers = [_stepper(case_study_on(side, folder)) for side in (317, 10)]
    times: list[list[float]] = [[], []]
    chance = random.Random(1)
    for _ in range(600):
        for stepper, spent in zip(steppers, times, strict=True):
            start = time.perf_counter()
            step = stepper.decide(lambda visible: {r: chance.random() * 45 for r in visible})
            stepper.arrive(step, 0.0)
            spent.append(time.perf_counter() - start)
    yield at_most("Step on 100,489 regions; on 100", fmean(times[0]), fmean(times[1]), 1.3)
