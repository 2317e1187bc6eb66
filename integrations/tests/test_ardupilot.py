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
    plan = lmp.plan(LAWN, **SETTINGS)
    (text, fence), [file] = plan.save(tmp_path / "lawn.waypoints"), plan.save(tmp_path / "lawn.plan")
    content = json.loads(file.read_text())
    items = [[item["frame"], item["command"], *item["params"]] for item in content["mission"]["items"]]
    rows = [[w.frame, w.command, w.param1, w.param2, w.param3, w.param4, w.x, w.y, w.z] for w in load(text)[1:]]
    assert items == [pytest.approx(row, abs=1e-10) for row in rows]
    outline, *holes = [[metres(*corner) for corner in zone["polygon"]] for zone in content["geoFence"]["polygons"]]
    for shape in (fence_of(fence), shapely.Polygon(outline, holes)):
        assert shape.symmetric_difference(LAWN).area < 1e-4
    assert lmp.check(file, plan, **SETTINGS).length == pytest.approx(plan.length)


def test_a_map_with_no_datum_says_what_to_give(tmp_path):
    with pytest.raises(lmp.InputError, match="--datum LAT,LON"):
        lmp.plan(shapely.box(0, 0, 1, 1)).save(tmp_path / "lawn.plan")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("mower", ["ardupilot", "mowglinext", "openmower", "sunray"])
def test_each_mowers_settings_file_gives_a_sound_plan(mower):
    lawn, config = shapely.box(0, 0, 2.5, 2), CONFIG / f"{mower}.yaml"
    assert lmp.check(lawn, lmp.plan(lawn, config=config), config=config).faults == []
