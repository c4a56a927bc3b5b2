"""Where the example scenarios are, however the package was installed."""

import os
from pathlib import Path

from rh_ltl_planner.errors import PlannerError


def examples_folder() -> Path:
    """The `config/` folder of the checkout or installation that this code runs from."""
    # In a symlink install, resolving the path leads back to the checkout.
    root = Path(__file__).resolve().parents[2]
    if (root / "package.xml").is_file() and (root / "config").is_dir():
        return root / "config"
    # Installers put share/ in the prefix, and the code at varying depths below it.
    for prefix in (root, *root.parents):
        folder = prefix / "share" / "rh_ltl_planner" / "config"
        if folder.is_dir():
            return folder
    raise PlannerError(f"The examples are missing from the installation in {root}. Reinstall it.")


def find_scenario(given: str) -> str:
    """The path as given. A bare name that is not a file means the example of that name, if any."""
    if given.isidentifier() and not os.path.isfile(given):
        example = examples_folder() / f"{given}.yaml"
        if os.path.isfile(example):
            return str(example)
    return given
