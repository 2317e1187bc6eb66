"""The driver's node: the blade, the pose, and the one loop in which everything waits."""

import math
import time
from collections.abc import Callable
from contextlib import suppress

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Bool

from lmp_planner.action import Mow

from . import parameters
from .frames import Frames, NoTransform
from .outcomes import Halt
from .plane import Pose

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
HEARTBEAT = 0.1  # seconds between two messages on blade
TICK = 0.04  # the longest that a signal or a silent controller goes unnoticed
BACKLOG = 20  # turns of the executor in which every subscription has had one
DISCOVERY = 5.0  # seconds in which a running node is sure to be found


class Robot:
    def __init__(self) -> None:
        self.node = Node("nav2_driver")
        self.parameters = parameters.declare(self.node)
        self.log = self.node.get_logger()
        self._is_simulated = self.node.get_parameter("use_sim_time").value
        self.frames = Frames(self.node, self.parameters.transform_timeout, self.now)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._blade_topic = self.node.create_publisher(Bool, "blade", LATCHED)
        self._stop = TwistStamped() if self.parameters.enable_stamped_cmd_vel else Twist()
        self._velocity_topic = self.node.create_publisher(type(self._stop), "cmd_vel", 1)
        self._blade, self._last_beat = False, -math.inf

    def now(self) -> float:
        """Seconds on a steady clock. With use_sim_time it stands still while the simulation does."""
        return float(self.node.get_clock().now().nanoseconds) * 1e-9 if self._is_simulated else time.monotonic()

    def spin(self) -> None:
        """Handles one message. The heartbeat comes from here, so that it ends if the driver hangs."""
        if time.monotonic() - self._last_beat >= HEARTBEAT:
            self._beat()
        self._executor.spin_once(timeout_sec=TICK)

    def catch_up(self) -> None:
        """Handles what has already come, so that a stall of this process is not taken for another's silence."""
        for _ in range(BACKLOG):
            self._executor.spin_once(timeout_sec=0)

    def wait(self, happened: Callable[[], object], seconds: float) -> bool:
        """Spins until something has happened, and says whether it did in time."""
        deadline = time.monotonic() + seconds
        while not happened():
            if time.monotonic() > deadline:
                return False
            self.spin()
        return True

    def switch_blade(self, on: bool) -> None:
        if on != self._blade:
            self._blade = on
            self._beat()

    def _beat(self) -> None:
        self._blade_topic.publish(Bool(data=self._blade))
        self._last_beat = time.monotonic()

    def brake(self) -> None:
        """For when the controller cannot: a base may keep its last velocity."""
        if isinstance(self._stop, TwistStamped):
            self._stop.header.stamp = self.node.get_clock().now().to_msg()
            self._stop.header.frame_id = self.parameters.robot_base_frame
        self._velocity_topic.publish(self._stop)

    def pose(self, frame: str) -> Pose:
        with suppress(NoTransform):
            return self.frames.pose(self.parameters.robot_base_frame, frame)
        self.catch_up()
        try:
            return self.frames.pose(self.parameters.robot_base_frame, frame)
        except NoTransform as why:
            raise Halt(Mow.Result.NO_POSE, str(why)) from why

    def has_pose(self, frame: str) -> bool:
        try:
            self.pose(frame)
        except Halt:
            return False
        return True
