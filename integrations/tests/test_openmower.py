import math
from types import SimpleNamespace

import judge
import pytest
import shapely
from judge import LAWN, PATCH

import lmp
from lmp_mowers.openmower.paths import paths_for
from lmp_mowers.settings import owners_settings

WIDTH = 0.2
BED = shapely.Polygon(LAWN.interiors[0])


def answer(lawn=LAWN, more_holes=(), owners=None, **changes):
    fields = {
        "fill_type": 0,
        "angle": 0.4,
        "distance": WIDTH,
        "outer_offset": 0.0,
        "outline_count": 1,
        "outline_overlap_count": 0,
        "skip_area_outline": False,
        "skip_obstacle_outlines": False,
        "skip_fill": False,
        "outline": judge.polygon(lawn.exterior),
        "holes": [judge.polygon(ring) for ring in [*lawn.interiors, *more_holes]],
    }
    paths = paths_for(SimpleNamespace(**{**fields, **changes}), owners or {}, print)
    for path in paths:
        judge.assert_timed(path.poses, 0.1)
    return paths


def poses(paths, is_outline=None):
    return [path.poses for path in paths if is_outline in (None, path.is_outline)]


def share_followed(ring, paths, within=0.02):
    return ring.intersection(judge.cut_by(paths, 2 * within)).length / ring.length


def test_the_laps_come_first_and_the_lanes_have_the_angle():
    paths = answer(PATCH, outline_count=2)
    assert [path.is_outline for path in paths] == [True, False]
    judge.assert_sound(PATCH, poses(paths), WIDTH)
    assert share_followed(PATCH.exterior, poses(paths, True)) > 0.95
    # An inner lap bows into the corners, to cut what a plain offset would leave there.
    assert share_followed(PATCH.buffer(-WIDTH).exterior, poses(paths, True), WIDTH / 4) > 0.95
    assert judge.winding(paths[0].poses, (1.25, 1)) == pytest.approx(2, abs=0.3)
    judge.assert_lanes_along(poses(paths, False), 0.4)


@pytest.mark.parametrize("offset", [0.15, -0.08])
def test_the_offset_moves_the_first_lap_at_the_edge_and_at_holes(offset):
    lawn = PATCH.difference(shapely.box(0.9, 0.7, 1.6, 1.3))
    paths = poses(answer(lawn, outer_offset=offset))
    judge.assert_sound(lawn, paths, WIDTH, offset)
    inset = lawn.buffer(-offset)
    assert share_followed(inset.exterior, paths) > 0.9
    assert share_followed(inset.interiors[0], paths) > 0.7


def test_lanes_that_pass_an_obstacle_are_not_labelled_as_laps():
    laps = judge.lines(poses(answer(outer_offset=-0.08), True))
    assert laps.length < LAWN.length + 2.5, "the laps and the link between them"


def test_with_no_laps_the_lanes_cut_everything():
    paths = answer(PATCH, outline_count=0, angle=0.0)
    assert not any(path.is_outline for path in paths)
    judge.assert_inside(PATCH, poses(paths))
    assert judge.cut_by(poses(paths), WIDTH).covers(PATCH.buffer(-WIDTH / 2))
    assert judge.share_along(poses(paths), 0.0) > 0.85


@pytest.mark.parametrize("changes", [{"fill_type": 1}, {"outline_count": 255}])
def test_rings_fill_the_lawn(changes):
    paths = poses(answer(PATCH, **changes))
    judge.assert_sound(PATCH, paths, WIDTH)
    assert sum(judge.winding(path, (1.25, 1)) for path in paths) > 1 / WIDTH - 1, "a ring for each width"
    assert judge.share_along(paths, 0.4) < 0.05


def test_the_lanes_run_over_as_many_laps_as_asked():
    def depth(overlapped):
        paths = answer(PATCH, outline_count=3, outline_overlap_count=overlapped, angle=0.0)
        lanes = [pose for path in poses(paths, False) for pose in path if abs(pose.y - 1) < 0.3]
        return min(pose.x for pose in lanes)

    assert depth(0) - depth(1) == pytest.approx(WIDTH, abs=WIDTH / 2)


def test_skip_fill_leaves_the_middle():
    paths = answer(PATCH, skip_fill=True, outline_count=2)
    assert all(path.is_outline for path in paths)
    assert share_followed(PATCH.exterior, poses(paths)) > 0.95
    assert judge.lines(poses(paths)).disjoint(PATCH.buffer(-2 * WIDTH))


def test_a_skipped_outline_is_not_driven_and_the_other_is():
    paths = poses(answer(skip_area_outline=True, skip_fill=True))
    assert share_followed(BED.exterior, paths) > 0.9 and share_followed(LAWN.exterior, paths) < 0.1
    paths = poses(answer(skip_obstacle_outlines=True, skip_fill=True))
    assert share_followed(BED.exterior, paths) < 0.1 and share_followed(LAWN.exterior, paths) > 0.9


def test_skipped_laps_keep_their_room():
    judge.assert_inside(PATCH, poses(answer(PATCH, skip_area_outline=True, outline_count=3)), 2 * WIDTH)


def test_obstacles_outside_change_nothing():
    far = [shapely.box(40, 40, 41, 41).exterior, shapely.box(-9e6, 0, -8e6, 1).exterior, [(9, 9)], []]
    assert answer(PATCH, far, skip_fill=True) == answer(PATCH, skip_fill=True)


def test_obstacles_on_the_edge_or_as_thin_as_a_line_are_kept_out_of():
    shed, wire = shapely.box(2, 1.5, 3, 3), [(0.5, 0.5), (1.2, 0.6)]
    paths = poses(answer(PATCH, [shed.exterior, wire]))
    judge.assert_sound(PATCH - shed - shapely.LineString(wire).buffer(0.01, cap_style="square"), paths, WIDTH)


def test_each_part_of_a_split_area_is_mown():
    wall = shapely.box(1, -1, 1.3, 3)
    judge.assert_sound(PATCH - wall, poses(answer(PATCH, [wall.exterior])), WIDTH)


def test_the_owners_file_adds_its_margin_but_no_time_limit(tmp_path):
    (tmp_path / "mine.yaml").write_text("boundary_margin: 0.1\ntime_limit: 0.1\nfree: true")
    said = []
    owners = owners_settings(str(tmp_path / "mine.yaml"), said.append)
    assert owners == {"boundary_margin": 0.1} and "time_limit" in said[0]
    judge.assert_sound(PATCH, poses(answer(PATCH, owners=owners, outer_offset=0.2)), WIDTH, 0.3)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"distance": 0.0}, "cut_width"),
        ({"angle": math.nan}, "lane_angle"),
        ({"fill_type": 7}, "fill_type"),
        ({"outer_offset": 5.0}, "fit|room"),
        ({"outline": judge.polygon([])}, "vertices|points|empty|lawn"),
        ({"holes": [judge.polygon([(1, 1), (math.nan, 1), (1, 2)])]}, "NaN|finite"),
        ({"skip_fill": True, "outline_count": 0}, "no laps and no fill"),
    ],
)
def test_what_cannot_be_planned_has_a_reason(changes, reason):
    with pytest.raises(lmp.InputError, match=reason):
        answer(**changes)
