"""Coverage planning for robot mowers.

    plan = lmp.plan("garden.json", cut_width=0.2, robot_radius=0.3)
    plan.save("garden.svg")

A field is a map file, or a polygon in metres. The settings are the command's options with underscores, and None
is `auto`. They win over those of the settings file `config`.
"""

from __future__ import annotations

import os
from typing import Any, Callable, Iterable, Sequence

from . import _inputs, _native
from ._inputs import FilePath, Setting, Shape
from ._results import Fault, Plan, Report, Uncut, Waypoint
from .errors import Cancelled, Error, InputError, PlannerError

__all__ = [
    "Cancelled",
    "Error",
    "Fault",
    "InputError",
    "Plan",
    "PlannerError",
    "Report",
    "Setting",
    "Shape",
    "Uncut",
    "Waypoint",
    "check",
    "load_settings",
    "plan",
    "resume",
]
__version__ = _native.VERSION


def plan(
    field: FilePath | Shape,
    *,
    keep_outs: Shape | Iterable[Shape] = (),
    drive_areas: Shape | Iterable[Shape] = (),
    config: FilePath | None = None,
    cancelled: Callable[[], object] | None = None,
    **settings: Setting,
) -> Plan:
    """Plans a verified tour that cuts all that the mower can reach.

    `keep_outs` and `drive_areas` are added to the field, in its metres. Other threads run meanwhile. Ctrl-C stops
    it, and so does a true result of `cancelled`, which is called 20 times a second.
    """
    return Plan(_job(field, keep_outs, drive_areas, config, settings).plan(cancelled))


def resume(
    field: FilePath | Shape,
    plan: Plan | FilePath | None = None,
    reached: int | None = None,
    *,
    track: FilePath | Iterable[Sequence[float]] | None = None,
    pose: Sequence[float] | None = None,
    keep_outs: Shape | Iterable[Shape] = (),
    drive_areas: Shape | Iterable[Shape] = (),
    config: FilePath | None = None,
    cancelled: Callable[[], object] | None = None,
    **settings: Setting,
) -> Plan:
    """Plans what an interrupted run has left.

    Give the `plan` and the last waypoint `reached`, counted from 0, or the `track` that was driven. The robot is at
    `pose`, or else where that ends. A setting that is not given is the one that the plan was made for.
    """
    place = _inputs.pose(pose)
    if plan is not None and reached is not None and track is None:
        if reached < 0:
            raise InputError(f"reached is {reached}, but waypoints are counted from 0", "invalid_setting")
        old = _loaded(plan)
        job = _job(
            field, keep_outs, drive_areas, config, _with_map_keys(old, config, settings), old._tour, inherits=True
        )
        return Plan(job.resume_plan(old._tour, reached, place, cancelled))
    if track is None or plan is not None or reached is not None:
        raise InputError("give either `plan` and `reached`, or `track`", "invalid_setting")
    driven = Plan(_native.Tour.load_track(track)) if isinstance(track, (str, os.PathLike)) else _of_rows(track)
    settings = _with_map_keys(driven, config, settings)
    # A table of positions states no mower, and none is expected of it.
    job = _job(field, keep_outs, drive_areas, config, settings, driven._tour, inherits=driven.cut_width > 0)
    return Plan(job.resume_track(driven._tour, place, cancelled))


def check(
    field: FilePath | Shape,
    plan: Plan | FilePath,
    *,
    keep_outs: Shape | Iterable[Shape] = (),
    drive_areas: Shape | Iterable[Shape] = (),
    config: FilePath | None = None,
    **settings: Setting,
) -> Report:
    """Judges any plan for the mower that the settings describe. An unsound plan is a result, not an exception."""
    judged = _loaded(plan)
    tour, settings = judged._tour, _with_map_keys(judged, config, settings)
    length, turning, faults, warnings = _job(field, keep_outs, drive_areas, config, settings, tour).check(tour)
    return Report(length, turning, [Fault(*fault) for fault in faults], warnings)


def load_settings(path: FilePath) -> dict[str, Any]:
    """The settings that a file gives, checked, as keywords for the other functions."""
    return dict(_native.read_settings(path))


def _loaded(plan: Plan | FilePath) -> Plan:
    return plan if isinstance(plan, Plan) else Plan.load(plan)


def _with_map_keys(plan: Plan, config: FilePath | None, settings: dict[str, Setting]) -> dict[str, Setting]:
    """Without the keys that the plan's map was read with, the same file could be a field with an obstacle less."""
    given = load_settings(config) if config else {}
    return {**{name: text for name, text in plan.map_keys.items() if not given.get(name)}, **settings}


def _of_rows(rows: Iterable[Sequence[float]]) -> Plan:
    return Plan.from_dict({"waypoints": [Waypoint(*row)._asdict() for row in _inputs.track(rows)]})


def _job(
    field: Any,
    keep_outs: Any,
    drive_areas: Any,
    config: FilePath | None,
    settings: dict[str, Setting],
    earlier: _native.Tour | None = None,
    inherits: bool = False,
) -> _native.Job:
    return _native.Job(
        field if _inputs.is_path(field) else _inputs.polygons(field, "the field"),
        _inputs.all_polygons(keep_outs, "keep_outs"),
        _inputs.all_polygons(drive_areas, "drive_areas"),
        (config, _inputs.keywords(settings)),
        earlier,
        inherits,
    )
