import json
from types import SimpleNamespace

import pytest

from rh_ltl_planner.cli.main import main


@pytest.fixture
def rh_ltl(capsys):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as exit_request:
            status = exit_request.code
        out, err = capsys.readouterr()
        result = json.loads(out) if "--json" in arguments and out else None
        return SimpleNamespace(status=status, out=out, err=err, json=result)

    return run
