"""The latest transforms on /tf and /tf_static. It needs tf2_msgs alone, not tf2_ros."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from geometry_msgs.msg import Transform
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from tf2_msgs.msg import TFMessage

from .plane import Pose

DEPTH = 20


class NoTransform(Exception):
    pass


class Link(NamedTuple):
    parent: str
    transform: Transform
    stamp: tuple[int, int]
    heard: float  # on the driver's clock; infinite for a static link


class Frames:
    def __init__(self, node: Node, timeout: float, now: Callable[[], float]) -> None:
        self._links: dict[str, Link] = {}
        self._timeout, self._now = timeout, now
        moving = QoSProfile(depth=DEPTH, reliability=ReliabilityPolicy.BEST_EFFORT)
        static = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._moving = node.create_subscription(TFMessage, "/tf", lambda message: self._hear(message, now()), moving)
        node.create_subscription(TFMessage, "/tf_static", lambda message: self._hear(message, math.inf), static)

    def _hear(self, message: TFMessage, now: float) -> None:
        for stamped in message.transforms:
            child, header = stamped.child_frame_id.lstrip("/"), stamped.header
            stamp, known = (header.stamp.sec, header.stamp.nanosec), self._links.get(child)
            # A stamp that is only repeated is no sign of life.
            if known is None or known.stamp != stamp or math.isinf(now):
                self._links[child] = Link(header.frame_id.lstrip("/"), stamped.transform, stamp, now)

    def pose(self, of: str, within: str) -> Pose:
        """Where one frame is in another, seen from above."""
        # The executor takes one message a turn. On a busy machine the pose would be as old as the queue is long.
        for _ in range(DEPTH):
            if not (taken := self._moving.handle.take_message(TFMessage, False)):
                break
            self._hear(taken[0], self._now())
        ups, downs = self._ancestry(of.lstrip("/")), self._ancestry(within.lstrip("/"))
        shared = next((frame for frame in ups if frame in downs), None)
        if shared is None:
            raise NoTransform(f"tf has no transform from '{within}' to '{of}'")
        matrix = np.linalg.solve(self._along(downs[: downs.index(shared)]), self._along(ups[: ups.index(shared)]))
        return Pose(complex(matrix[0, 3], matrix[1, 3]), math.atan2(matrix[1, 0], matrix[0, 0]))

    def _ancestry(self, frame: str) -> list[str]:
        frames = [frame]
        while (link := self._links.get(frames[-1])) and link.parent not in frames:
            frames.append(link.parent)
        return frames

    def _along(self, children: list[str]) -> np.ndarray:
        """The first of these frames in the last one's parent."""
        matrix = np.identity(4)
        for child in children:
            link = self._links[child]
            name = f"the transform from '{link.parent}' to '{child}'"
            if self._now() - link.heard > self._timeout:
                raise NoTransform(f"{name} has not been updated for {self._timeout} s")
            matrix = _matrix(link.transform, name) @ matrix
        return matrix


def _matrix(transform: Transform, name: str) -> np.ndarray:
    shift, turn = transform.translation, transform.rotation
    size = math.hypot(turn.x, turn.y, turn.z, turn.w)
    if not (math.hypot(shift.x, shift.y, shift.z) < 1e9 and 0.9 < size < 1.1):
        raise NoTransform(f"{name} is out of range, or its rotation is not a unit quaternion")
    x, y, z, w = turn.x / size, turn.y / size, turn.z / size, turn.w / size
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w), shift.x],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w), shift.y],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y), shift.z],
            [0, 0, 0, 1],
        ]
    )
