"""The real planner and follower as processes, and the ROS node that stands between them and Gazebo."""

from __future__ import annotations

import math
import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gazebo import State
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.impl.implementation_singleton import rclpy_implementation as _rclpy
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Bool

from lmp_planner.msg import FollowerProgress, Place, Plan, Resume
from lmp_planner.srv import PlanCoverage

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
PATIENCE = 60.0  # seconds of wall time for a node to answer
PLANNING_PATIENCE = 900.0
RESEND_AFTER = 1.0


def program(name: str) -> str:
    return str(Path(os.environ["LMP_PROGRAMS"]) / name)


class Bridge(Node):
    """Gives the follower poses as odometry, and hears what both nodes say."""

    def __init__(self, namespace: str) -> None:
        super().__init__("gazebo_bridge", namespace=namespace, start_parameter_services=False)
        self.plan: Plan | None = None
        self.progress = FollowerProgress()
        self.blade = Bool()
        self._command: Twist | None = None
        self._processes: dict[str, subprocess.Popen[bytes]] = {}
        self._odometry = Odometry()
        self._odometry_topic = self.create_publisher(Odometry, "odom", 1)
        self.create_subscription(Plan, "coverage_plan", self._keep("plan"), LATCHED)
        self._from_follower: list[Any] = [
            self.create_subscription(Twist, "cmd_vel", self._keep("_command"), 1),
            self.create_subscription(Bool, "blade", self._keep("blade"), LATCHED),
            self.create_subscription(FollowerProgress, "follower_progress", self._keep("progress"), LATCHED),
        ]
        self._wait_set = _rclpy.WaitSet(1, 0, 0, 0, 0, 0, self.context.handle)
        self._spinner = SingleThreadedExecutor()
        self._spinner.add_node(self)

    def _keep(self, attribute: str) -> Callable[[object], None]:
        return lambda message: setattr(self, attribute, message)

    @contextmanager
    def running(self, name: str, parameters: Path) -> Iterator[None]:
        """Runs a node in this namespace, and ends it as Ctrl-C does. Its log is written beside `parameters`."""
        command = [program(name), "--ros-args", "--params-file", str(parameters), "-r", f"__ns:={self.get_namespace()}"]
        with parameters.with_name(f"{name}.log").open("a") as log:
            process = self._processes[name] = subprocess.Popen(command, stdout=log, stderr=log)
        try:
            yield
        finally:
            del self._processes[name]
            process.send_signal(signal.SIGINT)
            try:
                process.wait(PATIENCE)
            finally:
                process.kill()

    def wait_for(self, what: str, happened: Callable[[], object], patience: float = PATIENCE) -> None:
        deadline = time.monotonic() + patience
        while not happened():
            self._check(what, deadline)
            self._spinner.spin_once(timeout_sec=0.1)

    def first_plan(self) -> Plan:
        self.wait_for("a plan", lambda: self.plan and self.plan.error_code != Plan.PLANNING, PLANNING_PATIENCE)
        return _accepted(self.plan)

    def resumed_plan(self, state: State) -> Plan:
        """Has the planner publish what is left after the follower's last progress."""
        pose = Place(x=state.x, y=state.y, yaw=[state.yaw])
        resume = Resume(plan_id=self.progress.plan_id, reached=self.progress.reached, pose=[pose])
        client = self.create_client(PlanCoverage, "plan_coverage")
        self.wait_for("the planner's service", client.service_is_ready)
        answer = client.call_async(PlanCoverage.Request(use_current_field=True, publish=True, resume=[resume]))
        self.wait_for("the resumed plan", answer.done, PLANNING_PATIENCE)
        self.destroy_client(client)
        return _accepted(answer.result().plan)

    def await_follower(self, plan: Plan) -> None:
        """Waits until a new follower has `plan`."""
        ready = (plan.id, FollowerProgress.NO_ODOMETRY)
        self.wait_for("the follower", lambda: (self.progress.plan_id, self.progress.state) == ready)
        self._odometry.header.frame_id = plan.header.frame_id

    def command_for(self, state: State) -> Twist | None:
        """The follower's answer to this state, or None once it has stopped for good."""
        stamp, pose, twist = self._odometry.header.stamp, self._odometry.pose.pose, self._odometry.twist.twist
        stamp.sec, stamp.nanosec = divmod(round(state.time * 1e9), 10**9)
        pose.position.x, pose.position.y = state.x, state.y
        pose.orientation.z, pose.orientation.w = math.sin(state.yaw / 2), math.cos(state.yaw / 2)
        twist.linear.x, twist.angular.z = state.speed, state.turn_rate

        self._command = None
        deadline = time.monotonic() + PATIENCE
        while self.progress.state in (FollowerProgress.DRIVING, FollowerProgress.NO_ODOMETRY):
            if self._command:
                return self._command
            self._check("the follower's command", deadline)
            # The follower answers each stamp once, so a reading that may have been lost can be sent again.
            self._odometry_topic.publish(self._odometry)
            self._hear_follower()
        return None

    def _hear_follower(self) -> None:
        """Waits for a command, and takes what came with it. An executor would cost more than the physics does."""
        self._wait_set.clear_entities()
        self._wait_set.add_subscription(self._from_follower[0].handle)
        self._wait_set.wait(round(RESEND_AFTER * 1e9))
        for subscription in self._from_follower:
            if taken := subscription.handle.take_message(subscription.msg_type, False):
                subscription.callback(taken[0])

    def _check(self, awaited: str, deadline: float) -> None:
        """Ends the run if a node has died or the deadline has passed."""
        for name, process in self._processes.items():
            if process.poll() is not None:
                raise RuntimeError(f"{name} has ended with status {process.returncode}; see {name}.log")
        if time.monotonic() > deadline:
            raise RuntimeError(f"gave up waiting for {awaited}")


def _accepted(plan: Plan) -> Plan:
    if plan.error_code != Plan.OK:
        raise RuntimeError(f"the planner refused: {plan.error_msg}")
    return plan
