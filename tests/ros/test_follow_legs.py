"""examples/follow_legs.py, against a FollowPath server that only records its goals."""

import subprocess
import sys

import pytest
from harness import ROOT, field, lawn
from rclpy.action import ActionServer, CancelResponse
from std_msgs.msg import Bool

FollowPath = pytest.importorskip("nav2_msgs.action", reason="nav2_msgs is not installed").FollowPath


@pytest.fixture
def run(planner):
    """The plan, the goals that have arrived and the client's process."""
    plan = planner.start().plan(lawn(), publish=True).plan
    goals = []

    def arrive(goal):
        goal.succeed()
        return FollowPath.Result()

    server = ActionServer(
        planner.node,
        FollowPath,
        "follow_path",
        arrive,
        handle_accepted_callback=goals.append,
        cancel_callback=lambda _: CancelResponse.ACCEPT,
    )
    command = [sys.executable, ROOT / "examples" / "follow_legs.py", "--ros-args", "-r", f"__ns:={planner.namespace}"]
    with subprocess.Popen(command) as client:
        yield plan, goals, client
        client.kill()
    server.destroy()


def test_each_leg_is_sent_once_the_one_before_is_done(planner, run):
    plan, goals, client = run
    path = planner.path_of(plan)
    for leg in plan.legs:
        (goal,) = planner.until(lambda: goals)
        assert goal.request.path.poses == path.poses[leg.first_pose : leg.last_pose + 1]
        goals.pop().execute()
    planner.until(lambda: client.poll() is not None)
    assert (client.returncode, goals) == (0, [])


def test_a_withdrawn_plan_stops_the_robot_and_the_blade(planner, run):
    _, goals, client = run
    (goal,) = planner.until(lambda: goals)
    blade = planner.listen(Bool, "blade")
    planner.publish("field", field())
    planner.until(lambda: goal.is_cancel_requested and client.poll() is not None)
    assert (client.returncode, blade[-1].data) == (1, False)
