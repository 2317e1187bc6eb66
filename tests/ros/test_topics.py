"""Fields and footprints in, plans out."""

import json
import math
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import shapely
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from harness import (
    LATCHED,
    ROOT,
    VOLATILE,
    area,
    assert_sound,
    field,
    lawn,
    line_of,
    polygon,
    rectangle,
    stamped,
    yaw_of,
)
from nav_msgs.msg import Path as PathMessage
from shapely import affinity
from visualization_msgs.msg import MarkerArray

from lmp_planner.msg import Area, Place, Plan

BODY = [(0.45, 0.2), (0.45, -0.2), (-0.15, -0.2), (-0.15, 0.2)]


def assert_body_stays_on(ground, path):
    room = ground.buffer(1e-4)
    for pose in path.poses:
        turned = affinity.rotate(shapely.Polygon(BODY), yaw_of(pose), origin=(0, 0), use_radians=True)
        assert room.covers(affinity.translate(turned, pose.pose.position.x, pose.pose.position.y))


def test_a_boundary_comes_back_as_a_sound_latched_path_in_its_frame(planner):
    outline = [(0, 0), (4, 0.5), (3.5, 3), (0.5, 2.5)]
    planner.start().publish("field_boundary", stamped(outline, "garden"))
    plan = planner.next_plan()
    path = planner.path_of(plan)
    assert_sound(path, shapely.Polygon(outline))
    assert {plan.header.frame_id} == {pose.header.frame_id for pose in path.poses} == {"garden"}
    assert line_of(path).length == pytest.approx(plan.length) == sum(leg.length for leg in plan.legs)
    for leg in plan.legs:
        for pose, waypoint in (leg.first_pose, leg.first_waypoint), (leg.last_pose, leg.last_waypoint):
            assert line_of(path).coords[pose] == pytest.approx((plan.waypoints[waypoint].x, plan.waypoints[waypoint].y))
    late = planner.listen(PathMessage, "coverage_path")
    assert planner.until(lambda: late) == [path]


def test_latched_inputs_from_before_the_node_started_are_heard(planner):
    planner.publish("field", lawn(3, 2), LATCHED)
    planner.publish("footprint", polygon(BODY), LATCHED)
    planner.start().until(lambda: planner.get("footprint") != "auto")
    planner.rest(0.2)
    plan = planner.until(lambda: planner.plans and planner.plans[-1].waypoints and planner.plans[-1])
    assert_body_stays_on(shapely.box(0, 0, 3, 2), planner.path_of(plan))


def test_a_footprint_after_the_field_plans_again(planner):
    planner.start().publish("field", lawn(3, 2))
    with pytest.raises(AssertionError):
        assert_body_stays_on(shapely.box(0, 0, 3, 2), planner.path_of(planner.next_plan()))
    planner.publish("footprint_stamped", stamped(BODY, "base_link"))
    assert_body_stays_on(shapely.box(0, 0, 3, 2), planner.path_of(planner.next_plan()))


def test_keep_outs_and_the_dock_are_honoured_at_utm_coordinates(planner):
    x, y = 500_000.0, 6_500_000.0
    grass, bed, tree = rectangle(4, 3, x, y), rectangle(1, 1, x + 3.5, y + 1), rectangle(0.3, 0.3, x + 1.5, y + 1.5)
    dock = Place(x=x + 0.5, y=y + 0.5, yaw=[1.0])
    planner.start(allow_reverse=True, station="[0,0]")
    planner.publish("field", field(area(grass, holes=[tree]), area(bed, Area.KEEP_OUT), dock=dock))
    plan = planner.next_plan()
    assert_sound(planner.path_of(plan), shapely.Polygon(grass, [tree]) - shapely.Polygon(bed))
    assert math.dist((plan.waypoints[0].x, plan.waypoints[0].y), (dock.x, dock.y)) < 1e-6
    assert all("time limit" in warning for warning in plan.warnings)

    planner.publish("field_boundary", stamped(grass))
    assert "float32" in planner.next_plan().warnings[0]


def test_the_same_input_again_plans_nothing(planner):
    planner.start().publish("field", lawn(), LATCHED)
    planner.next_plan()
    again = lawn()
    again.header.stamp.sec = 7
    planner.publish("field", again)
    planner.publish("field_boundary", stamped(rectangle()))
    assert planner.set("queue_size", 5).successful
    planner.rest(0.7)
    assert planner.plans == []


def test_a_new_input_withdraws_the_plan_and_cancels_a_running_search(planner):
    planner.start().publish("field", lawn(12, 9))
    planner.next_plan()
    planner.set("method", "turn")
    planner.next_plan()
    planner.set("time_limit", 600.0)
    withdrawal = planner.until(lambda: planner.plans)[0]
    assert (withdrawal.error_code, list(withdrawal.waypoints)) == (Plan.PLANNING, [])
    planner.until(lambda: not planner.paths[-1].poses)
    planner.publish("field", lawn(0.7, 0.7))
    assert_sound(planner.path_of(planner.next_plan()), shapely.box(0, 0, 0.7, 0.7))


def test_a_bad_field_withdraws_the_plan_and_says_why(planner):
    planner.start().publish("field", lawn())
    good = planner.next_plan()
    diagnostics = planner.listen(DiagnosticArray, "/diagnostics", VOLATILE)
    planner.publish("field", field(area([(0, 0), (2, 0), (math.nan, 2)], name="front")))
    bad = planner.next_plan()
    assert (bad.error_code, list(bad.waypoints)) == (Plan.INVALID_FIELD, [])
    assert "front" in bad.error_msg
    planner.until(lambda: diagnostics and diagnostics[-1].status[0].level == DiagnosticStatus.ERROR)
    assert diagnostics[-1].status[0].message == bad.error_msg
    assert not planner.paths[-1].poses

    planner.publish("field", lawn())
    assert planner.next_plan().mow_area == good.mow_area
    planner.until(lambda: diagnostics[-1].status[0].level == DiagnosticStatus.OK)


def test_nothing_is_planned_while_the_footprint_is_bad(planner):
    planner.start().publish("field", lawn(3, 2))
    planner.next_plan()
    planner.publish("footprint_stamped", stamped(BODY, "odom"))
    refusal = planner.next_plan()
    assert refusal.error_code == Plan.FRAME_MISMATCH
    assert "'odom'" in refusal.error_msg and "'base_link'" in refusal.error_msg
    planner.publish("footprint", polygon(rectangle(0.6, 0.4, 5, 5)))
    assert planner.next_plan().error_code == Plan.INVALID_MOWER
    assert planner.plan(lawn()).plan.error_code == Plan.INVALID_MOWER
    assert planner.plan(lawn(), robot_radius=0.3).plan.error_code == Plan.OK
    planner.publish("footprint", polygon(BODY))
    assert planner.next_plan().error_code == Plan.OK


def test_a_body_in_a_request_replaces_the_footprint(planner):
    planner.start(footprint="'[[0.1,0.1],[0.1,-0.1],[-0.1,0.0]]'")
    assert_sound(planner.plan(lawn(3, 2), robot_radius=0.5).path, shapely.box(0, 0, 3, 2), radius=0.5)


def test_markers_show_the_field_the_tour_and_what_stays_uncut(planner):
    garden = field(area(rectangle(3, 3)), area(rectangle(0.5, 0.5, 1, 1), Area.KEEP_OUT), area(rectangle(x=9)))
    planner.start().publish("field", garden)
    plan = planner.next_plan()
    heard = planner.listen(MarkerArray, "coverage_markers")
    planner.until(lambda: heard and any(marker.ns == "start" for marker in heard[-1].markers))
    markers = {marker.ns: marker for marker in heard[-1].markers}
    assert {"mow", "keep_out", "cutting", "uncut"} <= markers.keys()
    assert len(markers["cutting"].points) == 2 * sum(waypoint.blade for waypoint in plan.waypoints[:-1])


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_node_cleanly_and_withdraws_the_plan(planner, how):
    planner.start().publish("field", lawn())
    planner.next_plan()
    assert planner.stop(how) == 0
    assert planner.next_plan().error_code == Plan.CANCELLED


def test_a_recorded_garden_passes_the_independent_judge(planner, tmp_path):
    shared = Path(os.environ.get("LMP_SHARED", ROOT.parent / "shared"))
    garden = shared / "data" / "lawns" / "openmower_pr279_9.wkt"
    if not garden.exists():
        pytest.skip("the benchmark data is not there")
    grass = shapely.from_wkt(garden.read_text())
    holes = [hole.coords for hole in grass.interiors]
    planner.start(time_limit=2.0).publish("field", field(area(grass.exterior.coords, holes=holes)))
    plan = planner.next_plan()
    poses = planner.path_of(plan).poses
    waypoints = [{"x": p.pose.position.x, "y": p.pose.position.y, "yaw": yaw_of(p), "blade": True} for p in poses]
    for leg in (leg for leg in plan.legs if not leg.cutting):
        for waypoint in waypoints[leg.first_pose : leg.last_pose]:
            waypoint["blade"] = False
    (tmp_path / "path.json").write_text(json.dumps({"waypoints": waypoints}))
    judge = [sys.executable, shared / "tools" / "check_plan.py", garden, tmp_path / "path.json"]
    subprocess.run([*judge, "--cut-width", "0.2", "--robot-radius", "0.2"], check=True)
