"""The plan_coverage and get_plan services."""

import math

import pytest
import shapely
from harness import Client, area, assert_sound, field, key_values, lawn, line_of, rectangle, slow_request, yaw_of
from nav_msgs.srv import GetPlan

from lmp_planner.action import ComputeCoverage
from lmp_planner.msg import Area, Place, Plan, Resume, Waypoint
from lmp_planner.srv import PlanCoverage

OLD = Plan(waypoints=[Waypoint(x=1.0, y=1.0)])
OLD_IN_ODOM = Plan(header=lawn(frame="odom").header, waypoints=OLD.waypoints)
BAD_REQUESTS = {
    "no areas": (Plan.INVALID_FIELD, "mow", {"field": field()}),
    "only a keep-out": (Plan.INVALID_FIELD, "mow", {"field": field(area(rectangle(), Area.KEEP_OUT))}),
    "an empty outline": (Plan.INVALID_FIELD, "front", {"field": field(area([], name="front"))}),
    "a flat outline": (Plan.INVALID_FIELD, "front", {"field": field(area([(0, 0), (1, 1), (2, 2)], name="front"))}),
    "NaN": (Plan.INVALID_FIELD, "NaN", {"field": field(area([(0, 0), (2, 0), (math.nan, 2)]))}),
    "an unknown kind": (Plan.INVALID_FIELD, "kind is 9", {"field": field(area(rectangle(), 9))}),
    "an area's unknown setting": (Plan.INVALID_FIELD, "speed", {"field": field(area(rectangle(), speed=1))}),
    "an area's bad setting": (Plan.INVALID_FIELD, "edge_laps", {"field": field(area(rectangle(), edge_laps=256))}),
    "a field in millimetres": (Plan.TOO_LARGE, "metres", {"field": lawn(20_000, 10_000)}),
    "too many areas": (Plan.TOO_LARGE, "10000", {"field": field(*[area(rectangle())] * 10_001)}),
    "too many poses": (Plan.TOO_LARGE, "pose_spacing", {"field": lawn(30, 30), "pose_spacing": 0.001}),
    "an endless frame name": (Plan.TOO_LARGE, "frame", {"field": lawn(frame="f" * 1000)}),
    "a cut width in millimetres": (Plan.INVALID_MOWER, "millimetres", {"cut_width": 180}),
    "a flat footprint": (Plan.INVALID_MOWER, "flat", {"footprint": "[[-1,0],[0,0],[1,0]]"}),
    "a robot too large": (Plan.NO_ROOM, "", {"robot_radius": 3}),
    "a misspelt setting": (Plan.INVALID_SETTING, "cut_width", {"cut_widht": 0.2}),
    "a setting that is no number": (Plan.INVALID_SETTING, "overlap", {"overlap": "some"}),
    "a setting of the node": (Plan.INVALID_SETTING, "plan_directory", {"plan_directory": "plans"}),
    "a start far away": (Plan.INVALID_START, "", {"start": "50,50"}),
    "no current field": (Plan.NO_FIELD, "no field", {"use_current_field": True}),
    "nothing to resume": (Plan.INVALID_RESUME, "exactly one", {"resume": Resume()}),
    "two things to resume": (Plan.INVALID_RESUME, "exactly one", {"resume": Resume(plan_id="a", plan=[OLD])}),
    "an unknown plan": (Plan.INVALID_RESUME, "abc", {"resume": Resume(plan_id="abc")}),
    "a waypoint past the end": (Plan.INVALID_RESUME, "past", {"resume": Resume(plan=[OLD], reached=1)}),
    "NaN in the track": (Plan.INVALID_RESUME, "finite", {"resume": Resume(track=[Waypoint(x=math.nan)])}),
    "a plan in another frame": (
        Plan.FRAME_MISMATCH,
        "'odom', but the field's is 'map'",
        {"resume": Resume(plan=[OLD_IN_ODOM])},
    ),
}


def main_direction(plan):
    """Of the longest legs, from 0 to π."""
    lengths = {}
    for leg in plan.legs:
        direction = round(plan.waypoints[leg.first_waypoint].yaw % math.pi, 2)
        lengths[direction] = lengths.get(direction, 0) + leg.length
    return max(lengths, key=lengths.get)


@pytest.mark.parametrize("case", BAD_REQUESTS)
def test_a_bad_request_is_refused_with_its_cause_and_a_good_one_follows(shared_planner, case):
    code, cause, request = BAD_REQUESTS[case]
    answer = shared_planner.plan(**{"field": lawn(), **request})
    assert (answer.plan.error_code, list(answer.plan.waypoints), list(answer.path.poses)) == (code, [], [])
    assert cause in answer.plan.error_msg
    assert_sound(shared_planner.plan(lawn(), time_limit=0.01).path, shapely.box(0, 0, 2, 1.5))


def test_settings_hold_for_one_request_and_nothing_is_published(shared_planner):
    answer = shared_planner.plan(lawn(4, 3), cut_width=0.3, robot_radius=0.4, pose_spacing=0.5)
    assert_sound(answer.path, shapely.box(0, 0, 4, 3), radius=0.4, cut_width=0.3)
    assert len(answer.path.poses) < answer.plan.length / 0.1
    assert shared_planner.plan(lawn()).plan.cut_width == 0.2
    assert shared_planner.plans == []


def test_an_area_has_its_own_lane_angle(shared_planner):
    settings = {"lane_angle": 1.1, "parallel_lanes": True}
    assert main_direction(shared_planner.plan(lawn(5, 5), **settings).plan) == pytest.approx(1.1, abs=0.02)
    garden = field(area(rectangle(5, 5), lane_angle=0.5))
    assert main_direction(shared_planner.plan(garden, **settings).plan) == pytest.approx(0.5, abs=0.02)


def test_twenty_requests_at_once_each_get_their_own_plan(shared_planner):
    widths = [2 + number / 10 for number in range(20)]
    requests = [PlanCoverage.Request(field=lawn(width), settings=key_values({"time_limit": 0.05})) for width in widths]
    futures = [shared_planner.send(PlanCoverage, "plan_coverage", request) for request in requests]
    areas = [shared_planner.result(future).plan.mow_area for future in futures]
    assert areas == pytest.approx([1.5 * width for width in widths])


def test_beyond_the_queue_the_answer_is_busy_and_shutting_down_answers_the_rest(planner):
    planner.start(queue_size=3)
    futures = [planner.send(PlanCoverage, "plan_coverage", slow_request()) for _ in range(6)]
    assert [planner.result(future).plan.error_code for future in futures[3:]] == [Plan.BUSY] * 3
    goal = planner.result(planner.send_goal(ComputeCoverage.Goal(field=lawn())))
    assert planner.result(goal.get_result_async()).result.plan.error_code == Plan.BUSY
    planner.publish("field", lawn())
    assert planner.next_plan().error_code == Plan.OK, "the topics must not wait for the queue"
    assert planner.stop() == 0
    assert [planner.result(future).plan.error_code for future in futures[:3]] == [Plan.CANCELLED] * 3


def test_clients_that_go_away_do_no_harm(planner):
    planner.start(time_limit=1.0)
    leaver = Client(planner.namespace)
    feedback = []
    leaver.send_goal(ComputeCoverage.Goal(field=slow_request().field), feedback)
    leaver.until(lambda: feedback)
    leaver.send(PlanCoverage, "plan_coverage", PlanCoverage.Request(field=lawn()))
    leaver.rest(0.1)
    leaver.close()
    assert planner.plan(lawn()).plan.error_code == Plan.OK


def test_memory_stays_flat_over_two_hundred_fields(planner):
    planner.start(time_limit=0.01, pose_spacing=0.02)
    sizes = []
    for number in range(200):
        garden = lawn(2 + number / 1000)
        if number % 3 == 0:
            planner.publish("field", garden)
            plan = planner.next_plan()
            planner.paths.clear()
        elif number % 3 == 1:
            plan = planner.plan(garden).plan
        else:
            goal = planner.result(planner.send_goal(ComputeCoverage.Goal(field=garden)))
            plan = planner.result(goal.get_result_async()).result.plan
        assert plan.mow_area == pytest.approx(1.5 * (2 + number / 1000))
        sizes.append(planner.resident_megabytes())
    print(f"MB after 50, 100, 150 and 200 fields: {sizes[49::50]}")
    # Keeping the paths of any one of the three ways in would add more than 5 MB.
    assert min(sizes[180:]) < max(sizes[40:80]) + 3


def test_get_plan_plans_the_current_field_from_the_start(planner):
    request = GetPlan.Request()
    request.start.pose.position.x, request.start.pose.position.y = 1.0, 0.7
    request.start.pose.orientation.z, request.start.pose.orientation.w = math.sin(0.5), math.cos(0.5)
    assert not planner.start().call(GetPlan, "get_plan", request).plan.poses

    planner.publish("field", lawn())
    planner.next_plan()
    path = planner.call(GetPlan, "get_plan", request).plan
    assert_sound(path, shapely.box(0, 0, 2, 1.5))
    assert (*line_of(path).coords[0], yaw_of(path.poses[0])) == pytest.approx((1.0, 0.7, 1.0))

    request.start.header.frame_id = "odom"
    assert not planner.call(GetPlan, "get_plan", request).plan.poses
    assert "'odom', but the field's is 'map'" in planner.log


def test_a_published_request_becomes_the_current_field_and_keeps_its_keep_out(planner):
    garden = field(area(rectangle(4, 3)), dock=Place(x=0.5, y=0.5))
    trampoline = rectangle(1, 1, 1.5, 1)
    planner.start().publish("field", garden)
    planner.next_plan()
    elsewhere = field(area(trampoline, Area.KEEP_OUT), frame="odom")
    assert planner.plan(elsewhere, use_current_field=True, publish=True).plan.error_code == Plan.FRAME_MISMATCH
    answer = planner.plan(field(area(trampoline, Area.KEEP_OUT)), use_current_field=True, publish=True)
    assert planner.next_plan() == answer.plan

    planner.publish("field", garden)
    planner.rest(0.2)
    planner.set("seed", 1)
    assert_sound(planner.path_of(planner.next_plan()), shapely.Polygon(rectangle(4, 3), [trampoline]))
