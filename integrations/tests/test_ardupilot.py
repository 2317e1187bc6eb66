"""Missions as pymavlink reads them."""

import json
import math
import warnings
from pathlib import Path

import judge
import pytest
import shapely
from judge import LAWN
from pymavlink import mavwp
from pymavlink.dialects.v20 import ardupilotmega as mav

import lmp

CONFIG = Path(__file__).parents[2] / "config"
LATITUDE, LONGITUDE = 52.1, 5.2
WIDTH, RADIUS, MARGIN, ITEMS = 0.3, 0.15, 0.05, 30
# A board keeps 7 decimals, which moves a point by up to 1.3 cm here. The margin and the overlap have room for that.
BOARD_ROUNDING = 0.013
SETTINGS = {
    "cut_width": WIDTH,
    "robot_radius": RADIUS,
    "overlap": 2 * BOARD_ROUNDING,
    "boundary_margin": MARGIN,
    "obstacle_margin": MARGIN,
    "datum": (LATITUDE, LONGITUDE),
    "blade_relay": 1,
}
# The first plan is as sound as the last.
QUICK = {**SETTINGS, "time_limit": 0.01}


def metres(latitude, longitude):
    """East and north on the tangent plane at the datum, by way of the earth's centre."""

    def centred(latitude, longitude):
        north, east, squared = math.radians(latitude), math.radians(longitude - LONGITUDE), 0.00669437999014
        radius = 6378137 / math.sqrt(1 - squared * math.sin(north) ** 2)
        ring = radius * math.cos(north)
        return ring * math.cos(east), ring * math.sin(east), radius * (1 - squared) * math.sin(north)

    x, y, z = (a - b for a, b in zip(centred(latitude, longitude), centred(LATITUDE, LONGITUDE)))
    return y, z * math.cos(math.radians(LATITUDE)) - x * math.sin(math.radians(LATITUDE))


def load(path):
    loader = mavwp.MAVWPLoader()
    loader.load(str(path))
    return loader.wpoints


def drive(items, degrees=float):
    """The whole track, and the legs of it with the blade on."""
    track, cutting, blade = [], [], None
    for item in items[1:]:
        if item.command == mav.MAV_CMD_DO_SET_RELAY:
            assert item.param1 == 1
            blade = bool(item.param2)
        else:
            assert item.command == mav.MAV_CMD_NAV_WAYPOINT and blade is not None
            track.append(metres(degrees(item.x), degrees(item.y)))
            if blade:
                cutting.append(track[-2:])
    assert blade is False and items[-1].command == mav.MAV_CMD_NAV_WAYPOINT
    return track, cutting


def save(plan, path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return plan.save(path)


def fence_of(path):
    items, rings = load(path), []
    while items:
        count = int(items[0].param1)
        kind = (
            mav.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_EXCLUSION if rings else mav.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_INCLUSION
        )
        assert [(item.command, item.param1) for item in items[:count]] == [(kind, count)] * count
        rings.append([metres(item.x, item.y) for item in items[:count]])
        items = items[count:]
    return shapely.Polygon(rings[0], rings[1:])


def test_a_gardens_parts_join_up_and_are_sound_on_the_board(garden, tmp_path):
    plan = lmp.plan(garden, mission_items=ITEMS, **SETTINGS)
    *parts, fence = save(plan, tmp_path / "lawn.waypoints")
    assert len(parts) > 1 and parts == sorted(tmp_path.glob("*.waypoints"))
    assert max(len(load(part)) for part in parts) <= ITEMS
    # Only the part of the lawn that the tour is in counts.
    start = shapely.Point(plan.waypoints[0][:2])
    room = min(shapely.get_parts(garden.buffer(-RADIUS - MARGIN - 0.015, quad_segs=judge.ARC)), key=start.distance)
    for degrees, lost in [(float, 0), (lambda value: int(value * 1e7) / 1e7, BOARD_ROUNDING)]:
        tracks, cuts = zip(*(drive(load(part), degrees) for part in parts))
        assert all(before[-1] == after[0] for before, after in zip(tracks, [*tracks[1:], tracks[0]]))
        judge.assert_inside(garden, tracks, RADIUS + MARGIN - lost)
        cut = judge.cut_by([leg for legs in cuts for leg in legs if leg[0] != leg[1]], WIDTH)
        assert room.buffer(WIDTH / 2 - BOARD_ROUNDING).difference(cut).area < 1e-8
    judge.assert_inside(fence_of(fence), tracks, 0.05 - BOARD_ROUNDING)
    assert garden.buffer(0.26).covers(fence_of(fence))
    print(f"figures: {len(plan.waypoints)} waypoints, {len(load(fence))} fence points")


def test_both_formats_hold_the_same_mission_and_fence(tmp_path):
    plan = lmp.plan(LAWN, **QUICK)
    (text, fence), [file] = plan.save(tmp_path / "lawn.waypoints"), plan.save(tmp_path / "lawn.plan")
    content = json.loads(file.read_text())
    items = [[item["frame"], item["command"], *item["params"]] for item in content["mission"]["items"]]
    rows = [[w.frame, w.command, w.param1, w.param2, w.param3, w.param4, w.x, w.y, w.z] for w in load(text)[1:]]
    assert items == [pytest.approx(row, abs=1e-10) for row in rows]
    outline, *holes = [[metres(*corner) for corner in zone["polygon"]] for zone in content["geoFence"]["polygons"]]
    for shape in (fence_of(fence), shapely.Polygon(outline, holes)):
        assert shape.symmetric_difference(LAWN).area < 1e-4
    assert lmp.check(file, plan, **SETTINGS).length == pytest.approx(plan.length)


def test_a_servo_runs_the_blade_and_the_mower_waits_for_it(tmp_path):
    servo = {"blade_relay": None, "blade_servo": 9, "blade_pwm": (1900, 1100), "blade_delay": 2.5}
    text, _ = lmp.plan(LAWN, **{**QUICK, **servo}).save(tmp_path / "lawn.waypoints")
    rows = [(item.command, item.param1, item.param2) for item in load(text)]
    on, off = (mav.MAV_CMD_DO_SET_SERVO, 9, 1900), (mav.MAV_CMD_DO_SET_SERVO, 9, 1100)
    switches = [row for row in rows if row[0] == mav.MAV_CMD_DO_SET_SERVO]
    assert rows[1] == off and switches == [off, *[on, off] * (len(switches) // 2)] and on in switches
    assert all(after[:2] == (mav.MAV_CMD_NAV_DELAY, 2.5) for row, after in zip(rows, rows[1:]) if row == on)


def test_a_part_left_from_a_longer_mission_is_pointed_out(tmp_path):
    (tmp_path / "lawn-7.plan").touch()
    with pytest.warns(UserWarning, match="lawn-7.plan is not a part of this mission"):
        lmp.plan(LAWN, **QUICK).save(tmp_path / "lawn.plan")


def test_a_fence_that_pymavlink_wrote_is_a_map(tmp_path):
    loader = mavwp.MAVWPLoader()

    def add(command, size, north, east):
        place = LATITUDE + north * 1e-5, LONGITUDE + east * 1e-5
        loader.add(mav.MAVLink_mission_item_message(1, 1, 0, 0, command, 0, 1, size, 0, 0, 0, *place, 0))
        return metres(*place)

    corners = [(0, 0), (0, 6), (3, 6), (3, 0)]
    outline = [add(mav.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_INCLUSION, 4, *corner) for corner in corners]
    tree = add(mav.MAV_CMD_NAV_FENCE_CIRCLE_EXCLUSION, 0.5, 1.5, 3)
    loader.save(str(tmp_path / "fence.txt"))
    lawn = shapely.Polygon(outline) - shapely.Point(tree).buffer(0.5, quad_segs=judge.ARC)
    plan = lmp.plan(tmp_path / "fence.txt", **QUICK)
    assert plan.mow_area == pytest.approx(lawn.area, rel=1e-3)
    judge.assert_inside(lawn, [plan.waypoints], RADIUS + MARGIN)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (["5001 4 0 0 0 52.1 5.2", "5001 4 0 0 0 52.1 5.3"], "line 2: a polygon states 4 corners, but has 2"),
        (["5004 2 0 0 0 52.1 5.2"], "no inclusion fence"),
        (["5003 -1 0 0 0 52.1 5.2"], "line 2: a circle's radius is -1"),
        (["5003 2 0 0 0 152.1 5.2"], "not a latitude"),
        (["5003 2 0 0 0 52,1 5,2"], "12 numbers with decimal points"),
    ],
)
def test_a_broken_fence_has_a_reason(rows, reason, tmp_path):
    (tmp_path / "fence.txt").write_text("\n".join(["QGC WPL 110", *(f"0 0 0 {row} 0 1" for row in rows)]))
    with pytest.raises(lmp.InputError, match=reason):
        lmp.plan(tmp_path / "fence.txt")


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"blade_servo": 9}, "needs blade_pwm"),
        ({"blade_servo": 9, "blade_relay": 0}, "both"),
        ({"mission_items": 9}, "10"),
    ],
)
def test_a_blade_or_a_limit_that_cannot_work_is_refused(settings, reason):
    with pytest.raises(lmp.InputError, match=reason):
        lmp.plan(LAWN, **settings)


def test_a_map_with_no_datum_says_what_to_give(tmp_path):
    with pytest.raises(lmp.InputError, match="--datum LAT,LON"):
        lmp.plan(shapely.box(0, 0, 1, 1), time_limit=0.01).save(tmp_path / "lawn.plan")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("mower", ["ardupilot", "mowglinext", "openmower", "sunray"])
def test_each_mowers_settings_file_gives_a_sound_plan(mower):
    lawn, config = shapely.box(0, 0, 2.5, 2), CONFIG / f"{mower}.yaml"
    assert lmp.check(lawn, lmp.plan(lawn, config=config, time_limit=0.01), config=config).faults == []
