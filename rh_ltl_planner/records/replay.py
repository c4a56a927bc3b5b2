"""Follows a recorded run through a mission."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rh_ltl_planner import limits
from rh_ltl_planner.errors import InputError
from rh_ltl_planner.execution.monitoring.monitor import MissionMonitor
from rh_ltl_planner.execution.monitoring.parts import MissionParts
from rh_ltl_planner.execution.monitoring.snapshot import changed_mission
from rh_ltl_planner.maps.floor import NOWHERE
from rh_ltl_planner.mission.alphabet import Labels
from rh_ltl_planner.planning.offline.plan import Plan, make_plan
from rh_ltl_planner.planning.online.decision import FORMAT_VERSION
from rh_ltl_planner.reading.text import read_lines


@dataclass
class Replay:
    steps: int = 0
    missions: int = 0
    """How often the mission began: at the start, a reset or a new formula."""
    path: list[int] = field(default_factory=list)
    surveys: list[int] = field(default_factory=list)
    violations: list[tuple[int, str]] = field(default_factory=list)
    """The region and the message."""
    misses: dict[int, str] = field(default_factory=dict)
    """A message for each gap over the deadline, by the number of surveys before it."""
    warnings: list[str] = field(default_factory=list)


def replay_trace(path: Path, plan: Plan) -> Replay:
    """Raises InputError, with the line, if the file is not a trace of this map."""
    result, parts, system = Replay(), MissionParts(plan), plan.system
    monitor: MissionMonitor | None = None
    surveyed_at = 0.0
    for place, record in _records(path, result.warnings):
        try:
            names = (*record["crossed"], *[record["region"]] * (record["region"] is not None))
            regions = [system.number_of(name) for name in names]
            ways = [(name, list(map(frozenset, way))) for name, way in record.get("ways", [])]
            beyond = list(map(frozenset[str], record.get("beyond", [])))
            is_fresh = monitor is None or record.get("step") == 0
            if is_fresh and "mission" in record:
                changed = changed_mission(
                    record["mission"] | {"pasts": record.get("pasts", {})}, system
                )
                monitor = MissionMonitor(MissionParts(make_plan(system, changed)))
                result.warnings.append(f"{place}: from here the mission is {changed.text}")
            elif is_fresh:
                monitor = MissionMonitor(parts)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        except (TypeError, KeyError, ValueError, AttributeError):
            raise InputError(f"{place}: this is not a decision") from None
        assert monitor is not None
        if result.missions == 0 and record.get("step", 0) != 0:
            result.warnings.append(f"{place}: the trace begins in mid-mission")
        result.missions += is_fresh
        result.steps += record.get("target") is not None
        surveys = len(result.surveys)
        if is_fresh or record.get("moved", True):
            for region in regions:
                _cross(monitor, _way_to(region, monitor, ways), place, result)
                _enter(monitor, region, place, result, may_skip=bool(record.get("short_cut")))
        if beyond:
            _cross(monitor, beyond, place, result)
        if plan.deadline is not None and isinstance(time := record.get("time"), float):
            has_surveyed = len(result.surveys) > surveys
            # A survey that was only crossed has no time of its own, and gets the benefit of that.
            is_timed = not (has_surveyed and record["crossed"])
            gap = (time - surveyed_at) * (is_timed and not is_fresh)
            if isinstance(record.get("gap"), float):  # The node has timed the visits itself.
                gap = record["gap"] if record.get("moved", True) else gap
            if not plan.deadline.fits(gap):
                miss = f"{place}: the survey deadline of {plan.deadline.deadline:g} s has passed"
                result.misses.setdefault(len(result.surveys) - has_surveyed, miss)
            surveyed_at = time if is_fresh or has_surveyed else surveyed_at
    if monitor is None:
        raise InputError(f"{path}: the trace holds no decision")
    return result


def _way_to(
    region: int, monitor: MissionMonitor, recorded: list[tuple[str, list[Labels]]]
) -> list[Labels]:
    """The labels crossed on the way there: as the node saw them, or else as the map has them."""
    plan = monitor.plan
    for index, (name, way) in enumerate(recorded):
        if name == plan.system.names[region]:
            del recorded[: index + 1]
            return way
    return [plan.alphabet.letters[x] for x in plan.alphabet.word(monitor.region, region)]


def _cross(monitor: MissionMonitor, way: list[Labels], place: str, result: Replay) -> None:
    alphabet = monitor.plan.alphabet
    if not way or monitor.violation is not None:
        return
    places = {
        alphabet.labels_at(p): p
        for p in sorted(monitor.plan.system.places_between, key=lambda p: p == NOWHERE)
    }
    for labels in (labels.intersection(monitor.plan.mission.propositions) for labels in way):
        if labels in alphabet.crossing_letters:
            monitor.pass_letter(alphabet.crossing_letters[labels], places[labels])
    if monitor.violation is not None:
        result.violations.append((monitor.region, f"{place}: {monitor.violation}"))


def _enter(
    monitor: MissionMonitor, region: int, place: str, result: Replay, *, may_skip: bool
) -> None:
    previous, was_violated, system = (
        monitor.region,
        monitor.violation is not None,
        monitor.plan.system,
    )
    if (
        previous != NOWHERE
        and not (was_violated or may_skip)
        and region not in system.moves_from(previous)
    ):
        names = f"{system.names[previous]!r} to {system.names[region]!r}"
        result.warnings.append(f"{place}: the run jumps from {names}, which is not a move")
    monitor.enter(region, forgive=True)
    result.path.append(region)
    if monitor.violation is not None and not was_violated:
        result.violations.append((region, f"{place}: {monitor.violation}"))
    elif monitor.violation is None and previous != NOWHERE and monitor.plan.is_surveyed(region):
        result.surveys.append(region)


def _records(path: Path, warnings: list[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    has_begun = False
    for number, line in enumerate(read_lines(path), start=1):
        place = f"{path}:{number}"
        if not line.strip():
            continue
        try:
            record = json.loads(line, parse_int=float)
        except (ValueError, RecursionError):
            if has_begun and line.startswith('{"step"') and len(line) < limits.FILE_BYTES:
                warnings.append(f"{place}: this decision was cut off in writing, and is skipped")
                continue
            raise InputError(f"{place}: this line is not JSON") from None
        # Only a violation before the first visit has no region.
        kinds = (str, type(None)) if isinstance(record, dict) and "beyond" in record else str
        if not isinstance(record, dict) or not isinstance(record.get("region", 0), kinds):
            raise InputError(f"{place}: this is not a decision, as it has no 'region'")
        if record.get("version", FORMAT_VERSION) != FORMAT_VERSION:
            raise InputError(f"{place}: this release reads trace format {FORMAT_VERSION} only")
        has_begun = True
        yield place, {"crossed": []} | record
