"""The MowgliNext node, driven as Nav2's lifecycle manager and the behaviour tree drive it."""

import math
import os
import signal
import subprocess
import sys
import time

import judge
import pytest
import rclpy
import shapely
from action_msgs.msg import GoalStatus
from bond.msg import Status
from geometry_msgs.msg import Point32, Polygon
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from mowgli_interfaces.action import PlanCoverage
from rclpy.action import ActionClient

WIDTH = 0.17
# `robot_width` is one of the stack's own that the node has no use for.
PARAMETERS = f"""
coverage_server:
  ros__parameters: {{operation_width: {WIDTH}, num_headland_passes: 2, chassis_safety_inset: 0, robot_width: 0.4}}
"""
PATIENCE = 600


class Manager:
    def __init__(self):
        self.node = rclpy.create_node("manager")
        self.states = self.node.create_client(ChangeState, "coverage_server/change_state")
        self.client = ActionClient(self.node, PlanCoverage, "/plan_coverage")
        self.beats = []
        self.node.create_subscription(Status, "bond", self.beats.append, 100)

    def until(self, is_done):
        deadline = time.monotonic() + PATIENCE
        while not is_done():
            assert time.monotonic() < deadline
            rclpy.spin_once(self.node, timeout_sec=0.05)

    def wait(self, future):
        self.until(future.done)
        return future.result()

    def change(self, *names):
        """Whether all of these transitions succeed."""
        numbers = [getattr(Transition, f"TRANSITION_{name.upper()}") for name in names]
        requests = [ChangeState.Request(transition=Transition(id=number)) for number in numbers]
        return all(self.wait(self.states.call_async(request)).success for request in requests)

    def send(self, lawn, **fields):
        outline, *holes = [judge.polygon(ring, Point32, Polygon) for ring in [lawn.exterior, *lawn.interiors]]
        goal = PlanCoverage.Goal(**{"outer_boundary": outline, "obstacles": holes, "mow_angle_deg": -1.0, **fields})
        assert self.client.wait_for_server(timeout_sec=60)
        return self.wait(self.client.send_goal_async(goal))

    def plan(self, lawn, **fields):
        return self.wait(self.send(lawn, **fields).get_result_async())


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ["ROS_DOMAIN_ID"] = os.environ.get("LMP_DOMAIN_ID", str(50 + os.getpid() % 50))
    parameters = tmp_path_factory.mktemp("ros") / "parameters.yaml"
    parameters.write_text(PARAMETERS)
    command = [sys.executable, "-m", "lmp_mowers.mowglinext.node", "--ros-args", "--params-file", parameters]
    process = subprocess.Popen(command)
    rclpy.init()
    try:
        manager = Manager()
        manager.server = process
        assert manager.states.wait_for_service(timeout_sec=60)
        yield manager
        # It must end cleanly even in the middle of a plan.
        assert manager.change("configure", "activate") and manager.send(shapely.box(0, 0, 60, 50)).accepted
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 0
    finally:
        process.kill()
        process.wait()
        rclpy.shutdown()


@pytest.fixture
def manager(running):
    assert running.change("configure", "activate")
    yield running
    running.change("deactivate")
    assert running.change("cleanup")


def test_a_garden_is_sound_and_the_same_after_configuring_again(manager, garden):
    outcome = manager.plan(garden)
    result = outcome.result
    assert outcome.status == GoalStatus.STATUS_SUCCEEDED and result.success, result.message
    subpaths = [judge.poses_of(path) for path in result.drivable_subpaths]
    judge.assert_mowgli_can_follow(subpaths)
    share = judge.assert_sound(judge.single_precision(garden), subpaths, WIDTH)
    assert result.total_distance == pytest.approx(judge.lines(subpaths).length)
    assert judge.poses_of(result.full_path) == [pose for poses in subpaths for pose in poses]
    assert list(result.segment_types) == [0] * result.ring_count + [1] * result.swath_count
    assert len(result.segments) == len(result.segment_types) and result.ring_count > 0

    # Configuring forgets the last plan, so this one is made anew.
    assert manager.change("deactivate", "cleanup", "configure", "activate")
    assert manager.plan(garden).result.drivable_subpaths == result.drivable_subpaths
    print(f"figures: {len(subpaths)} sub-paths, {share:.4%} cut, {result.planning_time_s:.1f} s")


def test_it_serves_and_beats_only_while_active(manager):
    manager.beats.clear()
    manager.until(lambda: manager.beats and manager.beats[-1].active)
    assert manager.beats[-1].id == "coverage_server"
    assert manager.change("deactivate")
    manager.until(lambda: not manager.beats[-1].active)
    assert not manager.send(judge.PATCH).accepted
    assert not manager.change("deactivate"), "a transition that the state lacks is refused, not ignored"


def test_the_heartbeat_goes_on_while_the_nodes_python_is_held_up(manager):
    manager.beats.clear()
    manager.until(lambda: manager.beats and manager.beats[-1].active)
    manager.server.send_signal(signal.SIGSTOP)
    try:
        stopped = manager.node.get_clock().now().to_msg().sec
        manager.until(lambda: manager.beats[-1].header.stamp.sec > stopped + 1)
    finally:
        manager.server.send_signal(signal.SIGCONT)
    assert manager.beats[-1].active


def test_a_bad_goal_is_aborted_with_its_reason_and_the_next_is_planned(manager):
    outcome = manager.plan(judge.PATCH, mow_angle_deg=math.nan)
    assert outcome.status == GoalStatus.STATUS_ABORTED
    assert not outcome.result.success and "lane_angle" in outcome.result.message
    assert manager.plan(shapely.box(0, 0, 0.5, 0.5)).result.success


def test_a_goal_can_be_cancelled(manager):
    handle = manager.send(shapely.box(0, 0, 60, 50))
    manager.wait(handle.cancel_goal_async())
    assert manager.wait(handle.get_result_async()).status == GoalStatus.STATUS_CANCELED
