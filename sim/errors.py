"""What a real mower gets wrong: its position, its heading, its wheels' grip and its tightest turn."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass

from gazebo import State

# The seconds over which each error forgets its past. RTK wanders as the satellites move; grip changes with the turf.
POSITION_MEMORY = 30.0
HEADING_MEMORY = 5.0
SLIP_MEMORY = 1.0


@dataclass(frozen=True)
class Errors:
    position: float = 0.0  # the standard deviation on each axis, in metres
    heading: float = 0.0  # the standard deviation, in radians
    slip: float = 0.0  # the mean share of its speed that each wheel loses
    seed: int = 1


class Drift:
    """A first-order Gauss-Markov process with a standard deviation of 1."""

    def __init__(self, memory: float, seed: str) -> None:
        self._memory, self._random = memory, random.Random(seed)
        self._time, self._value = 0.0, self._random.gauss(0, 1)

    def at(self, time: float) -> float:
        if time > self._time:
            kept = math.exp((self._time - time) / self._memory)
            self._time, self._value = time, kept * self._value + self._random.gauss(0, math.sqrt(1 - kept * kept))
        return self._value


class Flaws:
    """Stands between the follower and the true mower."""

    def __init__(self, errors: Errors, min_turn_radius: float) -> None:
        self._errors, self._min_turn_radius = errors, min_turn_radius
        self._x, self._y = (Drift(POSITION_MEMORY, f"{axis} {errors.seed}") for axis in "xy")
        self._yaw = Drift(HEADING_MEMORY, f"yaw {errors.seed}")
        self._wheels = [Drift(SLIP_MEMORY, f"{side} {errors.seed}") for side in ("left", "right")]

    def sensed(self, true: State) -> State:
        errors, time = self._errors, true.time
        x, y = true.x + errors.position * self._x.at(time), true.y + errors.position * self._y.at(time)
        return true._replace(x=x, y=y, yaw=true.yaw + errors.heading * self._yaw.at(time))

    def grip(self, time: float) -> tuple[float, float]:
        """The share of its speed that each wheel puts on the ground. The loss is from none to twice the mean."""
        left, right = (1 - self._errors.slip * (1 + math.erf(it.at(time) / math.sqrt(2))) for it in self._wheels)
        return left, right

    def turn_rate(self, speed: float, wanted: float) -> float:
        """As much of the turn as the steering allows."""
        most = abs(speed) / self._min_turn_radius if self._min_turn_radius else math.inf
        return min(max(wanted, -most), most)
