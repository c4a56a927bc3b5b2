"""Scenario files for tests."""

import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
CASE_STUDY = ROOT / "config" / "case_study.yaml"
BUILDING = ROOT / "config" / "building.yaml"
DEPOT = SHARED / "scenarios" / "depot.yaml"
FAULTS = SHARED / "faults"
ALTERNATE = "G(a -> X(!a U b)) & G(b -> X(!b U a))"

needs_shared = pytest.mark.skipif(not DEPOT.exists(), reason="../shared is missing")


def grid_scenario(folder, rows, formula, surveillance="true", *, grid="", on_map="", more=""):
    """A 4-connected grid of 1 m cells and 2 s moves. `rows` are separated by spaces."""
    path = folder / "scenario.yaml"
    path.write_text(
        "map:\n  grid:\n    rows: |\n"
        + textwrap.indent("\n".join(rows.split()), "      ")
        + f"\n    {grid or 'connectivity: 4'}\n  start: r0c0\n  {on_map}\n"
        + f"mission:\n  formula: '{formula}'\n  surveillance: '{surveillance}'\n{more}\n",
        encoding="utf-8",
    )
    return path
