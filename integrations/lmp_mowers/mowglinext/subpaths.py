"""Cuts a tour into as few sub-paths as MowgliNext's follower can drive without skipping any of it."""

from __future__ import annotations

import math
from itertools import accumulate, groupby
from typing import Sequence

import shapely

from ..legs import Leg

# The follower may begin at the pose nearest to the robot, so a sub-path must not come back this near to its start.
# It is under two lane spacings, so that one that starts at a lane's end may go on through the lanes that follow.
NEAR_START = 0.3
NEAR_START_IN_SPACINGS = 1.9
# A sub-path counts as driven once the robot is this near to its end, and past 95% of it. The share here has room to
# spare, because the follower counts poses and not metres.
NEAR_END = 0.5
LATE_SHARE = 0.9
# A gap between sub-paths is crossed in a straight line with the blade on, unless it is over 0.6 m from where the
# robot stopped.
LEAST_GAP = 0.6 + NEAR_END + 0.1


def subpaths(legs: Sequence[Leg], spacing: float) -> list[Sequence[Leg]]:
    """Each begins where the one before ended, or more than `LEAST_GAP` from there."""
    near_start = min(NEAR_START, NEAR_START_IN_SPACINGS * spacing)
    return [piece for run in _runs(legs) for piece in _pieces(run, near_start)]


def _runs(legs: Sequence[Leg]) -> list[list[Leg]]:
    """Leaves out the links that the mower will make by itself with the blade off."""
    runs: list[list[Leg]] = [[]]
    for blade, group in groupby(legs, key=lambda leg: leg.blade):
        stretch = list(group)
        if blade or math.dist(stretch[0].start, stretch[-1].end) <= LEAST_GAP:
            runs[-1].extend(stretch)
        else:
            runs.append([])
    return [run for run in runs if run]


def _pieces(legs: list[Leg], near_start: float) -> list[Sequence[Leg]]:
    """Corner k is the start of leg k. Each piece ends at the corner from which the next can reach farthest."""
    corners = [legs[0].start, *(leg.end for leg in legs)]
    along = [0.0, *accumulate(leg.length for leg in legs)]
    lines = shapely.STRtree(shapely.linestrings([[leg.start, leg.end] for leg in legs]))

    def legs_near(corner: int, distance: float) -> list[int]:
        return list(lines.query(shapely.Point(corners[corner]), predicate="dwithin", distance=distance))

    def farthest_end(corner: int) -> int:
        """The corner before the first leg that comes back to this one."""
        away = corner
        while away < len(legs) and math.dist(corners[away], corners[corner]) <= near_start:
            away += 1
        return min((leg for leg in legs_near(corner, near_start) if leg >= away), default=len(legs))

    def last_passed(corner: int) -> float:
        """How far along the tour it last is near this corner, before it finally arrives."""
        away = corner
        while away > 0 and math.dist(corners[away], corners[corner]) <= NEAR_END:
            away -= 1
        return max((along[leg + 1] for leg in legs_near(corner, NEAR_END) if leg < away), default=0.0)

    reach = [farthest_end(corner) for corner in range(len(corners))]
    passed = [last_passed(corner) for corner in range(len(corners))]
    pieces: list[Sequence[Leg]] = []
    start = 0
    while start < len(legs):
        # The next corner always qualifies: one leg neither comes back nor passes its own end.
        ends = range(start + 1, reach[start] + 1)
        late = {end: along[start] + LATE_SHARE * (along[end] - along[start]) for end in ends}
        end = max((end for end in ends if passed[end] <= late[end]), key=lambda end: (reach[end], end))
        pieces.append(legs[start:end])
        start = end
    return pieces
