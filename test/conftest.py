import pytest

from rh_ltl_planner.ros.simulator.processes import isolate_ros

isolate_ros()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that start nodes run in one process, so that no two of them meet on DDS."""
    for item in items:
        if item.nodeid.startswith(("test/ros/", "test/test_")):
            item.add_marker(pytest.mark.xdist_group("ros"))
