"""What the planner gives back."""

from __future__ import annotations

import json
import warnings
from pathlib import Path
from typing import Any, NamedTuple

from . import _native
from ._inputs import FilePath
from .errors import InputError


class Waypoint(NamedTuple):
    """The robot turns here to `yaw`, and drives straight to the next one. `blade` holds for both."""

    x: float
    y: float
    yaw: float
    blade: bool

    def __getitem__(self, key: Any) -> Any:
        """Also by name, as in the plan file."""
        return getattr(self, key) if isinstance(key, str) else tuple.__getitem__(self, key)


class Uncut(NamedTuple):
    """A part of a mow area that the plan leaves standing, and why."""

    name: str
    reason: str
    area: float
    outline: list[tuple[float, float]]
    holes: list[list[tuple[float, float]]]


class Fault(NamedTuple):
    """One thing wrong with a plan, and where."""

    kind: str
    x: float
    y: float
    message: str


class Report(NamedTuple):
    """What `check` measured. It is true if the plan is sound."""

    length: float
    turning: float
    faults: list[Fault]
    warnings: list[str]

    @property
    def sound(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.sound


class Plan:
    """A tour, with the plan file's keys as attributes. Metres, radians and seconds."""

    format: int
    id: str
    waypoints: list[Waypoint]
    length: float
    turning: float
    duration: float
    least_duration: float | None = None
    lower_bound: float
    grid_lower_bound: float | None
    cut_width: float
    mow_area: float
    uncut: list[Uncut]
    warnings: list[str]
    driven_before: list[Waypoint]
    segments: list[dict[str, Any]]
    layout: list[str]
    map_keys: dict[str, str]
    datum: dict[str, Any] | None = None
    made_for: dict[str, Any] | None = None

    def __init__(self, tour: _native.Tour) -> None:
        """Plans come from `plan`, `resume` and `Plan.load`."""
        self._tour = tour
        keys = {"driven_before": [], "segments": [], "layout": [], "map_keys": {}, **self.to_dict()}
        vars(self).update(keys)
        self.waypoints = [Waypoint(**waypoint) for waypoint in keys["waypoints"]]
        self.driven_before = [Waypoint(**waypoint) for waypoint in keys["driven_before"]]
        self.uncut = [_uncut(part) for part in keys["uncut"]]

    @staticmethod
    def load(path: FilePath) -> Plan:
        """Reads a plan file."""
        return Plan(_native.Tour.load(path))

    @staticmethod
    def from_dict(keys: dict[str, Any]) -> Plan:
        """The plan with a plan file's keys, of which it needs only `waypoints`."""
        return Plan(_native.Tour.parse(json.dumps(keys)))

    def to_dict(self) -> dict[str, Any]:
        """The content of its plan file."""
        keys: dict[str, Any] = json.loads(self._tour.json())
        return keys

    def save(self, path: FilePath) -> list[Path]:
        """Writes it in the format that the extension names, and returns the files written: a mission may be several."""
        if not self._tour.has_map() and Path(path).suffix.lower() not in (".json", ".csv"):
            raise InputError(
                "a plan that was loaded has no map, so it can be saved only as .json or .csv", "invalid_file"
            )
        paths, notes = self._tour.save(path)
        for note in notes:
            warnings.warn(note, stacklevel=2)
        return paths

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The tour as a line in metres, for `shapely.geometry.shape`."""
        return {"type": "LineString", "coordinates": [(waypoint.x, waypoint.y) for waypoint in self.waypoints]}

    def _repr_svg_(self) -> str | None:
        return self._tour.svg() if self._tour.has_map() else None

    def __repr__(self) -> str:
        return f"<lmp.Plan {self.id}: {len(self.waypoints)} waypoints, {self.length:.1f} m, {self.duration:.0f} s>"

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickled plan is its plan file, without the map."""
        return Plan.from_dict, (self.to_dict(),)


def _uncut(part: dict[str, Any]) -> Uncut:
    outline, *holes = [[(point["x"], point["y"]) for point in ring] for ring in [part["outline"], *part["holes"]]]
    return Uncut(part["name"], part["reason"], part["area"], outline, holes)
