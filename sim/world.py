"""Reads back what `lmp world` wrote, so that a run is judged on the very garden and mower that were simulated."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry


class Pose(NamedTuple):
    x: float
    y: float
    yaw: float


@dataclass(frozen=True)
class World:
    yard: BaseGeometry  # the ground inside the walls
    lawn: BaseGeometry
    walled: bool
    start: Pose
    # The body is everything within body_radius of the hull of body_corners, which are in the robot's frame.
    body_corners: np.ndarray
    body_radius: float
    cutter_offset: np.ndarray
    cut_width: float

    @property
    def turning_radius(self) -> float:
        return float(np.linalg.norm(self.body_corners, axis=1).max()) + self.body_radius


def child(element: Element, path: str) -> Element:
    found = element.find(path)
    if found is None:
        raise ValueError(f"the world has no {path}")
    return found


def numbers(element: Element, path: str = ".") -> list[float]:
    return [float(word) for word in (child(element, path).text or "").split()]


def read_world(path: Path) -> World:
    world = child(ElementTree.parse(path).getroot(), "world")
    mower = child(world, "model[@name='mower']")
    body = child(mower, "link/visual[@name='body visual']/geometry")
    cutter = child(mower, "link/visual[@name='cutter visual']")
    x, y, *_, yaw = numbers(mower, "pose")
    outlines = _rings(body)
    return World(
        yard=_painted(world, "yard"),
        lawn=_painted(world, "lawn"),
        walled=world.find("model[@name='walls']") is not None,
        start=Pose(x, y, yaw),
        body_corners=outlines[0] if outlines else np.zeros((1, 2)),
        body_radius=0.0 if outlines else numbers(body, "cylinder/radius")[0],
        cutter_offset=np.array(numbers(cutter, "pose")[:2]),
        cut_width=2 * numbers(cutter, "geometry/cylinder/radius")[0],
    )


def _rings(element: Element) -> list[np.ndarray]:
    return [np.array([numbers(point) for point in ring.iter("point")]) for ring in element.iter("polyline")]


def _painted(world: Element, kind: str) -> BaseGeometry:
    visuals = world.findall("model[@name='ground']/link/visual")
    parts = [_rings(visual) for visual in visuals if visual.get("name", "").startswith(kind)]
    return shapely.union_all([shapely.Polygon(outer, holes).buffer(0) for outer, *holes in parts])
