import os

import pytest

# Humble always checks a field's type and range when it is set. Later ones do on request.
os.environ["ROS_PYTHON_CHECK_FIELDS"] = "1"


@pytest.fixture(scope="session")
def context():
    import rclpy

    rclpy.init(args=[])
    yield
    rclpy.try_shutdown()


@pytest.fixture
def make_rig(context, tmp_path):
    from support.rig import Rig

    rigs = []
    yield lambda: rigs.append(Rig(tmp_path)) or rigs[-1]
    for rig in rigs:
        rig.close()


@pytest.fixture
def rig(make_rig):
    return make_rig()
