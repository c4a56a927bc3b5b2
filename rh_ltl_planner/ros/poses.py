"""Poses as messages."""

import math

from geometry_msgs.msg import PoseStamped


def pose_message(frame: str, x: float, y: float, yaw: float) -> PoseStamped:
    """Its stamp is zero, which TF reads as "the latest", so a goal never grows too old."""
    message = PoseStamped()
    message.header.frame_id = frame
    message.pose.position.x, message.pose.position.y = x, y
    message.pose.orientation.z, message.pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return message
