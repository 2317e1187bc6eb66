"""A plan as a series of FollowPath goals: its legs, and the turns on the spot between them."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

from lmp_planner.msg import Leg, Plan, Waypoint

from .plane import Pose, wrap

# The controller turns the short way from where the robot really faces. Past this angle that may not be the plan's way.
LARGEST_TURN = 2.8
POSE_SPACING = 0.1
FARTHEST_COORDINATE = 1e8
LONGEST_DRIVE = 1e5


class Kind(Enum):
    """Each value is the name of a controller plugin."""

    TURN = "Turn"
    FORWARD = "FollowPath"
    REVERSE = "Reverse"


@dataclass(frozen=True)
class Move:
    kind: Kind
    blade: bool
    first: int  # the index of its first waypoint
    corners: list[Pose]  # one for a turn
    onward: tuple[Pose, ...] = ()  # the further corners of the next move, if the robot rolls on into that

    def locate(self, point: complex, side: int) -> tuple[int, float, float]:
        """The side, from `side` on, that `point` is next to, how far along that it is, and how far off it."""
        while True:
            start, end = self.corners[side].at, self.corners[side + 1].at
            length = abs(end - start)
            seen = (point - start) * (end - start).conjugate() / length if length else 0j
            if seen.real < length or side + 2 == len(self.corners):
                return side, seen.real, abs(seen - min(max(seen.real, 0), length))
            side += 1

    def dense(self, extension: float) -> list[Pose]:
        """Poses close enough for a controller. They go on for `extension`, since it stops short of its goal."""
        corners, poses, way = [*self.corners, *self.onward], [], 0j
        for start, end in itertools.pairwise(corners):
            if end.at != start.at:
                way = end.at - start.at
                steps = math.ceil(abs(way) / POSE_SPACING)
                poses += [Pose(start.at + way * step / steps, start.yaw) for step in range(steps)]
        if not poses:
            return [corners[-1]]
        return [*poses, Pose(corners[-1].at + way * extension / abs(way), poses[-1].yaw)]


def pose_of(waypoint: Waypoint) -> Pose:
    return Pose(complex(waypoint.x, waypoint.y), waypoint.yaw)


def distances(plan: Plan) -> list[float]:
    """From the start to each waypoint."""
    steps = (math.hypot(b.x - a.x, b.y - a.y) for a, b in itertools.pairwise(plan.waypoints))
    return list(itertools.accumulate(steps, initial=0.0))


def flaw(plan: Plan) -> str | None:
    """What makes this plan impossible to drive, if anything does."""
    for index, waypoint in enumerate(plan.waypoints):
        if not all(abs(value) <= FARTHEST_COORDINATE for value in (waypoint.x, waypoint.y, waypoint.yaw)):
            return f"waypoint {index} is not a finite pose within {FARTHEST_COORDINATE:g} m of the origin"
    along, reached = distances(plan), 0
    for index, leg in enumerate(plan.legs):
        if not reached <= leg.first_waypoint < leg.last_waypoint < len(plan.waypoints):
            return f"leg {index} is not a stretch of the waypoints after the leg before it"
        if along[leg.last_waypoint] - along[leg.first_waypoint] > LONGEST_DRIVE:
            return f"leg {index} is longer than {LONGEST_DRIVE:g} m"
        reached = leg.last_waypoint
    driven = sum(along[leg.last_waypoint] - along[leg.first_waypoint] for leg in plan.legs)
    return "its legs leave out some of its driving" if along[-1] - driven > 0.001 else None


def moves(plan: Plan, sharpest_bend: float) -> Iterator[Move]:
    """The robot stops to change gear, and to turn by more than `sharpest_bend`. With arcs it never has to turn."""
    sharpest = math.inf if plan.segments else sharpest_bend
    drives = [
        Move(Kind.REVERSE if leg.reverse else Kind.FORWARD, leg.cutting, first, _corners(plan, first, last))
        for leg in plan.legs
        for first, last in itertools.pairwise(_stops(plan, leg, sharpest))
    ]
    reached, is_rolling = 0, False
    for drive, following in itertools.zip_longest(drives, drives[1:]):
        if not is_rolling:
            yield from _turns(plan, reached, drive.first)
        reached = drive.first + len(drive.corners) - 1
        is_rolling = (
            following is not None
            and (following.kind, following.first) == (drive.kind, reached)
            and abs(_bend(plan, reached)) <= sharpest
        )
        yield replace(drive, onward=tuple(following.corners[1:])) if is_rolling else drive
    yield from _turns(plan, reached, len(plan.waypoints) - 1)


def _corners(plan: Plan, first: int, last: int) -> list[Pose]:
    return [pose_of(waypoint) for waypoint in plan.waypoints[first : last + 1]]


def _bend(plan: Plan, index: int) -> float:
    return wrap(plan.waypoints[index].yaw - plan.waypoints[max(index - 1, 0)].yaw)


def _stops(plan: Plan, leg: Leg, sharpest_bend: float) -> list[int]:
    inner = range(leg.first_waypoint + 1, leg.last_waypoint)
    return [leg.first_waypoint, *(at for at in inner if abs(_bend(plan, at)) > sharpest_bend), leg.last_waypoint]


def _turns(plan: Plan, first: int, last: int) -> Iterator[Move]:
    if plan.segments:
        return
    for index in range(first, last + 1):
        waypoint, turn = plan.waypoints[index], _bend(plan, index)
        pose = pose_of(waypoint)
        if abs(turn) > LARGEST_TURN:
            yield Move(Kind.TURN, waypoint.blade, index, [Pose(pose.at, pose.yaw - turn / 2)])
        yield Move(Kind.TURN, waypoint.blade, index, [pose])
