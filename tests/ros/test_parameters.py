"""Parameters, map files, and what ROS's own arguments do."""

import json
import math
import shutil

import pytest
import shapely
import yaml
from builtin_interfaces.msg import Time
from harness import PATIENCE, ROOT, VOLATILE, assert_sound, lawn
from rcl_interfaces.msg import Log, ParameterEvent
from rcl_interfaces.srv import DescribeParameters, ListParameters, SetParametersAtomically
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock

from lmp_planner.action import ComputeCoverage
from lmp_planner.msg import Plan

CONFIG = ROOT / "config" / "planner.yaml"


def test_every_parameter_is_described(shared_planner):
    names = shared_planner.call(ListParameters, "lmp_planner/list_parameters", ListParameters.Request()).result.names
    assert {"cut_width", "robot_radius", "time_limit", "field", "use_sim_time"} <= set(names)
    answer = shared_planner.call(
        DescribeParameters, "lmp_planner/describe_parameters", DescribeParameters.Request(names=names)
    )
    assert [descriptor.name for descriptor in answer.descriptors if descriptor.description] == names


def test_the_shipped_file_holds_the_defaults_and_a_tracking_error(shared_planner, planner):
    planner.start("--params-file", CONFIG)
    for name, value in yaml.safe_load(CONFIG.read_text())["/**"]["ros__parameters"].items():
        assert (planner.get(name) == shared_planner.get(name)) == (name != "tracking_error")
        assert name == "time_limit" or planner.get(name) == value


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("cut_width", 180.0, "millimetres"),
        ("cut_width", math.nan, "finite"),
        ("cut_width", ["wide"], "list"),
        ("overlap", 0.5, "cut_width"),
        ("method", "fast", "small, cov, turn, best"),
        ("footprint", "[[0,0],[1,0]]", "2 points"),
        ("field", "no_such_map.wkt", "no_such_map.wkt"),
    ],
)
def test_a_bad_value_is_refused_with_the_reason(shared_planner, name, value, reason):
    before = shared_planner.get(name)
    result = shared_planner.set(name, value)
    assert not result.successful and reason in result.reason
    assert shared_planner.get(name) == before


def test_parameters_set_together_are_checked_together_and_plan_again(planner):
    planner.start(overlap=0.15).publish("field", lawn())
    planner.next_plan()
    events = planner.listen(ParameterEvent, "/parameter_events", VOLATILE)
    assert not planner.set("cut_width", 0.1).successful
    values = {"cut_width": 0.1, "overlap": "auto"}
    request = SetParametersAtomically.Request(
        parameters=[Parameter(n, value=v).to_parameter_msg() for n, v in values.items()]
    )
    assert planner.call(SetParametersAtomically, "lmp_planner/set_parameters_atomically", request).result.successful
    assert_sound(planner.path_of(planner.next_plan()), shapely.box(0, 0, 2, 1.5), radius=0.1, cut_width=0.1)
    planner.until(lambda: any({p.name for p in event.changed_parameters} == values.keys() for event in events))


@pytest.mark.parametrize(("name", "value", "reason"), [("robot_raduis", 0.5, "robot_radius"), ("speed", -1, "above 0")])
def test_the_node_does_not_start_with_a_bad_parameter(planner, name, value, reason):
    planner.launch(**{name: value})
    assert planner.process.wait(PATIENCE) == 1
    assert reason in planner.log


def test_the_node_does_not_start_with_a_broken_parameter_file(planner, tmp_path):
    (tmp_path / "mower.yaml").write_text("cut_width: [")
    planner.launch("--params-file", tmp_path / "mower.yaml")
    assert planner.process.wait(PATIENCE) == 1
    assert "mower.yaml" in planner.log and "panicked" not in planner.log


def test_the_field_parameter_names_a_map_file(planner, tmp_path):
    file = tmp_path / "lawn.wkt"
    file.write_text("POLYGON ((0 0, 3 0, 3 2")
    refusal = planner.start(field=file, frame_id="garden").next_plan()
    assert refusal.error_code == Plan.INVALID_FILE and "lawn.wkt" in refusal.error_msg

    file.write_text("POLYGON ((0 0, 3 0, 3 2, 0 2, 0 0))")
    assert planner.set("field", str(file)).successful
    plan = planner.next_plan()
    assert plan.header.frame_id == "garden"
    assert_sound(planner.path_of(plan), shapely.box(0, 0, 3, 2))

    assert planner.set("field", "").successful
    assert planner.next_plan().error_code == Plan.NO_FIELD


def test_a_name_with_a_nul_in_a_map_file_does_not_end_the_node(planner, tmp_path):
    def mow(x, width):
        outline = [{"x": x + dx, "y": dy} for dx, dy in [(0, 0), (width, 0), (width, 2), (0, 2)]]
        return {"properties": {"type": "mow", "name": "back\0lawn"}, "outline": outline}

    (tmp_path / "map.json").write_text(json.dumps({"areas": [mow(0, 3), mow(9, 2)]}))
    plan = planner.start(field=tmp_path / "map.json").next_plan()
    assert any("back" in part.name for part in plan.uncut)


def test_names_can_be_remapped(planner):
    planner.start("-r", "field:=garden", "-r", "compute_coverage:=mow").publish("garden", lawn())
    assert planner.next_plan().error_code == Plan.OK
    handle = planner.result(planner.send_goal(ComputeCoverage.Goal(field=lawn()), name="mow"))
    assert planner.result(handle.get_result_async()).result.plan.error_code == Plan.OK


def test_plans_are_stamped_with_simulated_time(planner):
    planner.start(use_sim_time=True).publish("/clock", Clock(clock=Time(sec=42)))
    planner.publish("field", lawn())
    assert planner.next_plan().header.stamp == Time(sec=42)
    planner.set("use_sim_time", False)
    assert planner.plan(lawn()).plan.header.stamp.sec > 1e9


@pytest.mark.parametrize(("level", "least"), [("debug", Log.DEBUG), ("info", Log.INFO), ("warn", Log.WARN)])
def test_the_log_and_rosout_respect_the_level(planner, level, least):
    logger = f"{planner.namespace[1:]}.lmp_planner"
    heard = planner.start("--log-level", f"{logger}:={level}").listen(Log, "/rosout")
    planner.plan(lawn(), publish=True)
    planner.plan(lawn(), speed=0)
    planner.until(lambda: any("speed is 0" in entry.msg for entry in heard if entry.name == logger))
    assert min(entry.level for entry in heard if entry.name == logger) == least
    assert ("[DEBUG]" in planner.log, "[INFO]" in planner.log) == (least <= Log.DEBUG, least <= Log.INFO)


@pytest.mark.skipif(not shutil.which("ros2"), reason="ros2 is not on the PATH")
def test_the_launch_file_starts_the_node_with_its_arguments(planner, tmp_path):
    settings = tmp_path / "mower.yaml"
    settings.write_text("/**:\n  ros__parameters:\n    cut_width: 0.3\n    time_limit: 0.2\n")
    arguments = {"params_file": settings, "field": ROOT / "examples" / "garden.json", "namespace": planner.namespace}
    arguments["use_sim_time"] = "true"
    launch = ["ros2", "launch", "--noninteractive", "lmp_planner", "planner.launch.py"]
    planner.run(launch + [f"{name}:={value}" for name, value in arguments.items()])
    planner.plans = planner.listen(Plan, "coverage_plan")
    plan = planner.next_plan()
    assert (plan.error_code, plan.cut_width, plan.header.stamp.sec) == (Plan.OK, 0.3, 0)
    assert planner.stop() == 0
    assert "process has finished cleanly" in planner.log
