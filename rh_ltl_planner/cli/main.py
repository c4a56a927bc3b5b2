"""Parses the command line, and turns errors into messages and exit statuses."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from rh_ltl_planner.cli import check, compare, init, replay, simulate
from rh_ltl_planner.cli import compile as compile_command
from rh_ltl_planner.errors import PlannerError, exit_status

_COMMANDS = (init, check, simulate, compare, replay, compile_command)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="rh-ltl",
        description="Check and simulate temporal-logic missions. It needs no ROS.",
        epilog="Exit status: 0 done, 1 the mission cannot be or was not kept, 2 bad input.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except PlannerError as error:
        print(f"error: {error}", file=sys.stderr)
        return exit_status(error)
    except MemoryError:
        print("error: out of memory. Use larger cells or a simpler mission.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
