"""The ROS 2 lifecycle node that takes the place of MowgliNext's `coverage_server`."""

from __future__ import annotations

import signal
import sys
import threading
import time
import traceback
from typing import Any

import rclpy
from mowgli_interfaces.action import PlanCoverage
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import MultiThreadedExecutor
from rclpy.lifecycle import LifecycleNode, TransitionCallbackReturn
from rclpy.signals import SignalHandlerOptions

import lmp

from ..messages import path_message
from ..settings import Settings, owners_settings
from .answer import Answer, Parameters, answer_for
from .bond import Bond, status_type

# Goals that are open at once. Each holds one of the executor's threads, and two more serve everything else.
MOST_GOALS = 4
# The seconds that a result is kept for its client. It can be tens of megabytes.
RESULT_TIMEOUT = 30


class CoverageServer(LifecycleNode):
    def __init__(self) -> None:
        super().__init__("coverage_server")
        # A whole number in a parameter file is an integer, even where it means metres.
        any_number = ParameterDescriptor(dynamic_typing=True)
        for name, default in Parameters._field_defaults.items():
            self.declare_parameter(name, default, any_number if isinstance(default, float) else None)
        self.declare_parameter("config", "")
        self.bond = Bond(self) if status_type() else None
        self.owners: Settings = {}
        self.server: Any = None
        self.is_active = False
        self.places = threading.BoundedSemaphore(MOST_GOALS)
        self.planning = threading.Lock()
        self.last: tuple[Any, Answer] | None = None

    def on_configure(self, _state: Any) -> Any:
        try:
            self.owners = owners_settings(self.get_parameter("config").value, self.inform)
        except lmp.Error as error:
            self.get_logger().error(str(error))
            return TransitionCallbackReturn.FAILURE
        self.last = None
        # It outlives a cleanup, and rejects goals meanwhile: rclpy cannot destroy it safely while spinning.
        self.server = self.server or ActionServer(
            self,
            PlanCoverage,
            "plan_coverage",
            self.execute,
            goal_callback=self.admit,
            cancel_callback=lambda _handle: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),
            result_timeout=RESULT_TIMEOUT,
        )
        return TransitionCallbackReturn.SUCCESS

    def on_activate(self, _state: Any) -> Any:
        if not self.bond:
            self.warn("The package `bond` is not installed, so a lifecycle manager needs `bond_timeout: 0.0`")
        elif not self.bond.form():
            self.get_logger().error("The bond's process has died; restart the node")
            return TransitionCallbackReturn.FAILURE
        self.is_active = True
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, _state: Any) -> Any:
        self.rest()
        return TransitionCallbackReturn.SUCCESS

    def on_shutdown(self, _state: Any) -> Any:
        self.rest()
        return TransitionCallbackReturn.SUCCESS

    def _LifecycleNodeMixin__change_state(self, transition: int) -> Any:
        """rclpy never answers a transition that the present state lacks, as a manager asks of a respawned node."""
        try:
            return super()._LifecycleNodeMixin__change_state(transition)
        except RuntimeError as error:
            self.warn(f"Refusing transition {transition}: {error}")
            return TransitionCallbackReturn.FAILURE

    def rest(self) -> None:
        """Stops any planning, and the heartbeat."""
        self.is_active = False
        if self.bond:
            self.bond.dissolve()

    def inform(self, message: str) -> None:
        self.get_logger().info(message)

    def warn(self, message: str) -> None:
        self.get_logger().warning(message)

    def admit(self, _goal: Any) -> Any:
        if self.is_active and self.places.acquire(blocking=False):
            return GoalResponse.ACCEPT
        self.warn(f"Rejecting a goal: {'too many are open' if self.is_active else 'the node is not active'}")
        return GoalResponse.REJECT

    def execute(self, handle: Any) -> Any:
        began = time.monotonic()
        try:
            handle.publish_feedback(PlanCoverage.Feedback(phase="planning"))
            result = result_of(self.answer(handle))
        except lmp.Error as error:
            result = PlanCoverage.Result(message=str(error))
        except Exception:
            result = PlanCoverage.Result(message=f"a fault in the adapter: {traceback.format_exc()}")
        finally:
            self.places.release()
        result.planning_time_s = time.monotonic() - began
        if result.success:
            self.inform(f"{result.message} in {result.planning_time_s:.1f} s")
            handle.succeed()
        else:
            self.warn(f"No plan: {result.message}")
            (handle.canceled if handle.is_cancel_requested else handle.abort)()
        return result

    def answer(self, handle: Any) -> Answer:
        """The client gives up after 60 s. If it asks again, it gets the plan that was being made meanwhile."""

        def is_cancelled() -> bool:
            return handle.is_cancel_requested or not self.is_active

        parameters = Parameters(*(self.get_parameter(name).value for name in Parameters._fields))
        question = handle.request, parameters
        with self.planning:
            last = self.last
            if last is None or last[0] != question:
                last = question, answer_for(handle.request, parameters, self.owners, self.warn, is_cancelled)
                self.last = last
            return last[1]


def result_of(answer: Answer) -> Any:
    kinds = PlanCoverage.Result
    result = PlanCoverage.Result(success=True, total_distance=answer.length)
    result.message = f"Planned {answer.length:.1f} m as {len(answer.subpaths)} sub-paths"
    result.drivable_subpaths = [path_message(poses) for poses in answer.subpaths]
    result.full_path = path_message([])
    result.full_path.poses.extend(pose for path in result.drivable_subpaths for pose in path.poses)
    result.segments = [path_message(poses) for poses in [*answer.rings, *answer.swaths]]
    result.ring_count, result.swath_count = len(answer.rings), len(answer.swaths)
    result.segment_types = [kinds.SEGMENT_RING] * result.ring_count + [kinds.SEGMENT_SWATH] * result.swath_count
    return result


def main() -> int:
    # The signals are ours, so that ROS still runs while open goals and the bond are ended.
    is_ending = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: is_ending.set())
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node = CoverageServer()
    executor = MultiThreadedExecutor(MOST_GOALS + 2)
    executor.add_node(node)
    while not is_ending.is_set():
        try:
            executor.spin_once(timeout_sec=0.2)
        except Exception:
            node.get_logger().error(traceback.format_exc())
    node.rest()
    for _ in range(MOST_GOALS):
        node.places.acquire()
    executor.shutdown()
    if node.bond:
        node.bond.close()
    return 0


if __name__ == "__main__":
    sys.exit(main())
