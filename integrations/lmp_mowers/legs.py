"""A plan as straight legs, and legs as the dense poses that a follower takes."""

from __future__ import annotations

import math
from typing import Iterator, NamedTuple, Sequence, Tuple

import lmp

Point = Tuple[float, float]

# Waypoints nearer than this many metres are one place.
SAME_PLACE = 1e-6
# Both ROS followers refuse a path of fewer poses.
FEWEST_POSES = 3
# A timed turn takes place over this many metres.
TURN_STEP = 0.001
# A smaller turn, in radians, is spread over the step that leads to it. That includes the chords of an arc, at each of
# which the mower would otherwise stop.
LEAST_TIMED_TURN = 0.26


class Leg(NamedTuple):
    start: Point
    end: Point
    blade: bool

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def yaw(self) -> float:
        return math.atan2(self.end[1] - self.start[1], self.end[0] - self.start[0])

    def at(self, share: float) -> Point:
        (x, y), (end_x, end_y) = self.start, self.end
        return x + share * (end_x - x), y + share * (end_y - y)


class Pose(NamedTuple):
    x: float
    y: float
    yaw: float


def legs_of(plan: lmp.Plan, shortest: float = SAME_PLACE) -> list[Leg]:
    """The legs from the first that cuts to the last. One under `shortest` becomes a part of the next."""
    legs = []
    start = plan.waypoints[0].x, plan.waypoints[0].y
    for before, waypoint in zip(plan.waypoints, plan.waypoints[1:]):
        leg = Leg(start, (waypoint.x, waypoint.y), before.blade)
        if leg.length >= shortest:
            legs.append(leg)
            start = leg.end
    cutting = [index for index, leg in enumerate(legs) if leg.blade]
    return legs[cutting[0] : cutting[-1] + 1] if cutting else []


def turn_between(before: Leg, after: Leg) -> float:
    return abs(math.remainder(after.yaw - before.yaw, math.tau))


def timed_poses(legs: Sequence[Leg], spacing: float) -> list[Pose]:
    """Poses that each face the next, for a follower that skips a pose at the place of the one before.

    It turns from one pose's heading to the next one's at its turn rate. So a pose just short of a corner, with the
    heading that leads in, has it stand there and turn.
    """
    poses: list[Pose] = []
    for leg, following in zip(legs, [*legs[1:], None]):
        poses.extend(_along(leg, spacing, len(legs)))
        if following is None:
            poses.append(Pose(*leg.end, leg.yaw))
        elif turn_between(leg, following) > LEAST_TIMED_TURN and leg.length > 2 * TURN_STEP:
            poses.append(Pose(*leg.at(1 - TURN_STEP / leg.length), leg.yaw))
    return poses


def twin_poses(legs: Sequence[Leg], spacing: float, least_turn: float) -> list[Pose]:
    """Poses in which a turn of more than `least_turn` is two at one place, with the headings in and out."""
    poses: list[Pose] = []
    for leg, following in zip(legs, [*legs[1:], None]):
        poses.extend(_along(leg, spacing, len(legs)))
        if following is None or turn_between(leg, following) > least_turn:
            poses.append(Pose(*leg.end, leg.yaw))
    return poses


def _along(leg: Leg, spacing: float, legs_in_path: int) -> Iterator[Pose]:
    """Even steps from the leg's start, without its end."""
    steps = max(math.ceil(leg.length / spacing), FEWEST_POSES - legs_in_path)
    yaw = leg.yaw
    return (Pose(*leg.at(step / steps), yaw) for step in range(steps))
