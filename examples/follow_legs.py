#!/usr/bin/env python3
"""Drives the planner's plan with Nav2, one leg to each FollowPath goal, and switches the blade with it.

nav2_driver is the supported way to mow with Nav2; this shows the least that a client of your own must do.
The robot must stand at the plan's start. It stops if a leg fails or the plan is withdrawn.
"""

import signal
import sys
import time

import rclpy
from action_msgs.msg import GoalStatus
from nav2_msgs.action import FollowPath
from nav_msgs.msg import Path
from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import Bool

from lmp_planner.msg import Leg, Plan

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Seconds that Nav2 gets to answer a goal or a cancel.
PATIENCE = 5.0


class LegFollower(Node):
    def __init__(self) -> None:
        super().__init__("follow_legs")
        self.plan, self.path = Plan(), Path()
        self.create_subscription(Plan, "coverage_plan", lambda plan: setattr(self, "plan", plan), LATCHED)
        self.create_subscription(Path, "coverage_path", lambda path: setattr(self, "path", path), LATCHED)
        self.blade = self.create_publisher(Bool, "blade", LATCHED)
        self.controller = ActionClient(self, FollowPath, "follow_path")

    def mow(self) -> None:
        self.controller.wait_for_server()
        # A plan and its path have the same header.
        while not (self.plan.waypoints and self.path.poses and self.plan.header == self.path.header):
            rclpy.spin_once(self, timeout_sec=0.1)
        plan, path = self.plan, self.path
        for leg in plan.legs:
            if not self.follow(plan, path, leg):
                sys.exit(f"Stopped. Resume plan {plan.id} from waypoint {leg.first_waypoint}.")

    def follow(self, plan: Plan, path: Path, leg: Leg) -> bool:
        goal = FollowPath.Goal(controller_id="Reverse" if leg.reverse else "FollowPath")
        goal.path = Path(header=path.header, poses=path.poses[leg.first_pose : leg.last_pose + 1])
        self.blade.publish(Bool(data=leg.cutting))
        receipt = self.controller.send_goal_async(goal)
        rclpy.spin_until_future_complete(self, receipt, timeout_sec=PATIENCE)
        if not receipt.done() or not receipt.result().accepted:
            return False
        outcome = receipt.result().get_result_async()
        try:
            while not outcome.done() and self.plan.id == plan.id and self.controller.server_is_ready():
                rclpy.spin_once(self, timeout_sec=0.1)
            arrived = outcome.done() and outcome.result().status == GoalStatus.STATUS_SUCCEEDED
            return bool(arrived and self.plan.id == plan.id)
        finally:
            if not outcome.done():
                self.blade.publish(Bool(data=False))
                rclpy.spin_until_future_complete(self, receipt.result().cancel_goal_async(), timeout_sec=PATIENCE)


def main() -> None:
    # Ctrl-C must leave ROS running, or the robot could not be told to stop.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    for ending in (signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
        signal.signal(ending, lambda *_: sys.exit("Stopped by a signal."))
    node = LegFollower()
    try:
        node.mow()
    finally:
        node.blade.publish(Bool(data=False))
        time.sleep(0.2)


if __name__ == "__main__":
    main()
