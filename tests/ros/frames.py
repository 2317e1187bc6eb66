"""Transforms, as tf sends them."""

import math

import pytest
from geometry_msgs.msg import TransformStamped
from harness import LATCHED

TFMessage = pytest.importorskip("tf2_msgs.msg", reason="tf2_msgs is not installed; scripts/test builds one").TFMessage


def link(parent, child, x=0.0, y=0.0, yaw=0.0, stamp=None):
    """Where `child` is in `parent`."""
    it = TransformStamped(child_frame_id=child)
    it.header.frame_id, it.header.stamp = parent, stamp or it.header.stamp
    it.transform.translation.x, it.transform.translation.y = float(x), float(y)
    it.transform.rotation.z, it.transform.rotation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return it


def fix(client, *links):
    client.publish("/tf_static", TFMessage(transforms=links), LATCHED)
