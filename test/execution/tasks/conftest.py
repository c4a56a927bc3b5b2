import pytest
from support.workshop import Workshop, scenario_file


@pytest.fixture
def make_workshop(tmp_path):
    return lambda *changes, **options: Workshop(scenario_file(tmp_path, *changes), **options)
