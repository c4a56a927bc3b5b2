"""Prints a Markdown table, and exits with 1 if a target is missed."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks import node, patrols, start_up, steps, translation

_BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        start_up.grid,
        start_up.growth,
        start_up.warehouse,
        translation.automata,
        steps.horizons,
        steps.map_size,
        node.latency,
        node.processor_load,
        patrols.waits,
        patrols.ordering_cost,
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=_BENCHMARKS, default=list(_BENCHMARKS))
    names = parser.parse_args().only
    print("| Work; baseline | Ours | Baseline | Result | Target |\n|---|---|---|---|---|")
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            for result in _BENCHMARKS[name](Path(folder)):
                missed += not result.is_met
                target = result.target + ("" if result.is_met else ": MISSED")
                cells = (result.work, result.ours, result.baseline, result.figure, target)
                print(f"| {' | '.join(cells)} |", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
