"""The controller server's FollowPath action, one goal at a time, with a watch on its signs of life."""

import math
import time
from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import FollowPath
from rclpy.action import ActionClient
from rclpy.qos import QoSProfile
from rclpy.task import Future

from lmp_planner.action import Mow

from .moves import Kind
from .outcomes import Blocked, Halt, Interrupted
from .plane import Pose
from .robot import Robot

# Feedback that has waited in a queue is no sign of life.
LATEST = QoSProfile(depth=1)
# Seconds that the controller gets to accept or cancel a goal. The blade is off long before.
PATIENCE = 2.0
# FollowPath's error codes. Releases before Iron have none.
INVALID_CONTROLLER = 101
OBSTRUCTIONS = {104: "its patience ran out", 105: "the robot made no progress", 106: "it sees a collision ahead"}


class Controller:
    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self._client = ActionClient(robot.node, FollowPath, "follow_path", feedback_sub_qos_profile=LATEST)
        self._receipt: Future | None = None
        self._outcome: Future | None = None
        self._heard = 0.0

    def is_ready(self) -> bool:
        return bool(self._client.server_is_ready())

    def follow(self, kind: Kind, frame: str, poses: list[Pose], blade: bool, has_arrived: Callable[[], bool]) -> None:
        """Returns at the goal, or when `has_arrived` says so: then the robot drives on until the next call or `cancel`.

        After an exception, call `stop`.
        """
        if not blade:
            self._robot.switch_blade(False)
        self._outcome = None
        self._receipt = receipt = self._client.send_goal_async(_goal(kind, frame, poses), self._hear)
        self._heard = self._robot.now()
        self._robot.wait(lambda: receipt.done() or self._is_silent(), PATIENCE)
        if not receipt.done():
            self._robot.switch_blade(False)
            if not self._robot.wait(receipt.done, PATIENCE):
                raise Halt(Mow.Result.NO_CONTROLLER, "the controller server does not answer")
        if not receipt.result().accepted:
            raise Halt(Mow.Result.NO_CONTROLLER, "the controller server rejects goals; activate it")
        self._heard = self._robot.now()
        self._outcome = outcome = receipt.result().get_result_async()
        while not outcome.done():
            if has_arrived():
                return
            if self._is_silent():
                self.stop()
                raise Interrupted(f"the controller was silent for {self._robot.parameters.controller_timeout} s")
            self._robot.switch_blade(blade)
            self._robot.spin()
        self._receipt = None
        _require_success(kind, outcome.result())

    def _hear(self, _feedback: object) -> None:
        self._heard = self._robot.now()

    def _is_silent(self) -> bool:
        limit = self._robot.now() - self._robot.parameters.controller_timeout
        if self._heard < limit:
            self._robot.catch_up()
        return self._heard < limit

    def stop(self) -> None:
        """Switches the blade off and ends the goal. Raises a Halt if the controller is dead."""
        self._robot.switch_blade(False)
        self.cancel()

    def cancel(self) -> None:
        """Ends the goal, if there is one."""
        receipt, self._receipt = self._receipt, None
        if receipt is None:
            return
        ending = [self._outcome] if self._outcome else []

        def cancel(receipt: Future) -> None:
            if receipt.result().accepted:
                receipt.result().cancel_goal_async()
                ending.append(ending[0] if ending else receipt.result().get_result_async())
            else:
                ending.append(receipt)

        def has_ended() -> bool:
            return bool(ending and ending[0].done())

        # A goal that is accepted late, even after this call has given up, is still cancelled.
        if receipt.done():
            cancel(receipt)
        else:
            receipt.add_done_callback(cancel)
        self._robot.brake()
        deadline = time.monotonic() + PATIENCE
        while not self._robot.wait(has_ended, self._robot.parameters.controller_timeout):
            self._robot.switch_blade(False)
            self._robot.brake()
            if time.monotonic() > deadline:
                raise Halt(Mow.Result.NO_CONTROLLER, "the controller server has stopped answering")


def _goal(kind: Kind, frame: str, poses: list[Pose]) -> FollowPath.Goal:
    goal = FollowPath.Goal(controller_id=kind.value, goal_checker_id="turned" if kind is Kind.TURN else "arrived")
    # With no stamp, the controller takes the latest transform.
    goal.path.header.frame_id = frame
    for pose in poses:
        stamped = PoseStamped(header=goal.path.header)
        position, orientation = stamped.pose.position, stamped.pose.orientation
        position.x, position.y = pose.at.real, pose.at.imag
        orientation.z, orientation.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)
        goal.path.poses.append(stamped)
    return goal


def _require_success(kind: Kind, answer: Any) -> None:
    code = getattr(answer.result, "error_code", None)
    if answer.status == GoalStatus.STATUS_SUCCEEDED:
        return
    if answer.status == GoalStatus.STATUS_CANCELED:
        raise Halt(Mow.Result.CANCELLED, "another client cancelled the controller's goal")
    if code == INVALID_CONTROLLER:
        raise Halt(
            Mow.Result.NO_CONTROLLER,
            f"the controller server has no plugin '{kind.value}'; see config/nav2/controller.yaml",
        )
    if code is None or code in OBSTRUCTIONS:
        raise Blocked(f"the controller gave up: {OBSTRUCTIONS.get(code or 0, 'it does not say why')}")
    raise Interrupted(f"the controller gave up with error code {code}; see its log")
