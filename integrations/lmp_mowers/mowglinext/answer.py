"""From a `PlanCoverage` goal to what its result holds. It needs no ROS: a goal is anything with those fields."""

from __future__ import annotations

import math
from typing import Any, Callable, NamedTuple, Sequence

import shapely
from shapely.ops import nearest_points

import lmp

from ..area import Area
from ..legs import Leg, Point, Pose, legs_of, timed_poses, twin_poses
from ..settings import COMMON, Log, Settings, margins
from .subpaths import LEAST_GAP, subpaths

POSE_SPACING = 0.03
# Two poses at one place must be more than 15° apart, also after a trip through a quaternion.
LEAST_PIVOT = math.radians(15) + 1e-9
# Poses within 0.1 mm are taken for a turn on the spot, so shorter legs than this are merged.
SHORTEST_LEG = 0.00021
# That moves the path by as much, and this overlap keeps it sound.
MERGING_OVERLAP = 0.0005
# A start is put this many metres inside the first lap, where the mower is sure to be allowed.
START_INSET = 0.01
# A stretch of fewer lane spacings is a step between laps, and is not shown as one.
SHORTEST_RING = 3.0
RING_DIRECTIONS = {1: "clockwise", 2: "anticlockwise"}
DEFAULTS = {"follower": "mowglinext", "speed": 0.2, "turn_rate": 0.8}


class Parameters(NamedTuple):
    """Those of MowgliNext's own `coverage_server`, which its launch file fills in."""

    operation_width: float = 0.16
    default_headland_width: float = 0.2
    num_headland_passes: int = 0
    chassis_safety_inset: float = 0.0
    obstacle_margin: float = 0.0
    ring_direction: int = 0
    pivot_sweep_radius: float = 0.0
    boundary_soft_margin: float = 0.0

    @property
    def laps(self) -> int:
        """A negative number of passes is none, and 0 is as many as fill the headland."""
        if self.num_headland_passes or not self.operation_width > 0:
            return max(int(self.num_headland_passes), 0)
        return max(math.ceil(self.default_headland_width / self.operation_width - 1e-9), 1)


class Answer(NamedTuple):
    subpaths: list[list[Pose]]
    rings: list[list[Pose]]
    swaths: list[list[Pose]]
    length: float


def settings_for(goal: Any, parameters: Parameters, owners: Settings) -> Settings:
    """The goal's older layout has only the outlines and the angle."""
    is_overridden = getattr(goal, "override_ring_direction", False)
    direction = goal.ring_direction if is_overridden else parameters.ring_direction
    # The mower may turn on the spot at any corner, and the stack allows that only where the chassis swings clear.
    sweep = parameters.pivot_sweep_radius
    boundary = max(parameters.chassis_safety_inset, sweep - parameters.boundary_soft_margin, 0.0)
    obstacle = max(parameters.obstacle_margin, sweep, 0.0)
    return {
        **DEFAULTS,
        **owners,
        **COMMON,
        **margins(owners, boundary, obstacle),
        "cut_width": parameters.operation_width,
        "overlap": MERGING_OVERLAP,
        "edge_laps": parameters.laps,
        "lane_angle": None if goal.mow_angle_deg < 0 else math.radians(goal.mow_angle_deg),
        "lane_angle_offset": math.pi / 2 if getattr(goal, "perpendicular", False) else 0.0,
        "parallel_lanes": True,
        "lap_direction": RING_DIRECTIONS.get(direction, owners.get("lap_direction", "any")),
    }


def answer_for(
    goal: Any, parameters: Parameters, owners: Settings, log: Log, cancelled: Callable[[], object] | None = None
) -> Answer:
    """Raises `lmp.Error` with the reason if there is nothing to drive."""
    settings = settings_for(goal, parameters, owners)
    area = Area.of(goal.outer_boundary, goal.obstacles, settings)
    if getattr(goal, "has_start_point", False):
        settings["start"] = _on_first_lap((goal.start_x, goal.start_y), area, settings)
    driven: list[Sequence[Leg]] = []
    rings: list[list[Leg]] = []
    swaths: list[list[Leg]] = []
    for plan in area.plans(settings, log, cancelled):
        legs = legs_of(plan, SHORTEST_LEG)
        if not legs:
            continue
        if driven and math.dist(driven[-1][-1].end, legs[0].start) <= LEAST_GAP:
            x, y = legs[0].start
            log(f"the part at ({x:.2f}, {y:.2f}) stays uncut: the mower would cross to it straight, with the blade on")
            continue
        driven.extend(subpaths(legs, parameters.operation_width))
        laps = area.lap_legs(legs, settings)
        rings.extend(_loops(legs[:laps], parameters.operation_width))
        swaths.extend([leg] for leg in legs[laps:] if leg.blade and leg.length > 2 * parameters.operation_width)
    if not driven:
        raise lmp.InputError("there is nothing to drive along", "no_room")
    # An older follower skips the second of two poses at one place. Only a stack that turns there has either of these.
    has_twins = parameters.pivot_sweep_radius > 0 or hasattr(goal, "has_start_point")
    return Answer(
        [_poses(legs, has_twins) for legs in driven],
        [_corners(legs) for legs in rings],
        [_corners(legs) for legs in swaths],
        sum(leg.length for legs in driven for leg in legs),
    )


def _poses(legs: Sequence[Leg], has_twins: bool) -> list[Pose]:
    return twin_poses(legs, POSE_SPACING, LEAST_PIVOT) if has_twins else timed_poses(legs, POSE_SPACING)


def _corners(legs: Sequence[Leg]) -> list[Pose]:
    return [*(Pose(*leg.start, leg.yaw) for leg in legs), Pose(*legs[-1].end, legs[-1].yaw)]


def _loops(legs: Sequence[Leg], spacing: float) -> list[list[Leg]]:
    """The laps one by one, for display: a lap ends at a link, or on coming back to a corner that it has left."""
    loops: list[list[Leg]] = [[]]
    for leg in legs:
        if leg.blade:
            loops[-1].append(leg)
        # The planner rounds off the joint of two laps, so one does not end just where it began.
        near = [math.dist(earlier.start, leg.end) < spacing / 2 for earlier in loops[-1]]
        is_closed = any(is_near and not is_next_near for is_near, is_next_near in zip(near, near[1:]))
        if is_closed or not leg.blade:
            loops.append([])
    return [loop for loop in loops if sum(leg.length for leg in loop) > SHORTEST_RING * spacing]


def _on_first_lap(wish: Point, area: Area, settings: Settings) -> Point | None:
    """The nearest place on the outermost lap. None if the area has none, which the planner will explain."""
    points = [wish, *area.outline, *(point for ring in area.obstacles for point in ring)]
    if not all(math.isfinite(x + y) for x, y in points):
        raise lmp.InputError("the start or an outline has a coordinate that is not a finite number", "invalid_field")
    if len(area.outline) < 3:
        return None
    spare = START_INSET + settings.get("tracking_error", 0.0)
    ground = shapely.make_valid(shapely.Polygon(area.outline)).buffer(-settings["boundary_margin"] - spare)
    for ring in area.obstacles:
        obstacle = shapely.make_valid(shapely.Polygon(ring))
        ground = ground.difference(obstacle.buffer(settings["obstacle_margin"] + spare))
    if ground.is_empty:
        return None
    laps = shapely.MultiLineString([part.exterior for part in shapely.get_parts(ground)])
    nearest = nearest_points(laps, shapely.Point(wish))[0]
    return nearest.x, nearest.y
