"""A keep-out for whatever has stopped the robot. Without one, a new plan would lead into it again."""

import json
from typing import NamedTuple

import numpy as np
from nav_msgs.msg import OccupancyGrid

from lmp_planner.msg import Plan

from .frames import NoTransform
from .moves import Kind
from .plane import Pose, convex_hull
from .robot import LATCHED, Robot

LETHAL = 100
COSTMAP_PATIENCE = 1.5  # seconds
# Metres.
LOOKOUT = 0.7  # beyond the body, in the direction of travel: more than a controller looks ahead
SLACK = 0.07  # beside the body: the collision check fires at up to two cells
SAME_OBSTACLE = 0.12  # between two cells
LARGEST_OBSTACLE = 0.8  # from the nearest cell; a larger one takes several stops
UNSEEN_DEPTH = 0.2  # of something that the costmap does not show


class Body(NamedTuple):
    """How far the robot reaches from its base."""

    ahead: float
    behind: float
    aside: float
    around: float


def body_of(plan: Plan) -> Body:
    match json.loads(plan.made_for or "{}").get("mower", {}).get("body"):
        case {"footprint": corners}:
            points = np.array([complex(corner["x"], corner["y"]) for corner in corners])
            return Body(points.real.max(), -points.real.min(), abs(points.imag).max(), abs(points).max())
        case {"disc": radius}:
            return Body(radius, radius, radius, radius)
        case _:
            return Body(plan.cut_width, plan.cut_width, plan.cut_width, plan.cut_width)


def keep_out(robot: Robot, plan: Plan, kind: Kind) -> list[complex]:
    """Its outline in the plan's frame. It is empty if a turn was stopped by nothing that the costmap shows."""
    pose = robot.pose(plan.header.frame_id)
    cells, size = _lethal_cells(robot, pose, plan.header.frame_id)
    return [pose.place(corner) for corner in outline(cells, size, body_of(plan), kind)]


def outline(cells: np.ndarray, size: float, body: Body, kind: Kind) -> list[complex]:
    """In the robot's frame, as `cells` are."""
    gear, nose = (-1, body.behind) if kind is Kind.REVERSE else (1, body.ahead)
    if kind is Kind.TURN:
        in_the_way = cells[abs(cells) < body.around + SLACK]
    else:
        ahead = gear * cells.real
        in_the_way = cells[(ahead > 0) & (ahead < nose + LOOKOUT) & (abs(cells.imag) < body.aside + SLACK)]
    if len(in_the_way):
        return _seen_obstacle(cells, in_the_way[abs(in_the_way).argmin()], size)
    if kind is Kind.TURN:
        return []
    return convex_hull(
        gear * complex(nose + depth, side) for depth in (0, UNSEEN_DEPTH) for side in (-body.aside, body.aside)
    )


def _seen_obstacle(cells: np.ndarray, nearest: complex, size: float) -> list[complex]:
    """The hull of the cells that hang together with `nearest`, as deep as it is wide: a sensor sees only its face."""
    away = nearest / abs(nearest) if nearest else 1
    # Cells on the robot's side of the nearest would let the hull of a wall's corner take in the robot.
    others = cells[(abs(cells - nearest) < LARGEST_OBSTACLE) & (((cells - nearest) / away).real > -SAME_OBSTACLE)]
    found = [nearest]
    for cell in found:
        is_near = abs(others - cell) < max(SAME_OBSTACLE, 1.5 * size)
        found.extend(others[is_near])
        others = others[~is_near]
    seen = np.array(found) / away
    back = seen.real.min() + min(float(np.ptp(seen.imag)), LARGEST_OBSTACLE)
    shadow = np.maximum(seen.real, back) + 1j * seen.imag
    corners = 0.71 * size * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
    return convex_hull(complex(point * away) for point in (np.append(seen, shadow)[:, None] + corners).ravel())


def _lethal_cells(robot: Robot, pose: Pose, frame: str) -> tuple[np.ndarray, float]:
    """The middles of the local costmap's lethal cells in the robot's frame, and their size."""
    grids: list[OccupancyGrid] = []
    # Nav2 publishes only while someone listens, so the first message may be an old one that it had latched.
    subscription = robot.node.create_subscription(OccupancyGrid, "local_costmap/costmap", grids.append, LATCHED)
    robot.wait(lambda: len(grids) > 1, COSTMAP_PATIENCE)
    robot.node.destroy_subscription(subscription)
    nothing = np.empty(0, complex), 0.0
    if not grids or not grids[-1].info.width or not 0 < grids[-1].info.resolution < 10:
        robot.log.warning("there is no costmap on local_costmap/costmap, so the obstacle's place is a guess")
        return nothing
    grid, info = grids[-1], grids[-1].info
    try:
        placement = robot.frames.pose(grid.header.frame_id, frame)
    except NoTransform as why:
        robot.log.warning(f"the obstacle's place is a guess: {why}")
        return nothing
    rows, columns = np.divmod(np.flatnonzero(np.asarray(grid.data) == LETHAL), info.width)
    corner = complex(info.origin.position.x, info.origin.position.y)
    middles = corner + (columns + 0.5 + 1j * (rows + 0.5)) * info.resolution
    return np.array([pose.see(placement.place(middle)) for middle in middles], complex), info.resolution
