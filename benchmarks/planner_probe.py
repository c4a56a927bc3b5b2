"""Times a scenario through the public API alone, so that it also runs on an earlier release."""

import json
import random
import sys
import time

from measuring import peak_bytes  # The one beside this file, not the earlier release's.

from rh_ltl_planner import Planner, load_scenario


def main(path: str, steps: int) -> None:
    """Prints the seconds for start-up and for a step, and the peak memory in bytes."""
    began = time.perf_counter()
    planner = Planner.from_scenario(load_scenario(path))
    start_up, stepping, chance = time.perf_counter() - began, 0.0, random.Random(0)
    for _ in range(steps):
        rewards = {name: chance.uniform(0, 30) for name in sorted(planner.visible_regions())}
        began = time.perf_counter()
        planner.step(rewards)
        stepping += time.perf_counter() - began
    print(json.dumps([start_up, stepping / steps, peak_bytes()]))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
