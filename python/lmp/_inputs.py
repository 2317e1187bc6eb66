"""What callers give, in the plain forms that the native part takes."""

from __future__ import annotations

import math
import os
from typing import Any, Iterable, List, Mapping, Protocol, Sequence, Tuple, Union

from .errors import InputError


class HasGeoInterface(Protocol):
    """A geometry of shapely, or of any library with its `__geo_interface__`."""

    @property
    def __geo_interface__(self) -> Any: ...


FilePath = Union[str, "os.PathLike[str]"]
Shape = Union[HasGeoInterface, Mapping[str, Any], Iterable[Sequence[float]]]
"""A polygon or multipolygon, the same as a GeoJSON geometry, or an outline's points. In metres."""
Setting = Union[bool, int, float, str, None, Iterable[Any]]
Rings = List[List[Tuple[float, float]]]


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def polygons(shape: Any, name: str) -> list[Rings]:
    """Each polygon as its outline and then its holes. `name` is what an error calls the shape."""
    try:
        return [[[(float(x), float(y)) for x, y, *_ in ring] for ring in rings] for rings in _coordinates(shape)]
    except (KeyError, TypeError, ValueError) as error:
        message = f"{name} must be a polygon, a multipolygon or a list of (x, y): {error}"
        raise InputError(message, "invalid_field") from None


def _coordinates(shape: Any) -> list[Any]:
    geometry = getattr(shape, "__geo_interface__", shape)
    if not isinstance(geometry, Mapping):
        return [[geometry]]
    if geometry["type"] == "Polygon":
        return [geometry["coordinates"]] if geometry["coordinates"] else []
    if geometry["type"] == "MultiPolygon":
        return list(geometry["coordinates"])
    if geometry["type"] == "GeometryCollection":
        return [polygon for part in geometry["geometries"] for polygon in _coordinates(part)]
    raise TypeError(f"it is a {geometry['type']}")


def all_polygons(shapes: Any, name: str) -> list[Rings]:
    """The polygons of one geometry, or of a list of shapes."""
    if hasattr(shapes, "__geo_interface__") or isinstance(shapes, Mapping):
        return polygons(shapes, name)
    return [polygon for index, shape in enumerate(shapes) for polygon in polygons(shape, f"{name}[{index}]")]


def as_text(value: Any) -> str:
    """A setting as the command's option would give it. Python writes a float so that it reads back exactly."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None:
        return "auto"
    if isinstance(value, (str, bytes, Mapping)) or not isinstance(value, Iterable):
        return str(value)
    items = list(value)
    joined = ",".join(as_text(item) for item in items)
    return joined if all(isinstance(item, str) for item in items) else f"[{joined}]"


def keywords(settings: Mapping[str, Any]) -> list[tuple[str, str]]:
    # Areas may be given by number, but are a list of words all the same.
    return [
        (name, as_text(value).strip("[]") if name == "areas" else as_text(value)) for name, value in settings.items()
    ]


def numbers(values: Any, name: str) -> tuple[float, ...]:
    """`name` is what an error calls them."""
    try:
        floats = tuple(float(value) for value in values)
    except (TypeError, ValueError):
        floats = (math.nan,)
    if not all(math.isfinite(value) for value in floats):
        raise InputError(f"{name} is {values!r}, but it must be a list of finite numbers", "invalid_setting")
    return floats


def pose(values: Sequence[float] | None) -> tuple[float, float, float | None] | None:
    if values is None:
        return None
    given = numbers(values, "pose")
    if len(given) not in (2, 3):
        raise InputError(f"pose is {values}, but it must be (x, y) or (x, y, yaw)", "invalid_setting")
    return given[0], given[1], given[2] if len(given) == 3 else None


def track(rows: Iterable[Sequence[float]]) -> list[tuple[float, float, float, bool]]:
    """Rows of (x, y, yaw, blade), or of (x, y) for a robot that drove forwards with the blade on."""
    given = [numbers(row, f"track[{index}]") for index, row in enumerate(rows)]
    if not given:
        raise InputError("the track is empty", "invalid_setting")
    if all(len(row) == 4 for row in given):
        return [(x, y, yaw, bool(blade)) for x, y, yaw, blade in given]
    if any(len(row) != 2 for row in given):
        raise InputError("a track's rows must all be (x, y), or all (x, y, yaw, blade)", "invalid_setting")
    facing, yaw = [], 0.0
    for (x, y), (next_x, next_y) in zip(given, [*given[1:], given[-1]]):
        if (x, y) != (next_x, next_y):
            yaw = math.atan2(next_y - y, next_x - x)
        facing.append((x, y, yaw, True))
    return facing
