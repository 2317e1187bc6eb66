"""The compute_coverage action."""

import math
import time

import pytest
import shapely
from action_msgs.msg import GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from harness import area, assert_sound, field, key_values, lawn, slow_request

from lmp_planner.action import ComputeCoverage
from lmp_planner.msg import Plan

Goal = ComputeCoverage.Goal
# Seconds within which a cancel must take effect.
CANCEL_TIME = 0.5


def outcome(planner, handle):
    answer = planner.result(handle.get_result_async())
    return answer.status, answer.result.plan.error_code


def assert_cancels_at_once(planner, handle):
    result = handle.get_result_async()
    began = time.monotonic()
    receipt = planner.result(handle.cancel_goal_async())
    answer = planner.result(result)
    print(f"cancelled in {time.monotonic() - began:.3f} s")
    assert time.monotonic() - began < CANCEL_TIME
    if receipt.return_code == CancelGoal.Response.ERROR_GOAL_TERMINATED:
        return False
    assert (answer.status, answer.result.plan.error_code) == (GoalStatus.STATUS_CANCELED, Plan.CANCELLED)
    return True


def test_a_goal_reports_its_progress_and_succeeds(shared_planner):
    planner, feedback = shared_planner, []
    handle = planner.result(planner.send_goal(Goal(field=lawn(6, 4)), feedback))
    answer = planner.result(handle.get_result_async())
    assert answer.status == GoalStatus.STATUS_SUCCEEDED
    assert_sound(answer.result.path, shapely.box(0, 0, 6, 4))
    known = [report for report in feedback if math.isfinite(report.cost)]
    assert known and all(report.lower_bound <= report.cost for report in known)
    assert known[-1].lower_bound > 0
    assert planner.result(handle.cancel_goal_async()).return_code == CancelGoal.Response.ERROR_GOAL_TERMINATED


def test_a_bad_goal_is_aborted_with_its_reason(shared_planner):
    handle = shared_planner.result(shared_planner.send_goal(Goal(field=field())))
    assert outcome(shared_planner, handle) == (GoalStatus.STATUS_ABORTED, Plan.INVALID_FIELD)


def test_twenty_goals_at_once_all_succeed(shared_planner):
    quick = key_values({"time_limit": 0.05})
    receipts = [shared_planner.send_goal(Goal(field=lawn(2 + n / 10), settings=quick)) for n in range(20)]
    handles = [shared_planner.result(receipt) for receipt in receipts]
    assert [outcome(shared_planner, handle) for handle in handles] == [(GoalStatus.STATUS_SUCCEEDED, Plan.OK)] * 20


@pytest.mark.parametrize("stage", ["workspace", "first tour", "search", "polish", "verify"])
def test_a_cancel_takes_effect_in_each_stage(shared_planner, stage):
    planner = shared_planner
    angles = [step * math.tau / 2000 for step in range(2000)]
    outline = [((25 + math.sin(9 * a)) * math.cos(a), (25 + math.sin(9 * a)) * math.sin(a)) for a in angles]
    goal = Goal(field=field(area(outline)), settings=key_values({"time_limit": 2, "pose_spacing": 0.5}))
    feedback = []
    handle = planner.result(planner.send_goal(goal, feedback))
    planner.until(lambda: any(report.stage == stage for report in feedback))
    # The last stage may be over before the cancel arrives.
    assert assert_cancels_at_once(planner, handle) or stage == "verify"
    assert planner.plan(lawn(), time_limit=0.01).plan.error_code == Plan.OK


def test_a_cancel_frees_the_planner_from_the_integer_program_and_spares_other_goals(shared_planner):
    planner, feedback = shared_planner, []
    running = planner.result(planner.send_goal(slow_request(Goal), feedback))
    queued, spared = (planner.result(planner.send_goal(Goal(field=lawn()))) for _ in range(2))
    planner.until(lambda: any(report.stage == "search" for report in feedback))
    planner.rest(1.0)
    assert assert_cancels_at_once(planner, queued)
    assert assert_cancels_at_once(planner, running)
    assert outcome(planner, spared) == (GoalStatus.STATUS_SUCCEEDED, Plan.OK)


def test_a_cancel_with_no_id_ends_every_goal_and_the_status_topic_says_so(planner):
    planner.start()
    handles = [planner.result(planner.send_goal(slow_request(Goal, publish=publish))) for publish in (False, True)]
    statuses = planner.listen(GoalStatusArray, "compute_coverage/_action/status")
    answer = planner.call(CancelGoal, "compute_coverage/_action/cancel_goal", CancelGoal.Request())
    assert len(answer.goals_canceling) == 2
    cancelled = [GoalStatus.STATUS_CANCELED] * 2
    planner.until(lambda: statuses and [goal.status for goal in statuses[-1].status_list] == cancelled)
    assert [outcome(planner, handle)[0] for handle in handles] == cancelled
    assert planner.next_plan().error_code == Plan.CANCELLED
