"""Judges what an adapter answers, with GEOS and no code of the planner's."""

import math
from types import SimpleNamespace

import numpy as np
import shapely

LAWN = shapely.Polygon(
    [(0, 0), (3, 0), (3.25, 1.5), (2, 2.25), (0, 2)], [[(1.25, 1), (1.5, 1), (1.5, 1.25), (1.25, 1.25)]]
)
PATCH = shapely.box(0, 0, 2.5, 2)
# The cutter must reach all that it can from where the base has this share of a cut width to spare.
SPARE = 0.05
ROUNDING = 2e-5
ARC = 48


def single_precision(lawn):
    """The lawn as a `geometry_msgs/Polygon` holds it."""
    return shapely.transform(lawn, lambda points: points.astype(np.float32).astype(float))


def polygon(ring, point=SimpleNamespace, message=SimpleNamespace):
    return message(points=[point(x=float(x), y=float(y)) for x, y in getattr(ring, "coords", ring)])


def lines(paths):
    return shapely.MultiLineString([[pose[:2] for pose in poses] for poses in paths])


def cut_by(paths, width):
    """Leg by leg: GEOS simplifies a long line before it buffers it."""
    corners = [np.array(line.simplify(1e-9).coords) for line in lines(paths).geoms]
    legs = shapely.linestrings(np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in corners]))
    return shapely.union_all(shapely.buffer(legs, width / 2 + ROUNDING, quad_segs=ARC))


def assert_inside(lawn, paths, clearance=0.0):
    allowed = lawn.buffer(ROUNDING - clearance, quad_segs=2 * ARC if clearance < 0 else ARC)
    if clearance < 0:
        allowed = allowed.buffer(-clearance * 1e-3)
    outside = lines(paths).difference(allowed)
    assert outside.is_empty, f"leaves the lawn near {outside.representative_point()}"


def assert_sound(lawn, paths, width, clearance=0.0, spare=SPARE):
    """The base keeps its clearance, and all that it can reach is cut. Returns the share of the lawn that is cut."""
    assert_inside(lawn, paths, clearance)
    cut = cut_by(paths, width)
    ground = lawn.buffer(-clearance - spare * width, quad_segs=ARC)
    ground = shapely.union_all([room for room in shapely.get_parts(ground) if room.area > 4 * width**2])
    missed = ground.buffer(width / 2, quad_segs=ARC).intersection(lawn).difference(cut)
    assert missed.area < 1e-8, f"{missed.area} m² stay uncut, near {missed.representative_point()}"
    return cut.intersection(lawn).area / lawn.area


def poses_of(path):
    """The rows of x, y and yaw in a `nav_msgs/Path`."""
    assert {path.header.frame_id, *(stamped.header.frame_id for stamped in path.poses)} == {"map"}
    poses = [stamped.pose for stamped in path.poses]
    return [
        (pose.position.x, pose.position.y, 2 * math.atan2(pose.orientation.z, pose.orientation.w)) for pose in poses
    ]


def wrap(angles):
    return (np.asarray(angles) + math.pi) % math.tau - math.pi


def steps_of(poses):
    """For each step its length, its turn, and how far its direction is from the yaw that it starts with."""
    rows = np.array(poses)
    east, north, turns = np.diff(rows, axis=0).T
    return np.hypot(east, north), np.abs(wrap(turns)), np.abs(wrap(np.arctan2(north, east) - rows[:-1, 2]))


def share_along(paths, angle):
    """The share of the length that runs in this direction, either way."""
    steps = np.concatenate([np.diff(np.array(poses)[:, :2], axis=0) for poses in paths])
    lengths = np.hypot(*steps.T)
    is_along = np.abs(np.sin(np.arctan2(steps[:, 1], steps[:, 0]) - angle)) < 0.02
    return lengths[is_along].sum() / lengths.sum()


def assert_lanes_along(paths, angle):
    """More of the length runs this way than any other."""
    others = [angle + math.radians(degrees) for degrees in range(3, 178)]
    assert share_along(paths, angle) > 2 * max(share_along(paths, other) for other in others)


def winding(poses, centre):
    """How often a path goes round a point, anticlockwise."""
    rows = np.array(poses)[:, :2] - centre
    return wrap(np.diff(np.arctan2(rows[:, 1], rows[:, 0]))).sum() / math.tau


def assert_timed(poses, spacing):
    """What a follower needs that skips a pose at the place of the one before, and turns only between poses."""
    lengths, turns, astray = steps_of(poses)
    assert len(poses) >= 3
    assert lengths.min() > 0 and lengths.max() <= spacing + 1e-9
    assert astray.max() < 1e-6, "each pose faces the next"
    assert lengths[turns > 0.27].max(initial=0) <= 0.0021, "a turn is made on the spot"


def assert_mowgli_can_follow(subpaths):
    for poses in subpaths:
        lengths, turns, astray = steps_of(poses)
        is_pivot = lengths < 1e-4
        assert len(poses) >= 3 and lengths.max() <= 0.03 + 1e-9
        assert (lengths[is_pivot] == 0).all() and (turns[is_pivot] > math.radians(15)).all()
        assert (turns[~is_pivot] <= math.radians(15) + 1e-6).all() and astray[~is_pivot].max() < 1e-6
        assert not (is_pivot[0] or is_pivot[-1] or (is_pivot[1:] & is_pivot[:-1]).any())
        places = np.array(poses)[:, :2]
        is_near_start = np.hypot(*(places - places[0]).T) < 0.3
        assert (np.diff(is_near_start.astype(int)) <= 0).all(), "it comes back to its start"
        is_near_end = np.hypot(*(places - places[-1]).T)[int(0.95 * len(places)) :] < 0.5
        assert (np.diff(is_near_end.astype(int)) >= 0).all(), "it would count as driven before its end"
    for before, after in zip(subpaths, subpaths[1:]):
        gap = math.dist(before[-1][:2], after[0][:2])
        assert gap == 0 or gap > 1.1, "the gap would be crossed with the blade on"
