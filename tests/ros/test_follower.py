"""The built follower node's topics. Its control law is tested in tests/follower, and in Gazebo."""

import pytest
from geometry_msgs.msg import Twist
from harness import LATCHED, PATIENCE, PROGRAM, VOLATILE
from nav_msgs.msg import Odometry
from rclpy.duration import Duration
from std_msgs.msg import Bool, Header

from lmp_planner.msg import FollowerProgress, Plan, Waypoint

LINE = Plan(header=Header(frame_id="map"), id="line", waypoints=[Waypoint(x=x, blade=True) for x in (0.0, 5.0)])


class Follower:
    """A follower node that has been given LINE, and a robot that stands still and reports where."""

    def __init__(self, client):
        self.client = client
        self.x, self.lateness, self.silent = 0.0, 0.0, False
        launch(client, "odometry_timeout:=2")
        self.commands = client.listen(Twist, "cmd_vel", VOLATILE)
        self.blade = client.listen(Bool, "blade")
        self.progress = client.listen(FollowerProgress, "follower_progress")
        self.odometry = client.node.create_publisher(Odometry, "odom", VOLATILE)
        client.node.create_timer(0.05, self.report)
        client.publish("coverage_plan", LINE, LATCHED)

    def report(self):
        stamp = self.client.node.get_clock().now() - Duration(seconds=self.lateness)
        reading = Odometry(header=Header(stamp=stamp.to_msg(), frame_id="map"))
        reading.pose.pose.position.x = self.x
        if not self.silent:
            self.odometry.publish(reading)

    def until(self, state):
        self.client.until(lambda: self.progress and self.progress[-1].state == state)

    def until_mowing(self):
        self.until(FollowerProgress.DRIVING)
        self.client.until(lambda: self.commands and self.commands[-1].linear.x > 0 and self.blade[-1].data)

    def until_stopped(self, state):
        self.until(state)
        self.client.until(lambda: self.commands[-1] == Twist() and not self.blade[-1].data)
        assert (self.progress[-1].plan_id, self.progress[-1].reached) == ("line", 0)


def launch(client, parameter):
    client.run([PROGRAM.with_name("follower_node"), "--ros-args", "-r", f"__ns:={client.namespace}", "-p", parameter])


@pytest.fixture
def follower(planner):
    return Follower(planner)


@pytest.mark.parametrize(("fault", "value"), [("silent", True), ("lateness", 10.0)])
def test_stale_odometry_stops_the_mower_until_it_is_fresh_again(follower, fault, value):
    follower.until_mowing()
    setattr(follower, fault, value)
    follower.until_stopped(FollowerProgress.NO_ODOMETRY)
    follower.silent, follower.lateness = False, 0.0
    follower.until_mowing()


def test_an_empty_plan_stops_the_mower_and_then_frees_cmd_vel(follower):
    follower.until_mowing()
    follower.client.publish("coverage_plan", Plan())
    follower.until_stopped(FollowerProgress.WITHDRAWN)
    follower.client.rest(2.0)
    follower.commands.clear()
    follower.client.rest(0.5)
    assert not follower.commands


def test_ctrl_c_stops_the_mower(follower):
    follower.until_mowing()
    assert follower.client.stop() == 0
    follower.until_stopped(FollowerProgress.WITHDRAWN)


def test_the_mower_does_not_set_off_from_far_away(follower):
    follower.x = 1.0
    follower.until(FollowerProgress.OFF_PLAN)
    follower.client.rest(0.3)
    assert not follower.commands
    assert not any(message.data for message in follower.blade)


@pytest.mark.parametrize("parameter", ["speed:=-1.0", "max_deviation:=0"])
def test_a_bad_parameter_is_named_and_the_node_does_not_start(planner, parameter):
    launch(planner, parameter)
    assert planner.process.wait(PATIENCE) == 1
    assert parameter.split(":")[0] in planner.log
