import pytest
from maps.map_files import MapFiles


@pytest.fixture
def files(tmp_path):
    return MapFiles(tmp_path)
