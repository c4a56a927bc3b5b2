"""Lists the files that go to share/. The rest of the package's description is in setup.cfg."""

from pathlib import Path

from setuptools import setup

SHARE = "share/rh_ltl_planner"


def shared(folder: str, pattern: str) -> list[tuple[str, list[str]]]:
    """`data_files` entries for the matching files under `folder`, keeping its subfolders."""
    return [
        (f"{SHARE}/{path.parent.as_posix()}", [path.as_posix()])
        for path in sorted(Path(folder).rglob(pattern))
        if path.is_file() and "__pycache__" not in path.parts
    ]


setup(
    python_requires=">=3.10",  # colcon fails on this key in setup.cfg.
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/rh_ltl_planner"]),
        (SHARE, ["package.xml"]),
        (f"{SHARE}/hook", ["resource/executables_path.dsv"]),
        *shared("launch", "*.launch.py"),
        *shared("config", "[!.]*"),
    ],
)
