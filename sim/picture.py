"""Draws what a run cut, with its figures."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import shapely
from judge import Run, Verdict
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from shapely.plotting import patch_from_polygon
from world import World

WALL, PAVING, STANDING, CUT, MISSED, TRACK = "#5b4636", "#d9d4c7", "#3f7d3a", "#b5dd8f", "#e0231c", "#22407a"
WIDTH = 9.0  # inches
CAPTION_HEIGHT = 1.2


def draw(path: Path, world: World, run: Run, verdict: Verdict) -> None:
    west, south, east, north = world.yard.bounds
    height = WIDTH * min((north - south) / (east - west), 1.2)
    figure = Figure(figsize=(WIDTH, height + CAPTION_HEIGHT), layout="constrained")
    axes, caption = figure.subplots(2, height_ratios=[height, CAPTION_HEIGHT])
    layers = [
        (world.yard, PAVING, WALL),
        (world.lawn, STANDING, "none"),
        (verdict.cut, CUT, "none"),
        (verdict.missed, MISSED, MISSED),
    ]
    for shape, fill, edge in layers:
        for part in shapely.get_parts(shapely.orient_polygons(shape)):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                axes.add_patch(patch_from_polygon(part, facecolor=fill, edgecolor=edge, linewidth=1.5))
    track = np.array(run.track)
    axes.plot(track[:, 0], track[:, 1], color=TRACK, linewidth=0.5)
    (start,) = axes.plot(world.start.x, world.start.y, "o", color="darkorange", label="start")
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")

    caption.axis("off")
    caption.text(0, 1, "\n".join(verdict.figures.lines()), verticalalignment="top")
    areas = [(CUT, "cut"), (MISSED, "missed"), (STANDING, "out of reach"), (PAVING, "drive only")]
    keys = [Patch(color=colour, label=label) for colour, label in areas]
    keys_of_lines = [Line2D([], [], color=TRACK, label="true track"), start]
    caption.legend(handles=[*keys, *keys_of_lines], loc="upper right", ncols=2, frameon=False)
    figure.savefig(path, dpi=110, bbox_inches="tight")
