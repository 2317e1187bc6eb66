"""Occupancy grids as the field and as a keep-out mask, from topics and from files."""

import math

import numpy as np
import pytest
import shapely
from frames import fix, link
from harness import LATCHED, assert_sound, lawn, line_of, rectangle, stamped
from nav_msgs.msg import OccupancyGrid

from lmp_planner.msg import Plan


def cells(*blocks):
    """4 m by 2 m, free but for blocks of (x, y, width, height, value) in cells of 0.1 m."""
    values = np.zeros((20, 40), np.int8)
    for x, y, width, height, value in blocks:
        values[y : y + height, x : x + width] = value
    return values


def grid(values, frame="map"):
    message = OccupancyGrid(data=values.ravel().tolist())
    message.header.frame_id, message.info.resolution = frame, 0.1
    message.info.height, message.info.width = values.shape
    return message


ROOMS = cells((12, 0, 1, 20, 100), (25, 8, 4, 4, -1))
LARGE_ROOM = shapely.box(1.3, 0, 4, 2) - shapely.box(2.5, 0.8, 2.9, 1.2)


def test_the_lawn_is_the_free_region_about_the_start_inside_the_boundary(planner):
    planner.publish("field_grid", grid(ROOMS), LATCHED)
    plan = planner.start().next_plan()
    assert_sound(planner.path_of(plan), LARGE_ROOM)
    assert "2.40 m²" in plan.warnings[0]

    assert planner.set("start", [0.6, 0.6]).successful
    assert_sound(planner.path_of(planner.next_plan()), shapely.box(0, 0, 1.2, 2))
    planner.publish("grid_boundary", stamped(rectangle(9, 2.25, -1, -1)))
    assert_sound(planner.path_of(planner.next_plan()), shapely.box(0, 0, 1.2, 1.25))


def test_a_mask_in_another_frame_is_kept_out_of_until_it_is_lifted(planner):
    planner.start().publish("field", lawn(4, 2))
    planner.next_plan()
    planner.publish("keepout_mask", grid(cells((5, 8, 4, 4, 100)), "mask"))
    assert planner.next_plan().error_code == Plan.FRAME_MISMATCH
    fix(planner, link("map", "mask", x=2))
    assert_sound(planner.path_of(planner.next_plan()), shapely.box(0, 0, 4, 2) - shapely.box(2.5, 0.8, 2.9, 1.2))
    planner.publish("keepout_mask", grid(cells(), "mask"))
    assert_sound(planner.path_of(planner.next_plan()), shapely.box(0, 0, 4, 2))


def test_the_field_parameter_names_map_servers_file(planner, tmp_path):
    shades = np.select([ROOMS == 100, ROOMS == -1], [0, 205], 254).astype(np.uint8)
    (tmp_path / "map.pgm").write_bytes(b"P5 40 20 255\n" + shades[::-1].tobytes())
    keys = "image: map.pgm\nresolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    (tmp_path / "map.yaml").write_text(keys)
    assert_sound(planner.path_of(planner.start(field=tmp_path / "map.yaml").next_plan()), LARGE_ROOM)


def test_bad_grids_are_refused_with_their_causes_and_a_good_one_follows(planner):
    planner.start()
    for name, value, cause in [("width", 41, "data"), ("height", 2**31, "limit"), ("resolution", math.nan, "NaN")]:
        bad = grid(ROOMS)
        setattr(bad.info, name, value)
        planner.publish("field_grid", bad)
        refusal = planner.next_plan()
        assert not refusal.waypoints and cause in refusal.error_msg
    planner.publish("field_grid", grid(cells()))
    assert line_of(planner.path_of(planner.next_plan())).bounds == pytest.approx((0.2, 0.2, 3.8, 1.8), abs=0.02)
