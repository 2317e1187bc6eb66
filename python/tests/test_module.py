import json
import multiprocessing
import os
import pickle
import signal
import threading
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

import lmp

ROOT = Path(__file__).parents[2]
LAWN = shapely.box(0, 0, 3, 2) - shapely.box(1.2, 0.9, 1.5, 1.2)
MOWER = {"cut_width": 0.3, "robot_radius": 0.2}
# With a time limit the search goes on until then, however fast the machine is.
ENDLESS = {"field": shapely.box(0, 0, 60, 50) - shapely.Point(20, 20).buffer(5), "time_limit": 600}


@pytest.fixture(scope="module")
def plan():
    return lmp.plan(LAWN, **MOWER)


def test_the_wheel_is_installed_outside_the_checkout_with_its_types():
    folder = Path(lmp.__file__).parent
    assert ROOT not in folder.parents
    assert {"py.typed", "_native.pyi", "_native.abi3.so"} <= {path.name for path in folder.iterdir()}


def test_it_plans_a_garden_from_a_file():
    garden = ROOT / "examples/garden.json"
    plan = lmp.plan(garden, time_limit=0.5, **MOWER)
    assert plan.length > plan.lower_bound > 0 and lmp.check(garden, plan, **MOWER)


def test_a_polygons_plan_keeps_the_body_inside_and_cuts_the_lawn(plan):
    tour = shapely.geometry.shape(plan)
    assert tour.length == pytest.approx(plan.length)
    assert LAWN.covers(tour) and tour.distance(LAWN.boundary) >= 0.2
    assert tour.buffer(0.151).covers(LAWN.buffer(-0.22).buffer(0.14))


def test_the_plan_has_the_files_keys(plan, tmp_path):
    [path] = plan.save(tmp_path / "plan.json")
    keys = json.loads(path.read_text())
    assert [waypoint._asdict() for waypoint in plan.waypoints] == keys.pop("waypoints")
    assert [part.area for part in plan.uncut] == [part["area"] for part in keys.pop("uncut")]
    assert {name: getattr(plan, name) for name in keys} == keys
    assert plan.waypoints[1]["x"] == plan.waypoints[1].x == plan.waypoints[1][0]
    assert lmp.Plan.load(path).to_dict() == pickle.loads(pickle.dumps(plan)).to_dict() == plan.to_dict()


def test_every_form_of_a_field_and_a_setting_gives_the_same_plan(plan, tmp_path):
    (tmp_path / "lawn.wkt").write_text(LAWN.wkt)
    (tmp_path / "mower.yaml").write_text("cut_width: 0.3\nfootprint: '[[1,1],[-1,1],[0,-1]]'")
    assert (
        lmp.plan(str(tmp_path / "lawn.wkt"), config=tmp_path / "mower.yaml", robot_radius=np.float64(0.2)).id == plan.id
    )
    other = lmp.plan(LAWN.__geo_interface__, lane_angle=None, cutter_offset=np.zeros(2), time_limit=0.01, **MOWER)
    assert (other.made_for, other.mow_area) == (plan.made_for, plan.mow_area)
    assert lmp.load_settings(tmp_path / "mower.yaml")["cut_width"] == 0.3


def test_points_a_footprint_and_a_keep_out():
    bed, footprint = shapely.box(1, 1, 1.2, 1.2), [(0.15, 0.1), (0.15, -0.1), (-0.1, -0.1), (-0.1, 0.1)]
    plan = lmp.plan(
        [(0, 0), (2, 0), (2, 2), (0, 2)], keep_outs=[bed], footprint=footprint, start=(0.5, 0.5), time_limit=0.2
    )
    assert plan.waypoints[0][:2] == pytest.approx((0.5, 0.5))
    assert shapely.geometry.shape(plan).distance(bed) >= 0.1


def test_check_says_where_a_plan_fails(plan):
    report = lmp.check(LAWN, plan, keep_outs=shapely.box(2, 0.5, 2.4, 1), **MOWER)
    assert not report and not report.sound
    assert any(fault.kind == "escape" and LAWN.covers(shapely.Point(fault.x, fault.y)) for fault in report.faults)


def test_it_resumes_from_a_plan_or_a_track(plan):
    reached = 2 * len(plan.waypoints) // 3
    for rest in (
        lmp.resume(LAWN, plan, reached),
        lmp.resume(LAWN, track=plan.waypoints[: reached + 1], **MOWER),
    ):
        assert rest.waypoints[0][:2] == pytest.approx(plan.waypoints[reached][:2])
        assert rest.length < plan.length and lmp.check(LAWN, rest, **MOWER).faults == []


def test_an_obstacle_known_only_by_its_name_outlasts_saving_and_resuming(tmp_path):
    pond = shapely.box(1, 0.8, 1.6, 1.2)
    shapes = {"grass": shapely.box(0, 0, 3, 2), "koi": pond}
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shape.__geo_interface__}
        for name, shape in shapes.items()
    ]
    garden = tmp_path / "garden.geojson"
    garden.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    plan = lmp.plan(garden, keep_out_names=["koi"], units="metres", time_limit=0.01, **MOWER)
    [path] = pickle.loads(pickle.dumps(plan)).save(tmp_path / "plan.json")
    rest = lmp.resume(garden, path, 1, units="metres", time_limit=0.01)
    assert shapely.geometry.shape(rest).distance(pond) >= 0.2


def test_a_notebook_gets_a_picture(plan):
    assert ElementTree.fromstring(plan._repr_svg_()).tag.endswith("svg")


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: lmp.plan(LAWN, cut_widht=0.2), "invalid_setting", "did you mean `cut_width`"),
        (lambda: lmp.plan(LAWN, cut_width=float("nan")), "invalid_setting", "cut_width"),
        (lambda: lmp.plan(LAWN, robot_radius=5), "no_room", ""),
        (lambda: lmp.plan("nowhere.json"), "invalid_file", "nowhere.json"),
        (lambda: lmp.plan(shapely.Point(0, 0)), "invalid_field", "it is a Point"),
        (lambda: lmp.plan(shapely.Polygon()), "invalid_field", ""),
        (lambda: lmp.plan(3), "invalid_field", "must be a polygon"),
        (lambda: lmp.resume(LAWN), "invalid_setting", "either"),
        (lambda: lmp.resume(LAWN, track=[]), "invalid_setting", "empty"),
        (lambda: lmp.resume(LAWN, track=[(1, 1)], pose=(1,)), "invalid_setting", "pose"),
    ],
)
def test_bad_input_is_an_exception(call, kind, words):
    with pytest.raises(lmp.InputError) as raised:
        call()
    assert raised.value.kind == kind and words in str(raised.value) and isinstance(raised.value, ValueError)


def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_search():
    is_planning = threading.Event()

    def interrupt():
        is_planning.wait()
        os.kill(os.getpid(), signal.SIGINT)

    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        lmp.plan(**ENDLESS, cancelled=is_planning.set)


def test_a_callable_cancels():
    with pytest.raises(lmp.Cancelled):
        lmp.plan(**ENDLESS, cancelled=lambda: True)


def test_a_forked_process_plans_too(plan):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(lmp.plan, [LAWN], {**MOWER, "time_limit": 0.01}).get(600).mow_area == plan.mow_area
