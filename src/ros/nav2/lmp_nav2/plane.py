"""Poses and points in the plane. A point is a complex number."""

import cmath
import math
from collections.abc import Iterable
from typing import NamedTuple


class Pose(NamedTuple):
    at: complex
    yaw: float

    def place(self, point: complex) -> complex:
        """From this pose's frame into the one that it stands in."""
        return self.at + point * cmath.rect(1, self.yaw)

    def see(self, point: complex) -> complex:
        """The reverse of `place`."""
        return (point - self.at) * cmath.rect(1, -self.yaw)


def wrap(angle: float) -> float:
    """The same angle in [-π, π)."""
    return (angle + math.pi) % math.tau - math.pi


def convex_hull(points: Iterable[complex]) -> list[complex]:
    """Anticlockwise, by the monotone chain."""
    ordered = sorted(set(points), key=lambda point: (point.real, point.imag))
    return _chain(ordered)[:-1] + _chain(reversed(ordered))[:-1]


def _chain(points: Iterable[complex]) -> list[complex]:
    chain: list[complex] = []
    for point in points:
        while len(chain) > 1 and ((chain[-1] - chain[-2]).conjugate() * (point - chain[-1])).imag <= 1e-9:
            chain.pop()
        chain.append(point)
    return chain
