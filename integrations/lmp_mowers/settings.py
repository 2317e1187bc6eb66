"""What an owner's settings file may add to what their mower's software asks for."""

from __future__ import annotations

from typing import Any, Callable, Dict

import lmp

Settings = Dict[str, Any]
Log = Callable[[str], object]

# The rest is decided by the request, or would break the follower: a time limit gives plans that do not repeat, and
# none of these mowers reverses along a path.
OWNERS_KEYS = (
    "acceleration",
    "boundary_margin",
    "cutter_offset",
    "lane_shift",
    "lap_direction",
    "min_turn_radius",
    "obstacle_margin",
    "seed",
    "speed",
    "tracking_error",
    "turn_cost",
    "turn_rate",
)
# All three record their outlines by driving, and find their own way to the start and home.
COMMON = {"outline": "driven", "lap_order": "first", "open": True, "overlap": 0.0}


def owners_settings(path: str, log: Log) -> Settings:
    """The settings of a file that hold under an adapter. With no path there are none."""
    given = lmp.load_settings(path) if path else {}
    if unused := [name for name in given if name not in OWNERS_KEYS]:
        log(f"{path}: these keys are for `lmp plan`, and are not used here: {', '.join(unused)}")
    return {name: value for name, value in given.items() if name in OWNERS_KEYS}


def margins(owners: Settings, boundary: float, obstacle: float) -> Settings:
    """The owner's margins come on top of the request's."""
    return {
        "boundary_margin": boundary + owners.get("boundary_margin", 0.0),
        "obstacle_margin": obstacle + owners.get("obstacle_margin", 0.0),
    }
