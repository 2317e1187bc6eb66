"""Both nodes with inputs in several frames."""

import math
import os
from pathlib import Path

import pytest
import shapely
from frames import TFMessage, fix, link
from geometry_msgs.msg import PoseStamped, TwistStamped
from harness import LATCHED, PROGRAM, VOLATILE, area, cut_by, field, lawn, line_of, rectangle, stamped
from nav_msgs.msg import Odometry
from nav_msgs.srv import GetPlan
from std_msgs.msg import Bool, Header

from lmp_planner.msg import Area, FollowerProgress, Place, Plan, Resume, Waypoint

# A point (x, y) of odom is at (3 - y, x) on the map.
ODOM = link("map", "odom", 3, 0, math.pi / 2)
NORTH = [Waypoint(x=2.0, y=y, yaw=math.pi / 2, blade=True) for y in (1.0, 6.0)]


def test_a_keep_out_a_start_and_a_pose_are_moved_into_the_fields_frame(planner):
    fix(planner, ODOM)
    planner.start().publish("field", lawn(4, 3))
    first = planner.next_plan()
    bed = field(area(rectangle(0.5, 1, 1, 1), Area.KEEP_OUT), frame="odom")
    answer = planner.until(lambda: (it := planner.plan(bed, use_current_field=True)).plan.waypoints and it)
    assert answer.plan.header.frame_id == "map"
    assert line_of(answer.path).distance(shapely.box(1, 1, 2, 1.5)) == pytest.approx(0.2, abs=0.02)

    start = PoseStamped(header=Header(frame_id="odom"))
    start.pose.position.x, start.pose.position.y = 2.0, 0.5
    path = planner.call(GetPlan, "get_plan", GetPlan.Request(start=start)).plan
    assert line_of(path).coords[0] == pytest.approx((2.5, 2.0))

    resume = Resume(plan_id=first.id, pose=[Place(x=2.0, y=0.5, yaw=[0.0])], frame_id="odom")
    rest = planner.plan(use_current_field=True, resume=resume).plan
    assert (rest.waypoints[0].x, rest.waypoints[0].y) == pytest.approx((2.5, 2.0))
    assert cut_by(rest.waypoints).contains(shapely.box(0.3, 0.3, 3.7, 2.7))


def test_a_footprint_waits_for_its_transform(planner):
    planner.start().publish("field", lawn(3, 2))
    planner.next_plan()
    planner.publish("footprint_stamped", stamped(rectangle(0.5, 0.25, -0.5, -0.125), "bumper"))
    refusal = planner.next_plan()
    assert refusal.error_code == Plan.FRAME_MISMATCH
    assert all(word in refusal.error_msg for word in ("'bumper'", "'base_link'", "no transform"))
    fix(planner, link("base_link", "bumper", x=0.375))
    assert planner.next_plan().error_code == Plan.OK
    assert "0.375" in str(planner.get("footprint"))


@pytest.mark.parametrize(("bad", "cause"), [(link("map", "odom", math.nan), "out of range"), (ODOM, "tilted")])
def test_a_transform_that_makes_no_sense_is_named(planner, bad, cause):
    if bad is ODOM:
        bad = link("map", "odom")
        bad.transform.rotation.x = bad.transform.rotation.w = math.sqrt(0.5)
    fix(planner, bad)
    planner.start().plan(lawn(), publish=True)
    planner.until(lambda: cause in planner.plan(field(frame="odom"), use_current_field=True).plan.error_msg)


class Follower:
    """A follower that has been given NORTH, and a robot that stands at its start and says so in odom."""

    def __init__(self, client, says_by, *parameters):
        self.client, self.says_by, self.knows_map = client, says_by, True
        command = [PROGRAM.with_name("follower_node"), "--ros-args", "-r", f"__ns:={client.namespace}"]
        for parameter in ("odometry_timeout:=5", "enable_stamped_cmd_vel:=true", *parameters):
            command += ["-p", parameter]
        client.run(command)
        self.commands = client.listen(TwistStamped, "cmd_vel", VOLATILE)
        self.blade = client.listen(Bool, "blade")
        self.progress = client.listen(FollowerProgress, "follower_progress")
        self.tf = client.node.create_publisher(TFMessage, "/tf", VOLATILE)
        self.odometry = client.node.create_publisher(Odometry, "odom", VOLATILE)
        client.node.create_timer(0.05, self.report)
        client.publish("coverage_plan", Plan(header=Header(frame_id="map"), id="north", waypoints=NORTH), LATCHED)

    def report(self):
        now = self.client.node.get_clock().now().to_msg()
        links = [link("map", "odom", 3, 0, math.pi / 2, now)] if self.knows_map else []
        if "tf" in self.says_by:
            links.append(link("odom", "base_link", 1, 1, 0, now))
        self.tf.publish(TFMessage(transforms=links))
        if "odom" in self.says_by:
            reading = Odometry(header=Header(stamp=now, frame_id="odom"))
            reading.pose.pose.position.x = reading.pose.pose.position.y = 1.0
            self.odometry.publish(reading)

    def until(self, state, words=""):
        self.client.until(lambda: any(it.state == state and words in it.message for it in self.progress[-1:]))
        moves = state == FollowerProgress.DRIVING
        self.client.until(lambda: self.blade and self.blade[-1].data == moves)
        self.client.until(lambda: any(it.twist.linear.x > 0 for it in self.commands[-1:]) == moves)


@pytest.mark.parametrize("says_by", ["tf", "odom", "tf and odom"])
def test_the_follower_takes_its_pose_through_tf_and_stops_when_that_goes_stale(planner, says_by):
    follower = Follower(planner, says_by, "progress_timeout:=600")
    follower.until(FollowerProgress.DRIVING)
    command = follower.commands[-1]
    assert command.header.frame_id == "base_link" and command.header.stamp.sec > 1e9
    assert command.twist.angular.z == pytest.approx(0, abs=1e-6)
    follower.knows_map = False
    follower.until(FollowerProgress.NO_ODOMETRY, "from 'map' to 'odom' has not been updated")
    follower.knows_map = True
    follower.until(FollowerProgress.DRIVING)


def test_the_follower_names_a_missing_transform_and_sets_off_when_it_comes(planner):
    follower = Follower(planner, "odom")
    follower.knows_map = False
    follower.until(FollowerProgress.REFUSED, "no transform")
    follower.knows_map = True
    follower.until(FollowerProgress.DRIVING)


def test_a_robot_that_does_not_move_is_stuck(planner):
    Follower(planner, "tf", "progress_timeout:=1").until(FollowerProgress.STUCK, "no progress")


def test_the_planner_works_where_tf2_msgs_is_not_installed(planner, monkeypatch):
    folders = os.environ["LD_LIBRARY_PATH"].split(":")
    others = [it for it in folders if not Path(it, "libtf2_msgs__rosidl_generator_c.so").exists()]
    if not any(Path(it, "librcl.so").exists() for it in others):
        pytest.skip("tf2_msgs is a part of this ROS")
    monkeypatch.setenv("LD_LIBRARY_PATH", ":".join(others))
    assert planner.start().plan(lawn(), publish=True).plan.error_code == Plan.OK
    assert "tf2_msgs is not installed" in planner.plan(field(frame="odom"), use_current_field=True).plan.error_msg
