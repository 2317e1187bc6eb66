#!/usr/bin/env python3
"""Plans a ragged occupancy grid of 4,000 x 4,000 cells, and measures the time, the memory and the clearance.

    scripts/bench_grid.py target/release/lmp --time-limit 10

Exits 1 if that takes over 15 s or 1 GiB, or if the body touches a cell that is not free.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

CELLS, RESOLUTION, ROBOT_RADIUS = 4000, 0.05, 0.2
MOST_SECONDS, MOST_MEBIBYTES = 15, 1024
DESCRIPTION = f"""image: map.pgm
resolution: {RESOLUTION}
origin: [0, 0, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
"""


def free_cells() -> NDArray[np.bool_]:
    """A lobed lawn of 2.5 ha with 30 trees. Within three cells of its edge, each cell is free by chance."""
    random = np.random.default_rng(1)
    y, x = (axis.astype(np.float32) - CELLS / 2 for axis in np.ogrid[:CELLS, :CELLS])
    angle = np.arctan2(y, x)
    edge = 1800 + 120 * np.sin(3 * angle) + 40 * np.sin(17 * angle)
    free: NDArray[np.bool_] = np.hypot(x, y) < edge + 6 * (random.random((CELLS, CELLS), np.float32) - 0.5)
    crown = np.hypot(*np.ogrid[-12:13, -12:13]) < 12
    for row, column in random.integers(900, 3100, (30, 2)):
        free[row : row + 25, column : column + 25] &= ~crown
    return free


def clearance(free: NDArray[np.bool_], plan: Path) -> float:
    """Between the body and the nearest cell that is not free."""
    beside_free = np.logical_or.reduce([np.roll(free, step, axis) for step in (-1, 1) for axis in (0, 1)])
    y, x = np.nonzero(beside_free & ~free)
    walls = shapely.box(x * RESOLUTION, y * RESOLUTION, (x + 1) * RESOLUTION, (y + 1) * RESOLUTION)
    points = np.array([(waypoint["x"], waypoint["y"]) for waypoint in json.loads(plan.read_text())["waypoints"]])
    legs = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    distances = shapely.STRtree(walls).query_nearest(legs, max_distance=1, return_distance=True)[1]
    return float(distances.min()) - ROBOT_RADIUS


def main() -> int:
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        grid, plan, free = Path(folder, "map.yaml"), Path(folder, "plan.json"), free_cells()
        grid.write_text(DESCRIPTION)
        shades = np.where(free[::-1], np.uint8(254), np.uint8(205))
        grid.with_suffix(".pgm").write_bytes(f"P5 {CELLS} {CELLS} 255\n".encode() + shades.tobytes())
        command = [sys.argv[1], "plan", str(grid), "-q", "-o", str(plan), "--robot-radius", str(ROBOT_RADIUS)]
        began = time.monotonic()
        with subprocess.Popen([*command, *sys.argv[2:]]) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds, mebibytes = time.monotonic() - began, usage.ru_maxrss / 1024
        if status != 0:
            sys.exit("the planner failed")
        room = clearance(free, plan)
    cpu = usage.ru_utime + usage.ru_stime
    print(f"{seconds:.1f} s, {cpu:.1f} s of CPU, {mebibytes:.0f} MiB, least clearance {room * 1e3:.1f} mm")
    return 0 if seconds <= MOST_SECONDS and mebibytes <= MOST_MEBIBYTES and room > -1e-5 else 1


if __name__ == "__main__":
    sys.exit(main())
