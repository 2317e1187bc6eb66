"""Judges a run from the simulator's true poses, with shapely. It shares no code with the planner."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from world import World

LEAST_COVERAGE = 0.995
TIME_TOLERANCE = 0.10
SLACK = 0.05  # of the cut width: the room to spare that makes a place reachable, and how near the start a run must end
ARC_SEGMENTS = 16  # in a quarter circle
STRAIGHT = 0.00005  # metres: poses this near to one line count as one segment


@dataclass
class Run:
    """What happened in the simulator."""

    # x, y, yaw, and whether the blade ran on the way there
    track: list[tuple[float, float, float, bool]] = field(default_factory=list)
    plans: list[np.ndarray] = field(default_factory=list)  # the x and y of each plan's waypoints
    uncut: list[BaseGeometry] = field(default_factory=list)  # what the first plan says that it leaves standing
    steps_touching_walls: int = 0
    estimated_seconds: float = 0.0  # of the last plan
    simulated_seconds: float = 0.0  # of the last plan
    unfinished: str = ""  # why the follower did not get to the end


@dataclass(frozen=True)
class Terms:
    """The settings on which the planner's promise depends, in metres."""

    boundary_margin: float
    obstacle_margin: float
    tracking_error: float
    min_turn_radius: float


@dataclass(frozen=True)
class Figures:
    lawn_m2: float
    reachable_m2: float
    coverage: float
    promised_m2: float
    promised_coverage: float
    steps_touching_walls: int
    least_clearance_m: float
    tracking_error_rms_m: float
    tracking_error_max_m: float
    distance_to_start_m: float
    driven_m: float
    estimated_seconds: float
    simulated_seconds: float

    def lines(self) -> list[str]:
        errors = f"{self.tracking_error_rms_m * 1e3:.1f} mm RMS, {self.tracking_error_max_m * 1e3:.1f} mm at most"
        return [
            f"cut {self.coverage:.3%} of the reachable {self.reachable_m2:.1f} m² ({self.lawn_m2:.1f} m² of lawn)",
            f"cut {self.promised_coverage:.3%} of the {self.promised_m2:.1f} m² that the plan promises",
            f"{self.steps_touching_walls} steps in contact, least clearance {self.least_clearance_m * 1e3:.1f} mm",
            f"tracking error {errors}",
            f"drove {self.driven_m:.1f} m, and ended {self.distance_to_start_m * 1e3:.1f} mm from the start",
            f"took {self.simulated_seconds:.0f} s, estimated {self.estimated_seconds:.0f} s",
        ]


@dataclass(frozen=True)
class Verdict:
    figures: Figures
    faults: dict[str, str]  # by kind
    cut: BaseGeometry
    missed: BaseGeometry


def judge(world: World, run: Run, terms: Terms) -> Verdict:
    track = np.array(run.track)
    reachable, cut = _reachable(world, terms), _cut(world, track)
    # The plan lists what a robot that is exactly on it leaves. One that strays may miss the rim of the rest.
    promised = world.lawn.difference(shapely.union_all(shapely.make_valid(run.uncut))).buffer(-terms.tracking_error)
    missed = reachable.union(promised).difference(cut)
    legs = np.concatenate([_segments(np.vstack([plan, plan[-1:]])) for plan in run.plans])
    errors = _distances(shapely.points(track[:, :2]), legs)
    figures = Figures(
        lawn_m2=world.lawn.area,
        reachable_m2=reachable.area,
        coverage=_share(cut, reachable),
        promised_m2=promised.area,
        promised_coverage=_share(cut, promised),
        steps_touching_walls=run.steps_touching_walls,
        least_clearance_m=_least_clearance(world, track),
        tracking_error_rms_m=float(np.sqrt(np.mean(errors**2))),
        tracking_error_max_m=float(errors.max()),
        distance_to_start_m=math.dist(track[-1, :2], world.start[:2]),
        driven_m=float(np.linalg.norm(np.diff(track[:, :2], axis=0), axis=1).sum()),
        estimated_seconds=run.estimated_seconds,
        simulated_seconds=run.simulated_seconds,
    )
    time_error = abs(run.estimated_seconds - run.simulated_seconds)
    coverage = min(figures.coverage, figures.promised_coverage)
    near = SLACK * world.cut_width + terms.tracking_error
    checks = {
        "finish": (not run.unfinished, f"the follower did not finish: {run.unfinished}"),
        "contact": (run.steps_touching_walls == 0, "the mower touched a wall or an obstacle"),
        "coverage": (coverage >= LEAST_COVERAGE, f"less than {LEAST_COVERAGE:.1%} of the lawn was cut"),
        "return": (figures.distance_to_start_m <= near, "the mower is not back at the start"),
        "time": (time_error <= TIME_TOLERANCE * run.simulated_seconds, f"the time is over {TIME_TOLERANCE:.0%} out"),
    }
    return Verdict(figures, {kind: fault for kind, (holds, fault) in checks.items() if not holds}, cut, missed)


def _share(cut: BaseGeometry, lawn: BaseGeometry) -> float:
    return float(1 - lawn.difference(cut).area / lawn.area) if lawn.area else 1.0


def _reachable(world: World, terms: Terms) -> BaseGeometry:
    """The lawn under the cutter, whichever way the mower faces, wherever it can get to and turn with room to spare."""
    if not world.walled:
        return world.lawn
    clearance = world.turning_radius + SLACK * world.cut_width + terms.tracking_error + 2 * terms.min_turn_radius
    rooms = []
    for part in shapely.get_parts(world.yard):
        inside = shapely.Polygon(part.exterior).buffer(-clearance - terms.boundary_margin)
        obstacles = [shapely.Polygon(ring).buffer(clearance + terms.obstacle_margin) for ring in part.interiors]
        rooms.extend(shapely.get_parts(inside.difference(shapely.union_all(obstacles))))
    start = shapely.Point(world.start[:2])
    room = min((room for room in rooms if not room.is_empty), key=start.distance, default=shapely.Polygon())
    reach = world.cut_width / 2 - math.hypot(*world.cutter_offset) - terms.tracking_error + terms.min_turn_radius
    return room.buffer(reach).intersection(world.lawn)


def _cut(world: World, track: np.ndarray) -> BaseGeometry:
    centres = _placed(world.cutter_offset[None], track)[:, 0]
    blade = np.concatenate([[0], track[1:, 3], [0]])
    firsts, lasts = np.flatnonzero(np.diff(blade) > 0), np.flatnonzero(np.diff(blade) < 0)
    strokes = [shapely.LineString(centres[first : last + 1]) for first, last in zip(firsts, lasts, strict=True)]
    # Segment by segment, because GEOS smooths a long line before it buffers it.
    segments = [part for stroke in strokes for part in _segments(shapely.get_coordinates(stroke.simplify(STRAIGHT)))]
    return shapely.union_all(shapely.buffer(segments, world.cut_width / 2, quad_segs=ARC_SEGMENTS))


def _least_clearance(world: World, track: np.ndarray) -> float:
    rings = shapely.get_rings(shapely.get_parts(world.yard))
    walls = np.concatenate([_segments(shapely.get_coordinates(ring)) for ring in rings])
    bodies = shapely.convex_hull(shapely.multipoints(_placed(world.body_corners, track)))
    return float(_distances(bodies, walls).min()) - world.body_radius


def _placed(points: np.ndarray, track: np.ndarray) -> np.ndarray:
    """Points of the robot's frame at each pose, indexed by pose, point and axis."""
    turned = (points[:, 0] + 1j * points[:, 1]) * np.exp(1j * track[:, 2:3])
    return np.stack([turned.real + track[:, 0:1], turned.imag + track[:, 1:2]], axis=-1)


def _segments(points: np.ndarray) -> np.ndarray:
    return np.asarray(shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)))


def _distances(shapes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """From each shape to the nearest of the others."""
    return np.asarray(shapely.STRtree(others).query_nearest(shapes, return_distance=True, all_matches=False)[1])
