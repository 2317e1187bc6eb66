"""Resuming an interrupted run, through the service and the action."""

import math

import pytest
import shapely
from harness import Planner, area, cut_by, field, line_of, rectangle

from lmp_planner.action import ComputeCoverage
from lmp_planner.msg import Area, Place, Plan, Resume

DOCK = Place(x=0.5, y=0.5)
GARDEN = field(area(rectangle(5, 4)), dock=DOCK)
GROUND = shapely.box(0, 0, 5, 4)


def assert_finishes(first, reached, second, ground=GROUND):
    assert second.error_code == Plan.OK, second.error_msg
    stop, begin, end = first.waypoints[reached], second.waypoints[0], second.waypoints[-1]
    assert math.dist((stop.x, stop.y), (begin.x, begin.y)) + math.dist((end.x, end.y), (DOCK.x, DOCK.y)) < 1e-6
    reachable = ground.buffer(-0.25).buffer(0.1)
    assert (reachable - cut_by(first.waypoints[: reached + 1]) - cut_by(second.waypoints)).area < 1e-6
    assert second.length < 0.9 * first.length


def halfway(plan):
    driven = 0
    for leg in plan.legs:
        driven += leg.length
        if driven > plan.length / 2:
            return leg.last_waypoint


@pytest.mark.parametrize("given", ["plan_id", "plan", "track"])
def test_the_service_plans_what_is_left(planner, given):
    planner.start().publish("field", GARDEN)
    first = planner.next_plan()
    reached = halfway(first)
    value = {"plan_id": first.id, "plan": [first], "track": first.waypoints[: reached + 1]}[given]
    second = planner.plan(use_current_field=True, resume=Resume(reached=reached, **{given: value})).plan
    assert_finishes(first, reached, second)


def test_the_action_resumes_around_a_new_keep_out(planner):
    planner.start().publish("field", GARDEN)
    first = planner.next_plan()
    reached = halfway(first)
    trampoline = rectangle(0.6, 0.6, 3.3 if first.waypoints[reached].x < 2.5 else 1.2, 1.7)
    goal = ComputeCoverage.Goal(field=field(area(trampoline, Area.KEEP_OUT)), use_current_field=True, publish=True)
    goal.resume = [Resume(plan_id=first.id, reached=reached)]
    result = planner.result(planner.result(planner.send_goal(goal)).get_result_async()).result
    assert_finishes(first, reached, result.plan, GROUND - shapely.Polygon(trampoline))
    assert line_of(result.path).distance(shapely.Polygon(trampoline)) > 0.2 - 1e-4
    assert planner.next_plan() == result.plan


def test_a_saved_plan_is_resumed_by_its_id_after_a_restart(planner, tmp_path):
    before = Planner(tmp_path / "before.log").start(plan_directory=tmp_path / "plans")
    try:
        first = before.plan(GARDEN, publish=True).plan
    finally:
        before.stop()
        before.close()
    planner.start(plan_directory=tmp_path / "plans")
    reached = halfway(first)
    assert_finishes(first, reached, planner.plan(GARDEN, Resume(plan_id=first.id, reached=reached)).plan)
    roundabout = Resume(plan_id=f"../plans/{first.id}")
    assert planner.plan(GARDEN, roundabout).plan.error_code == Plan.INVALID_RESUME
