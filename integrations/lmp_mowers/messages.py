"""Poses as a `nav_msgs/Path`, which has the same fields in ROS 1 and ROS 2."""

from __future__ import annotations

import math
from typing import Any, Iterable

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path

from .legs import Pose

FRAME = "map"


def path_message(poses: Iterable[Pose]) -> Any:
    """Its stamps stay 0, which tf reads as the latest, so that one request gives the same bytes every time."""
    path = Path()
    path.header.frame_id = FRAME
    for x, y, yaw in poses:
        stamped = PoseStamped(header=path.header)
        position, orientation = stamped.pose.position, stamped.pose.orientation
        position.x, position.y = x, y
        orientation.z, orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        path.poses.append(stamped)
    return path
