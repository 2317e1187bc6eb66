"""One recorded outline with its obstacles, as both ROS stacks send it, and the tours that mow it."""

from __future__ import annotations

import math
from itertools import accumulate
from typing import Any, Callable, NamedTuple, Sequence

import shapely
from shapely.ops import polylabel

import lmp

from .legs import Leg, Point
from .settings import Log, Settings

# An obstacle that was recorded as a point or a line becomes this wide on each side, in metres.
THIN_OBSTACLE = 0.01
# An obstacle this many metres beyond the mower's reach is left out of the field.
OUT_OF_REACH = 1.0
# A part that is cut off, and smaller than this many square cut widths, is not worth a journey.
SMALLEST_PART = 4.0


class Area(NamedTuple):
    outline: list[Point]
    obstacles: list[list[Point]]

    @staticmethod
    def of(outline: Any, obstacles: Sequence[Any], settings: Settings) -> Area:
        """From `geometry_msgs/Polygon`s. OpenMower sends every obstacle of the map with every area."""
        lawn = _points(outline)
        reach = OUT_OF_REACH + abs(settings["boundary_margin"]) + abs(settings["obstacle_margin"])
        reach += settings.get("tracking_error", 0.0)
        rings = [_points(obstacle) for obstacle in obstacles]
        return Area(lawn, [_solid(ring) for ring in rings if not _is_beyond(ring, lawn, reach)])

    def plans(self, settings: Settings, log: Log, cancelled: Callable[[], object] | None = None) -> list[lmp.Plan]:
        """A plan for each part of the area. Obstacles or margins may split it, and the mower travels by itself."""

        def plan_with(**changes: Any) -> lmp.Plan:
            return lmp.plan(self.outline, keep_outs=self.obstacles, cancelled=cancelled, **{**settings, **changes})

        plans = [plan_with()]
        left = _cut_off(plans[0])
        while parts := [
            part for part in shapely.get_parts(left) if part.area > SMALLEST_PART * plans[0].cut_width ** 2
        ]:
            part = max(parts, key=lambda part: part.area)
            middle = polylabel(part, tolerance=0.01)
            try:
                plan = plan_with(start=(middle.x, middle.y))
                if _cut_off(plan).contains(middle):
                    raise lmp.InputError("the mower has no room to start there", "no_room")
                plans.append(plan)
                left = left.intersection(_cut_off(plan))
            except lmp.InputError as error:
                log(f"{part.area:.1f} m² near ({middle.x:.2f}, {middle.y:.2f}) stay uncut: {error}")
                left = left.difference(part)
        for warning in plans[0].warnings:
            log(warning)
        if len(plans) > 1:
            log(f"the area falls into {len(plans)} parts; each gets its paths, and the mower must find its way between")
        return plans

    def lap_legs(self, legs: Sequence[Leg], settings: Settings) -> int:
        """How many of the first legs are laps. It is a label for display and approach, and moves no pose.

        The laps come first, so they end where the cutting within their band most outweighs the cutting beyond it.
        """
        laps = max(settings["edge_laps"], settings.get("obstacle_laps", 0))
        if not laps or settings.get("skip_lanes"):
            return len(legs) if laps else 0
        margin = max(settings["boundary_margin"], settings["obstacle_margin"]) + settings.get("tracking_error", 0.0)
        band = max(margin + (laps - 1) * settings["cut_width"], -margin) + settings["cut_width"] / 2
        edges = shapely.MultiLineString([[*ring, ring[0]] for ring in [self.outline, *self.obstacles]])
        # A lane may pass an obstacle at any one point.
        samples = shapely.points([[leg.at(share) for share in (0.25, 0.5, 0.75)] for leg in legs])
        depths = shapely.distance(edges, samples).max(axis=1)
        weights = [leg.blade * leg.length * (1 if depth < band else -1) for leg, depth in zip(legs, depths)]
        sums = [0.0, *accumulate(weights)]
        return sums.index(max(sums))


def _points(polygon: Any) -> list[Point]:
    return [(point.x, point.y) for point in polygon.points]


def _is_beyond(ring: list[Point], lawn: list[Point], reach: float) -> bool:
    """Whether all of `ring` is to one side of the lawn's box. A coordinate that is not a number is near."""
    for axis in (0, 1):
        extent = [point[axis] for point in lawn]
        low, high = min(extent, default=0.0) - reach, max(extent, default=0.0) + reach
        if all(point[axis] < low for point in ring) or all(point[axis] > high for point in ring):
            return True
    return False


def _solid(ring: list[Point]) -> list[Point]:
    if not all(math.isfinite(x + y) for x, y in ring):
        return ring
    hull = shapely.MultiPoint(ring).convex_hull
    if hull.area > THIN_OBSTACLE**2:
        return ring
    return list(hull.buffer(THIN_OBSTACLE, cap_style="square", join_style="mitre").exterior.coords)


def _cut_off(plan: lmp.Plan) -> Any:
    parts = [shapely.Polygon(part.outline, part.holes) for part in plan.uncut if part.reason == "not_connected"]
    return shapely.union_all([part.buffer(0) for part in parts])
