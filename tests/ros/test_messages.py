"""Recorded ways, an area's own settings, arcs, and what a plan was made for, through the messages."""

import json
import math

import pytest
import shapely
from geometry_msgs.msg import Point
from harness import area, field, lawn, line_of, rectangle, yaw_of

from lmp_planner.msg import Place, Plan, Resume, Segment, Uncut, Way, Waypoint


def points(*pairs):
    return [Point(x=float(x), y=float(y)) for x, y in pairs]


def test_a_recorded_way_joins_two_lawns_that_have_settings_of_their_own(shared_planner):
    garden = field(area(rectangle(), mowing_order=2, margin=0.1), area(rectangle(x=4), mowing_order=1, pattern="rings"))
    garden.ways = [Way(name="path", points=points((1.5, 0.75), (3, 2), (4.5, 0.75)))]
    answer = shared_planner.plan(garden, start="1,0.75")
    assert answer.plan.error_code == Plan.OK, answer.plan.error_msg
    line = line_of(answer.path)
    assert line.distance(shapely.Point(3, 2)) < 1e-6 and line.bounds[0] > 0.3 - 1e-4
    assert Uncut.MARGIN in {part.reason for part in answer.plan.uncut}


def test_a_plan_with_arcs_has_segments_and_a_path_with_no_tighter_turn(shared_planner):
    answer = shared_planner.plan(lawn(4, 3), min_turn_radius=0.3)
    assert max(abs(segment.curvature) for segment in answer.plan.segments) == pytest.approx(1 / 0.3)
    places, poses = line_of(answer.path).coords, answer.path.poses
    for index in range(1, len(poses)):
        turn = abs(math.remainder(yaw_of(poses[index]) - yaw_of(poses[index - 1]), math.tau))
        assert turn <= 1.01 * math.dist(places[index], places[index - 1]) / 0.3 + 1e-5


def test_the_rest_is_planned_for_the_stored_mower_unless_the_request_says_otherwise(shared_planner):
    first = shared_planner.plan(lawn(3, 2), cut_width=0.3, robot_radius=0.4, boundary_margin=0.05).plan
    resume = Resume(plan=[first], reached=3)
    rest = shared_planner.plan(lawn(3, 2), resume).plan
    assert json.loads(rest.made_for) == json.loads(first.made_for)
    assert any("body" in warning for warning in rest.warnings)
    assert shared_planner.plan(lawn(3, 2), resume, cut_width=0.25).plan.cut_width == 0.25


@pytest.mark.parametrize("far", [1e300, math.inf, math.nan])
def test_every_coordinate_is_checked(shared_planner, far):
    here, fields = Waypoint(x=1.0, y=1.0), [lawn(), lawn(), lawn()]
    fields[0].dock_way = points((1, 1), (far, 1))
    fields[1].ways = [Way(points=points((1, 1), (far, 1)))]
    fields[2].dock = [Place(x=far)]
    for bad in fields:
        assert shared_planner.plan(bad).plan.error_code == Plan.INVALID_FIELD
    for code, resume in [
        (Plan.INVALID_RESUME, Resume(track=[here, Waypoint(x=far)])),
        (Plan.INVALID_RESUME, Resume(plan=[Plan(waypoints=[here], driven_before=[Waypoint(y=far)])])),
        (Plan.INVALID_RESUME, Resume(plan=[Plan(waypoints=[here], segments=[Segment(length=far)])])),
        (Plan.INVALID_START, Resume(track=[here], pose=[Place(x=far)])),
    ]:
        assert shared_planner.plan(lawn(), resume).plan.error_code == code
