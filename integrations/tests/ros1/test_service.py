"""The OpenMower node against a real master. scripts/test-integrations gives it a network of its own."""

import io
import math
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import genpy.generate_initpy
import genpy.generator
import judge
import pytest
import rosgraph
import rospy
from geometry_msgs.msg import Point32, Polygon
from visualization_msgs.msg import MarkerArray

PACKAGE = "slic3r_coverage_planner"
SERVICE = f"{PACKAGE}/plan_path"
# That of OpenMower's own PlanPath.srv.
CHECKSUM = "3ca4607e34ee0df26ca71076a5d9ab17"
WIDTH = 0.14
HERE = Path(__file__).parent


def generate_types(folder):
    includes = {name: [f"/usr/share/{name}/msg"] for name in ("geometry_msgs", "nav_msgs", "std_msgs")}
    includes[PACKAGE] = [str(HERE / PACKAGE)]
    for generator, name in [(genpy.generator.MsgGenerator, "Path.msg"), (genpy.generator.SrvGenerator, "PlanPath.srv")]:
        output = str(folder / PACKAGE / name[-3:])
        assert generator().generate_messages(PACKAGE, [str(HERE / PACKAGE / name)], output, includes) == 0
        genpy.generate_initpy.write_modules(output)


def start_node(folder, name):
    """Started as roslaunch does. A second one serves under its own name, and shows nothing."""
    command = [HERE.parents[1] / "lmp_openmower/planner", f"__name:={name}", f"{SERVICE}:={name}/plan_path"]
    command.append(f"_visualize_plan:={name == PACKAGE}")
    with (folder / f"{name}.log").open("w") as log:
        return subprocess.Popen(command, stdout=log, stderr=log)


@pytest.fixture(scope="module")
def ros(tmp_path_factory):
    routes = Path("/proc/self/net/route").read_text().splitlines()[1:]
    assert not routes, f"run this through scripts/test-integrations, away from {socket.gethostname()}'s network"
    folder = tmp_path_factory.mktemp("ros")
    generate_types(folder)
    sys.path.insert(0, str(folder))
    os.environ.pop("ROS_HOSTNAME", None)
    os.environ.update(ROS_MASTER_URI="http://127.0.0.1:11311", ROS_IP="127.0.0.1", ROS_HOME=str(folder))
    os.environ.update(ROS_LOG_DIR=str(folder), PYTHONPATH=str(folder), PYTHONUNBUFFERED="1")
    master = subprocess.Popen(["rosmaster", "--core"])
    nodes = []
    try:
        while not rosgraph.is_master_online():
            assert master.poll() is None
            time.sleep(0.05)
        nodes = [start_node(folder, name) for name in (PACKAGE, "second")]
        rospy.init_node("client", disable_signals=True)
        from slic3r_coverage_planner.srv import PlanPath

        services = [rospy.ServiceProxy(f"{name}/plan_path", PlanPath) for name in (PACKAGE, "second")]
        for service in services:
            service.wait_for_service(timeout=60)
        yield SimpleNamespace(type=PlanPath, call=services[0], again=services[1], log=folder / f"{PACKAGE}.log")
        rospy.signal_shutdown("done")
        for node in nodes:
            node.send_signal(signal.SIGINT)
        assert [node.wait(timeout=30) for node in nodes] == [0, 0]
    finally:
        for process in [*nodes, master]:
            process.kill()
            process.wait()


def request_for(lawn, **changes):
    outline, *holes = [judge.polygon(ring, Point32, Polygon) for ring in [lawn.exterior, *lawn.interiors]]
    # As OpenMower derives it: towards the first point that is more than 2 m from the outline's start.
    (x, y), *others = lawn.exterior.coords
    angle = next(math.atan2(north - y, east - x) for east, north in others if math.dist((x, y), (east, north)) > 2)
    return {"angle": angle, "distance": WIDTH, "outline_count": 3, "outline": outline, "holes": holes, **changes}


def bytes_of(message):
    buffer = io.BytesIO()
    message.serialize(buffer)
    return buffer.getvalue()


def test_the_service_has_openmowers_checksum(ros):
    assert ros.type._md5sum == CHECKSUM


def test_a_garden_is_sound_and_another_node_gives_the_same_bytes(ros, garden):
    began = time.monotonic()
    answer = ros.call(**request_for(garden))
    seconds = time.monotonic() - began
    paths = [judge.poses_of(path.path) for path in answer.paths]
    assert paths and answer.paths[0].is_outline
    for poses in paths:
        judge.assert_timed(poses, 0.1)
    share = judge.assert_sound(judge.single_precision(garden), paths, WIDTH)
    assert bytes_of(ros.again(**request_for(garden))) == bytes_of(answer)
    print(f"figures: {len(paths)} paths, {sum(map(len, paths))} poses, {share:.4%} cut, {seconds:.1f} s")


def test_a_bad_area_gives_an_empty_list_and_the_next_is_planned_and_shown(ros):
    assert ros.call(**request_for(judge.PATCH, distance=-1.0)).paths == []
    assert "Skipping the area: cut_width is -1" in ros.log.read_text()
    paths = ros.call(**request_for(judge.PATCH, distance=0.4, outline_count=1)).paths
    shown = rospy.wait_for_message(f"{PACKAGE}/path_marker_array", MarkerArray, timeout=30)
    assert paths and [len(line.points) for line in shown.markers[1:]] == [len(path.path.poses) for path in paths]
