"""From a `PlanPath` request to its paths. It needs no ROS: a request is anything with those fields."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple

import lmp

from ..area import Area
from ..legs import Pose, legs_of, timed_poses
from ..settings import COMMON, Log, Settings, margins

POSE_SPACING = 0.1
PATTERNS = {0: "lanes", 1: "rings"}
# Its follower's speeds, and the way round that its own planner takes.
DEFAULTS = {"follower": "openmower", "speed": 0.4, "turn_rate": 0.79, "lap_direction": "anticlockwise"}


class Path(NamedTuple):
    is_outline: bool
    poses: list[Pose]


def settings_for(request: Any, owners: Settings) -> Settings:
    if request.fill_type not in PATTERNS:
        raise lmp.InputError(f"fill_type is {request.fill_type}, but it must be 0 or 1", "invalid_setting")
    laps, overlapped = request.outline_count, min(request.outline_overlap_count, request.outline_count)
    # Laps that are skipped keep their room: the fill stays inside the one that it would have run up to.
    inside_laps = 0.0 if request.skip_fill else max(laps - 1 - overlapped, 0) * request.distance
    boundary = request.outer_offset + (inside_laps if request.skip_area_outline else 0.0)
    obstacle = request.outer_offset + (inside_laps if request.skip_obstacle_outlines else 0.0)
    return {
        **DEFAULTS,
        **owners,
        **COMMON,
        **margins(owners, boundary, obstacle),
        "cut_width": request.distance,
        "pattern": "lanes" if request.skip_fill else PATTERNS[request.fill_type],
        "lane_angle": request.angle,
        "edge_laps": 0 if request.skip_area_outline else laps,
        "obstacle_laps": 0 if request.skip_obstacle_outlines else laps,
        "lap_overlap": overlapped,
        "skip_lanes": bool(request.skip_fill),
    }


def paths_for(request: Any, owners: Settings, log: Log, cancelled: Callable[[], object] | None = None) -> list[Path]:
    """The laps and then the fill, for each part of the area. Raises `lmp.Error` with the reason if there are none."""
    settings = settings_for(request, owners)
    area = Area.of(request.outline, request.holes, settings)
    has_laps = settings["edge_laps"] or (settings["obstacle_laps"] and area.obstacles)
    if request.skip_fill and not has_laps:
        raise lmp.InputError("the request asks for no laps and no fill", "invalid_setting")
    paths = []
    for plan in area.plans(settings, log, cancelled):
        # The blade runs between paths too, so the plan's own links, which are verified, stay in.
        legs = legs_of(plan)
        laps = area.lap_legs(legs, settings) if legs and has_laps else 0
        for is_outline, stretch in ((True, legs[:laps]), (False, legs[laps:])):
            if stretch:
                paths.append(Path(is_outline, timed_poses(stretch, POSE_SPACING)))
    if not paths:
        raise lmp.InputError("there is nothing to drive along", "no_room")
    return paths
