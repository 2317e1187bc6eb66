"""Routes for CaSSAndRA and Sunray.

`route` is the function. The classes have the names that CaSSAndRA calls in its optional planner module, so that
`import lmp_mowers.cassandra as coverage_path_planner` puts this one in its place.
"""

from __future__ import annotations

import logging
import os
from typing import Any, Iterable, NamedTuple

import shapely

import lmp

from .routing import PathSettings, route

__all__ = ["Environment", "LineString", "PathService", "PathSettings", "Point", "Polygon", "route"]

logger = logging.getLogger(__name__)


class Point(NamedTuple):
    x: float
    y: float


class LineString:
    def __init__(self, points: Iterable[Point] = ()) -> None:
        self._points = list(points)

    def addPoint(self, point: Point) -> None:
        self._points.append(point)

    def getPoints(self) -> list[Point]:
        return self._points


class Polygon(LineString):
    def shape(self) -> Any:
        return shapely.make_valid(shapely.Polygon(self._points)).buffer(0)


class Environment:
    def __init__(self, perimeter: Polygon) -> None:
        self.perimeter = perimeter.shape()
        self.selection: Any = None

    def addObstacle(self, obstacle: Polygon) -> None:
        self.perimeter = self.perimeter.difference(obstacle.shape())

    def addMowArea(self, area: Polygon) -> None:
        self.selection = area.shape() if self.selection is None else self.selection.union(area.shape())

    def setVirtualWire(self, _wire: LineString) -> None:
        logger.warning("The search wire is not used: links take the shortest way inside the perimeter")


class Result(NamedTuple):
    path: LineString


class PathService:
    def getVersion(self) -> str:
        return f"lmp_planner {lmp.__version__}"

    def computeFullTask(self, environment: Environment, settings: PathSettings, start: Point) -> Result:
        """The variable `LMP_CONFIG` may name a settings file. CaSSAndRA logs what this raises."""
        points = route(environment.perimeter, settings, start, environment.selection, os.environ.get("LMP_CONFIG", ""))
        return Result(LineString(Point(x, y) for x, y in points))
