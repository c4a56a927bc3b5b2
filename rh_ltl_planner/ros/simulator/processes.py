"""Starts this package's nodes as child processes on loopback, and ends them."""

import ctypes
import os
import random
import signal
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

from rh_ltl_planner.installation import is_humble

_PR_SET_PDEATHSIG = 1
_PATIENCE = 5.0


def isolate_ros() -> None:
    """Keep this process and its children on loopback, in a domain that no robot is using."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    if is_humble():  # It ignores the range, and later distributions warn of this variable.
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    os.environ["ROS_DOMAIN_ID"] = str(random.SystemRandom().randint(40, 101))
    for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
        os.environ.pop(name, None)


def start_node(
    executable: str, parameters: Mapping[str, Any], log: IO[bytes], *, namespace: str = "/"
) -> "subprocess.Popen[bytes]":
    # The child asks to be ended with its parent, so even `kill -9` leaves nothing behind.
    program = (
        "import sys; from rh_ltl_planner.ros import entry; "
        "from rh_ltl_planner.ros.simulator import processes; "
        f"processes.end_with_parent({os.getpid()}); sys.exit(entry.{executable}())"
    )
    arguments = ["--ros-args", "-r", f"__ns:={namespace}"]
    for name, value in parameters.items():
        is_text = isinstance(value, str | Path)
        arguments += ["-p", f"{name}:={_quoted(str(value)) if is_text else value}"]
    package_root = str(Path(__file__).resolve().parents[3])
    paths = os.pathsep.join(filter(None, [package_root, os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-c", program, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=log,
        stderr=subprocess.STDOUT,
        env=os.environ | {"PYTHONPATH": paths},
    )


def end_with_parent(parent: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
    if os.getppid() != parent:
        sys.exit(0)


def stop_nodes(processes: "list[subprocess.Popen[bytes]]") -> None:
    for process in processes:
        process.terminate()
    for process in processes:
        try:
            process.wait(_PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
