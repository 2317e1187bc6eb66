"""nav2_driver with the real planner: a whole run, and each way in which one can go wrong."""

import signal

import pytest
import shapely
from harness import PATIENCE, area, field, rectangle
from stack import LAG, STEP, Stack
from std_srvs.srv import SetBool

from lmp_planner.action import Mow
from lmp_planner.msg import Plan

START = 0.5 + 0.5j
CUT_WIDTH = 0.5
INNER_LAWN = shapely.box(0.4, 0.4, 2.6, 1.6)


@pytest.fixture
def stack(planner, tmp_path):
    # The stand-in drives in steps of 8 cm, and does not wait for the blade.
    planner.start(cut_width=CUT_WIDTH, overlap=0.2, robot_radius=0.2, obstacle_margin=0.05, start="[0.5,0.5]")
    assert planner.plan(field(area(rectangle(3, 2))), publish=True).plan.error_code == Plan.OK
    stack = Stack(planner, tmp_path, START)
    yield stack
    stack.close()


def assert_mown(stack, result, lawn=INNER_LAWN):
    assert result.error_code == Mow.Result.OK, result.error_msg
    assert lawn.difference(stack.cut(CUT_WIDTH)).area < 1e-3
    assert abs(stack.at - START) < 0.05
    stack.client.until(lambda: not stack.blade[-1])


def test_the_robot_is_taken_to_the_start_with_the_blade_off_and_mows_with_a_pause(stack):
    stack.at = 2 + 1.2j
    stack.track = [(stack.at, False)]
    handle = stack.start_driver().mow()
    stack.until_mowing()
    first_cut = next(at for at, blade in stack.track if blade)
    assert abs(first_cut - START) < 0.3
    assert stack.result(stack.mow()).error_code == Mow.Result.BUSY

    stack.client.call(SetBool, "pause", SetBool.Request(data=True))
    stack.client.until(lambda: stack.feedback[-1].state == Mow.Feedback.PAUSED)
    beats = len(stack.blade)
    stack.client.until(lambda: len(stack.blade) > beats + 3)
    assert not stack.blade[-1] and stack.goal is None
    stack.client.call(SetBool, "pause", SetBool.Request(data=False))

    assert_mown(stack, stack.result(handle))
    assert Mow.Feedback.APPROACHING in {it.state for it in stack.feedback}
    stack.client.until(lambda: stack.feedback[-1].progress == pytest.approx(1))
    assert not list((stack.folder / "progress").iterdir())


def test_an_obstacle_is_mown_around(stack):
    stack.obstacle = shapely.Point(1.7, 1.0).buffer(0.12)
    result = stack.result(stack.start_driver().mow())
    assert_mown(stack, result, INNER_LAWN - stack.obstacle.buffer(0.55))
    assert result.replans == len(result.keep_outs) > 0
    assert stack.obstacle.distance(shapely.multipoints([(at.real, at.imag) for at, _ in stack.track])) >= 0.19


def test_a_robot_pushed_past_max_deviation_stops_its_blade_and_mows_the_rest_from_there(stack):
    aside = 2.4 + 1.4j

    def drives_far_from_there():
        if not stack.blade[-1] or len(stack.way) <= 5:
            return False
        path = shapely.LineString([(it.pose.position.x, it.pose.position.y) for it in stack.goal.request.path.poses])
        return path.distance(shapely.Point(aside.real, aside.imag)) > LAG + STEP

    handle = stack.start_driver(max_deviation=LAG).mow()
    stack.until_mowing(0.5)
    stack.client.until(drives_far_from_there)
    stack.push(aside)
    pushed = len(stack.track)
    stack.client.until(lambda: not stack.blade[-1] and stack.goal is None)
    assert stack.at == aside

    result = stack.result(handle)
    assert_mown(stack, result)
    assert result.replans == 1 and not result.keep_outs
    # The stand-in jumps to wherever a goal begins.
    first_step = next(at for at, _ in stack.track[pushed:] if abs(at - aside) > 1e-3)
    assert abs(first_step - aside) < 2 * STEP


def test_replanning_is_bounded(stack):
    handle = stack.start_driver(max_replans=0).mow()
    stack.until_mowing()
    stack.gives_up = True
    result = stack.result(handle)
    assert result.error_code == Mow.Result.BLOCKED and "max_replans" in result.error_msg
    stack.client.until(lambda: not stack.blade[-1])


@pytest.mark.parametrize("cause", ["SIGINT", "SIGTERM", "SIGHUP", "SIGTSTP", "cancel", "withdrawal"])
def test_the_blade_stops_without_waiting_for_the_controller_and_the_goal_is_cancelled(stack, cause):
    handle = stack.start_driver().mow()
    outcome = handle.get_result_async()
    stack.until_mowing(0.5)
    stack.held_at = stack.milliseconds
    if cause == "cancel":
        handle.cancel_goal_async()
    elif cause == "withdrawal":
        stack.client.publish("field", field())
    else:
        stack.driver.send_signal(getattr(signal, cause))
    stack.client.until(lambda: not stack.blade[-1] and stack.goal.is_cancel_requested)
    stack.held_at = None
    expected = Mow.Result.WITHDRAWN if cause == "withdrawal" else Mow.Result.CANCELLED
    assert stack.client.result(outcome).result.error_code == expected
    if cause.startswith("SIG"):
        assert stack.driver.wait(PATIENCE) == 0


def test_the_blade_stops_within_half_a_second_of_the_controllers_death(stack):
    handle = stack.start_driver().mow()
    stack.until_mowing(0.5)
    stack.is_alive, stack.held_at = False, stack.milliseconds + 400
    stack.client.until(lambda: not stack.blade[-1])
    assert stack.result(handle).error_code == Mow.Result.NO_CONTROLLER


def test_a_lost_pose_ends_the_run(stack):
    handle = stack.start_driver(transform_timeout=0.3).mow()
    stack.until_mowing(0.5)
    stack.has_pose = False
    result = stack.result(handle)
    assert result.error_code == Mow.Result.NO_POSE and "not been updated" in result.error_msg
    stack.client.until(lambda: not stack.blade[-1] and stack.goal is None)


def test_a_killed_driver_is_followed_by_one_that_mows_the_rest(stack):
    stack.start_driver().mow()
    whole = stack.client.next_plan().length
    stack.until_mowing(0.6 * whole)
    stack.driver.kill()
    stack.held_at = stack.milliseconds
    stack.driver.wait(PATIENCE)
    stack.client.rest(0.5)
    # As a watchdog does. The controller goes on to the end of its goal.
    stack.held_at = None
    stack.blade.append(False)
    stack.client.until(lambda: stack.goal is None)
    stack.mower.destroy()
    stack.mower, before = None, stack.metres_cut()
    assert_mown(stack, stack.result(stack.start_driver().mow()))
    assert stack.metres_cut() - before < 0.9 * whole


def test_damaged_progress_is_not_guessed_at(stack):
    (stack.folder / "progress").mkdir()
    (stack.folder / "progress" / "progress.json").write_text('{"plan": ')
    result = stack.result(stack.start_driver().mow())
    assert result.error_code == Mow.Result.PROGRESS_FILE and "start_over" in result.error_msg
    assert stack.metres_cut() == 0
    stack.mow(start_over=True)
    stack.until_mowing(0.5)


def test_a_bad_parameter_ends_the_driver(stack):
    assert stack.start_driver(max_deviation=-1).driver.wait(PATIENCE) == 1
