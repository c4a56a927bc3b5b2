"""Nav2's actions, wherever this distribution keeps them."""

from types import SimpleNamespace

import pytest


def nav2_actions():
    """Skips the test without them. On Humble, docking is a package of its own."""
    reason = "scripts/test builds nav2_msgs"
    nav2 = docking = pytest.importorskip("nav2_msgs.action", reason=reason)
    if not hasattr(nav2, "DockRobot"):
        docking = pytest.importorskip("opennav_docking_msgs.action")
    return SimpleNamespace(
        NavigateToPose=nav2.NavigateToPose,
        DockRobot=docking.DockRobot,
        UndockRobot=docking.UndockRobot,
    )


def has_result_field(action, name):
    """Humble's results have no `error_msg`, and NavigateToPose's no `error_code`."""
    return hasattr(action.Result(), name)
