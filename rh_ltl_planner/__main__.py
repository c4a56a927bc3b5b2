"""`python -m rh_ltl_planner` is `rh-ltl`."""

import sys

from rh_ltl_planner.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
