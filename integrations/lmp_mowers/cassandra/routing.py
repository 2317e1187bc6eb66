"""One open polyline for Sunray, from CaSSAndRA's map and settings."""

from __future__ import annotations

import logging
import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Sequence

import shapely

import lmp

from ..legs import Point
from ..settings import COMMON, Settings, margins, owners_settings

logger = logging.getLogger(__name__)

# Sunray's one list holds the map's points and the route's.
MOST_POINTS = 10_000
# Room for the way to the dock, of which the planner is not told.
DOCK_POINTS = 100
DECIMALS = 2
# Rounding to 1 cm moves a point by at most half the diagonal of that square.
ROUNDING = 0.0072
PATTERNS = {"lines": "lanes", "squares": "lanes", "rings": "rings"}
DEFAULTS = {"follower": "sunray", "speed": 0.3, "turn_rate": 0.5}


@dataclass
class PathSettings:
    """CaSSAndRA's settings, as it hands them to a planner module. Metres and radians."""

    pattern: str = "lines"
    offset: float = 0.18
    angle: float = 0.0
    distanceToBorder: float = 0.18
    mowArea: bool = True
    mowBorder: bool = True
    borderLaps: int = 1
    mowBorderCcw: bool = True
    mowExclusionsBoder: bool = True
    exclusionsBorderLaps: int = 1
    mowExclusionsBorderCcw: bool = True


class Bands(NamedTuple):
    """The metres that stay uncut along the perimeter and round the exclusions."""

    edge: float
    obstacles: float


def route(
    perimeter: Any,
    settings: PathSettings | None = None,
    start: Sequence[float] | None = None,
    selection: Any = None,
    config: str = "",
) -> list[Point]:
    """The points to drive through, rounded to 1 cm.

    `perimeter` is a shapely polygon with the exclusions as holes, `selection` the part of it to mow, and `config` a
    settings file. The route leaves from `start`. Raises `lmp.Error` with the reason if there is none.
    """
    settings = settings or PathSettings()
    lawn = perimeter if selection is None else _polygons(selection.intersection(perimeter))
    passes, bands = _passes(settings, owners_settings(config, logger.info))
    points: list[Point] = []
    for keywords in passes:
        plan = _plan_within(bands, lawn, perimeter, {**keywords, "start": points[-1] if points else start})
        if _cut_off(plan) > plan.mow_area / 2:
            message = "no way leads from the start to most of the lawn; move the mower, or give smaller margins"
            raise lmp.InputError(message, "invalid_start")
        for warning in plan.warnings:
            logger.warning(warning)
        for waypoint in plan.waypoints:
            point = round(waypoint.x, DECIMALS), round(waypoint.y, DECIMALS)
            if not points or point != points[-1]:
                points.append(point)
    return _fit_for_sunray(points, perimeter)


def _plan_within(bands: Bands, lawn: Any, perimeter: Any, keywords: Settings) -> lmp.Plan:
    """The whole route keeps out of the bands, unless they cut the lawn apart or off from the start."""
    if not any(bands):
        return _plan(lawn, perimeter, keywords)
    try:
        plan = _plan(lawn, perimeter, {**keywords, **margins(keywords, *bands)})
        if not _cut_off(plan):
            return plan
    except lmp.InputError as error:
        if error.kind != "invalid_start":
            raise
    logger.warning("Links come nearer to the border than its distance: no other way joins the start and all the lawn")
    for part in shapely.get_parts(perimeter):
        lawn = lawn.difference(part.exterior.buffer(bands.edge))
        lawn = lawn.difference(shapely.MultiLineString(list(part.interiors)).buffer(bands.obstacles))
    return _plan(_polygons(lawn), perimeter, keywords)


def _plan(lawn: Any, perimeter: Any, keywords: Settings) -> lmp.Plan:
    if lawn.area >= (1 - 1e-9) * perimeter.area:
        return lmp.plan(perimeter, **keywords)
    return lmp.plan(lawn, drive_areas=[perimeter], **keywords)


def _cut_off(plan: lmp.Plan) -> float:
    return sum(part.area for part in plan.uncut if part.reason == "not_connected")


def _polygons(shape: Any) -> Any:
    """An intersection may also hold the lines where two outlines touch."""
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area > 0])


def _passes(settings: PathSettings, owners: Settings) -> tuple[list[Settings], Bands]:
    """The planner's settings for each pass over the lawn, of which squares take two, and the bands to keep out of."""
    if settings.pattern not in PATTERNS or not settings.offset > 0:
        message = f"the pattern must be lines, squares or rings, and the width above 0: {settings}"
        raise lmp.InputError(message, "invalid_setting")
    # An angle that was left empty comes as NaN.
    angle = settings.angle if math.isfinite(settings.angle) else None
    edge_laps = int(settings.borderLaps) if settings.mowBorder else 0
    obstacle_laps = max(int(settings.exclusionsBorderLaps), 1) if settings.mowExclusionsBoder else 0
    if not (settings.mowArea or edge_laps or obstacle_laps):
        raise lmp.InputError("the settings ask for no laps and no lanes", "invalid_setting")
    # The lanes keep their distance from the border: laps fill that band, and where there are none it stays uncut.
    distance = settings.distanceToBorder if settings.mowArea else 0.0
    band = round(distance / settings.offset)
    bands = Bands(0.0 if edge_laps else distance, 0.0 if obstacle_laps else distance)
    common = {
        **DEFAULTS,
        **owners,
        **COMMON,
        "cut_width": settings.offset,
        "overlap": 2 * ROUNDING,
        "lap_direction": "anticlockwise" if settings.mowBorderCcw else "clockwise",
        "lane_angle": angle,
    }
    first = {
        **common,
        **margins(owners, ROUNDING, ROUNDING),
        "pattern": PATTERNS[settings.pattern] if settings.mowArea else "lanes",
        "edge_laps": edge_laps and max(edge_laps, band),
        "obstacle_laps": obstacle_laps and max(obstacle_laps, band),
        "lap_overlap": max(edge_laps - band, 0),
        "skip_lanes": not settings.mowArea,
    }
    if settings.pattern != "squares" or not settings.mowArea:
        return [first], bands
    # It keeps the first pass's margins, so that it can start where that one ends.
    across = {"edge_laps": 0, "obstacle_laps": 0, "lap_overlap": 0, "lane_angle_offset": math.pi / 2}
    return [first, {**first, **across}], bands


def _fit_for_sunray(points: list[Point], perimeter: Any) -> list[Point]:
    """Checks the rounded route. A start on the perimeter may be rounded out of it; Sunray then finds its own way in."""
    if len(points) > 1 and not perimeter.covers(shapely.LineString(points[:2])):
        points = points[1:]
    if len(points) < 2:
        raise lmp.InputError("there is nothing to drive along", "no_room")
    outside = shapely.LineString(points).difference(perimeter)
    if not outside.is_empty:
        place = outside.representative_point()
        message = f"the route leaves the perimeter at ({place.x:.2f}, {place.y:.2f}); is a margin negative?"
        raise lmp.PlannerError(message, "internal")
    room = MOST_POINTS - DOCK_POINTS - int(shapely.get_num_coordinates(perimeter))
    if len(points) > room:
        message = f"the route has {len(points)} points, but Sunray has room for {room} beside the map; select less"
        raise lmp.InputError(message, "too_large")
    return points
