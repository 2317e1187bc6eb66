import os

import pytest
import rclpy
from harness import Planner


@pytest.fixture(scope="session", autouse=True)
def ros():
    """Keeps the tests' fields and plans away from any real robot."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ["ROS_DOMAIN_ID"] = os.environ.get("LMP_DOMAIN_ID", str(50 + os.getpid() % 50))
    rclpy.init()
    yield
    rclpy.shutdown()


def planner_in(folder):
    planner = Planner(folder / "node.log")
    yield planner
    if planner.process:
        status = planner.stop() if planner.process.returncode is None else 0
        print(planner.log)
        assert status == 0, "the node did not last, or did not end cleanly"
    planner.close()


@pytest.fixture
def planner(tmp_path):
    """Not started yet."""
    yield from planner_in(tmp_path)


@pytest.fixture(scope="module")
def shared_planner(tmp_path_factory):
    """Started, and never given a current field."""
    for planner in planner_in(tmp_path_factory.mktemp("planner")):
        yield planner.start()
