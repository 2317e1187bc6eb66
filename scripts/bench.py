#!/usr/bin/env python3
"""Measures the figures of docs/benchmarks.md that the judge's own bench.py does not, and judges every plan.

    scripts/bench.py target/release/lmp first-plan
    scripts/bench.py target/release/lmp turn-cost --time-limit 5 --every 3

Needs the benchmark data and its judge, in ../shared or $LMP_SHARED. Exits 1 if a plan has a fault.
"""

from __future__ import annotations

import argparse
import csv
import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from numpy.typing import NDArray
from shapely import affinity

SHARED = Path(os.environ.get("LMP_SHARED", Path(__file__).resolve().parents[2] / "shared"))
sys.path.insert(0, str(SHARED / "tools"))
sys.dont_write_bytecode = True
from check_plan import TOLERANCE, Mower, cut_region, first_escape, judge, required_region  # noqa: E402

FOOTPRINT = [[0.45, 0.2], [0.45, -0.2], [-0.15, -0.2], [-0.15, 0.2]]
LENGTH_ALONE = ["--overlap", "0", "--turn-cost", "0"]
CORNER = 1.308838224  # a quarter of the shortest tour of a 2 x 2 square

Row = dict[str, float | str]


@dataclass(frozen=True)
class Lawn:
    name: str
    shape: shapely.Geometry
    facts: dict[str, str]

    @property
    def disc(self) -> Mower:
        return Mower(float(self.facts["cut_width"]), float(self.facts["robot_radius"]))


@dataclass(frozen=True)
class Run:
    plan: dict[str, Any]
    costs: list[tuple[float, str, float]]  # seconds, stage, cost
    mebibytes: float


@dataclass(frozen=True)
class Bench:
    program: str
    every: int
    options: list[str]

    def lawns(self, *suites: str) -> list[Lawn]:
        folder = SHARED / "data" / "lawns"
        with (folder / "index.tsv").open() as index:
            rows = [row for row in csv.DictReader(index, delimiter="\t") if row["suite"] in suites]
        lawns = [Lawn(row["name"], shapely.from_wkt((folder / f"{row['name']}.wkt").read_text()), row) for row in rows]
        return lawns[:: self.every]

    def plan(self, shape: shapely.Geometry, mower: Mower, options: list[str], verb: str = "plan") -> Run:
        command = ["--cut-width", str(mower.cut_width), "--cutter-offset", ",".join(map(str, mower.cutter_offset))]
        if mower.footprint is not None:
            command += ["--footprint", json.dumps(mower.footprint.tolist())]
        else:
            command += ["--free"] if mower.radius is None else ["--robot-radius", str(mower.radius)]
        with tempfile.TemporaryDirectory() as folder:
            field, plan = Path(folder, "field.wkt"), Path(folder, "plan.json")
            field.write_text(shape.wkt)
            command = [self.program, verb, str(field), "-o", str(plan), "-q", "--log-progress", *command]
            with subprocess.Popen([*command, *self.options, *options], stderr=subprocess.PIPE, text=True) as process:
                log = process.stderr.read() if process.stderr else ""
                _, status, usage = os.wait4(process.pid, 0)
            if status != 0:
                sys.exit(f"the planner failed: {log[-400:]}")
            events = [line.split("\t") for line in log.splitlines() if line.startswith("progress")]
            costs = [(float(event[1]), event[2], float(event[3])) for event in events if event[3] != "-"]
            return Run(json.loads(plan.read_text()), costs, usage.ru_maxrss / 1024)

    def judged(self, shape: shapely.Geometry, mower: Mower, options: list[str]) -> dict[str, Any]:
        report: dict[str, Any] = judge(shape, self.plan(shape, mower, options).plan, mower)
        return report | {"faults": "; ".join(report["faults"])}


def first_plan(bench: Bench) -> Iterator[Row]:
    """The time to the first verified plan, as a share of a fifth of Fields2Cover's time or 0.1 s."""
    for lawn in bench.lawns("gardens", "farms"):
        seconds = bench.plan(lawn.shape, lawn.disc, [*LENGTH_ALONE, "--time-limit", "0.5"]).costs[0][0]
        allowed = max(float(lawn.facts["f2c_seconds"]) / 5, 0.1)
        yield {"name": lawn.name, "seconds": seconds, "of allowed": seconds / allowed}


def scaling(bench: Bench) -> Iterator[Row]:
    """The first plan of one field at about a million pixels and at a tenth of that."""
    lawn = next(lawn for lawn in bench.lawns("farms") if lawn.name == "f2b_ee_38")
    for width in (0.18 * math.sqrt(10), 0.18):
        mower = Mower(width, width / 2)
        run = bench.plan(lawn.shape, mower, [*LENGTH_ALONE, "--time-limit", "10"])
        least = lawn.shape.area / width
        seconds, _, first = run.costs[0]
        figures = {"seconds": seconds, "MiB": run.mebibytes, "first": first / least, "last": run.plan["length"] / least}
        faults = "; ".join(judge(lawn.shape, run.plan, mower)["faults"])
        yield {"name": f"{least / width:.0f} pixels", **figures, "faults": faults}


def rectangles(bench: Bench) -> Iterator[Row]:
    """Free tours of 2 x h rectangles, as a share of the proven optimum."""
    for height, angle in [(2, 0), (2, 31), (3, 77), (4.5, 12), (6, 45), (7.3, 108), (12, 3), (25, 61)][:: bench.every]:
        shape = affinity.rotate(shapely.box(0, 0, 2, height), angle)
        report = bench.judged(shape, Mower(1.0), LENGTH_ALONE)
        share = report["length"] / (4 * CORNER + 2 * height - 4)
        yield {"name": f"2 x {height} at {angle}", "of optimum": share, "faults": report["faults"]}


def turn_cost(bench: Bench) -> Iterator[Row]:
    """Length + 0.4 x turning, as a share of Fields2Cover's."""
    for lawn in bench.lawns("gardens"):
        report = bench.judged(lawn.shape, lawn.disc, ["--overlap", "0", "--turn-cost", "0.4"])
        length, turning = float(lawn.facts["f2c_length"]), float(lawn.facts["f2c_turning"])
        share = (report["length"] + 0.4 * report["turning"]) / (length + 0.4 * turning)
        parts = {"length": report["length"] / length, "turning": report["turning"] / turning}
        yield {"name": lawn.name, "of reference": share, **parts, "faults": report["faults"]}


def footprint(bench: Bench, offset: tuple[float, float] = (0, 0)) -> Iterator[Row]:
    """The share of each garden that a 0.6 x 0.4 m body cuts, beside what a disc of its width reaches."""
    mower = Mower(0.2, footprint=np.array(FOOTPRINT), cutter_offset=np.array(offset, float))
    for lawn in bench.lawns("gardens"):
        report = bench.judged(lawn.shape, mower, [])
        cut = report["share_of_field_cut"]
        disc = max(shapely.get_parts(lawn.shape.buffer(-0.2)), key=lambda part: part.area).buffer(0.1)
        effort = report["length"] * mower.cut_width / (cut * lawn.shape.area)
        large = {"cut above 40 m2": cut, "disc": disc.area / lawn.shape.area} if lawn.shape.area > 40 else {}
        yield {"name": lawn.name, "cut": cut, "length x width / cut": effort, **large, "faults": report["faults"]}


def resuming(bench: Bench) -> Iterator[Row]:
    """Runs stopped at 30%, 60% and 90%: the new plan's length as a share of the old one's rest."""
    for lawn in bench.lawns("gardens"):
        whole = bench.plan(lawn.shape, lawn.disc, ["--time-limit", "1"]).plan
        points = as_array(whole["waypoints"])[:, :2]
        driven = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])
        rooms = shapely.get_num_geometries(lawn.shape.buffer(-0.21))
        for share in (0.3, 0.6, 0.9):
            reached = int(np.searchsorted(driven, share * driven[-1]))
            rest, faults = driven[-1] - driven[reached], []
            row: Row = {"name": f"{lawn.name} at {share:.0%}"}
            # The obstacle stands on the rest of the tour if it can, clear of the robot and its home.
            spots = shapely.points(points)
            room = shapely.distance(spots, shapely.multipoints(points[[0, reached]]))
            is_ahead = (np.arange(len(points)) >= reached) & (room > 1)
            obstacle = spots[np.argmax(room + 1000 * is_ahead)].buffer(0.25, quad_segs=2)
            corners = json.dumps(shapely.get_coordinates(obstacle).tolist())
            with tempfile.TemporaryDirectory() as folder:
                old, track = Path(folder, "old.json"), Path(folder, "track.json")
                old.write_text(json.dumps(whole))
                stop = whole["waypoints"][reached] | {"blade": False}
                track.write_text(json.dumps({"waypoints": [*whole["waypoints"][:reached], stop]}))
                from_plan = ["--plan", str(old), "--reached", str(reached)]
                cases = {
                    "nothing new": (from_plan, lawn.shape),
                    "track alone": (["--track", str(track)], lawn.shape),
                    "new obstacle": ([*from_plan, "--keep-out", corners], lawn.shape.difference(obstacle)),
                }
                if shapely.get_num_geometries(cases["new obstacle"][1].buffer(-0.21)) > rooms:
                    del cases["new obstacle"]  # It may bar the way home.
                for case, (options, shape) in cases.items():
                    plan = bench.plan(lawn.shape, lawn.disc, options, "resume").plan
                    row[case] = plan["length"] / rest
                    faults += [f"{case}: {fault}" for fault in resumed_faults(shape, plan, lawn.disc)]
            yield row | {"faults": "; ".join(faults)}


def as_array(waypoints: list[dict[str, float]]) -> NDArray[np.float64]:
    return np.array([[w["x"], w["y"], w["yaw"], w["blade"]] for w in waypoints], float)


def resumed_faults(shape: shapely.Geometry, plan: dict[str, Any], mower: Mower) -> Iterator[str]:
    before, after = as_array(plan["driven_before"]), as_array(plan["waypoints"])
    required = required_region(shape, mower, shapely.Point(after[-1, :2]))
    if required.difference(cut_region(np.vstack([before, after]), mower)).area > (TOLERANCE * mower.cut_width) ** 2:
        yield "lawn stays uncut"
    if first_escape(shape, after, mower):
        yield "the body leaves the field"


def stages(bench: Bench) -> Iterator[Row]:
    """The length after each stage, as a share of Fields2Cover's."""
    for lawn in bench.lawns("gardens"):
        run, reference = bench.plan(lawn.shape, lawn.disc, LENGTH_ALONE), float(lawn.facts["f2c_length"])
        first, searched = run.costs[0][2], min(cost for _, stage, cost in run.costs if stage == "search")
        lengths = {"first tour": first, "search": searched, "polish": run.plan["length"]}
        yield {"name": lawn.name} | {stage: length / reference for stage, length in lengths.items()}


def curve(bench: Bench) -> Iterator[Row]:
    """Length against the time limit, as a share of Fields2Cover's. Also drawn, in length-time.svg."""
    limits, lawns = [0.1, 0.3, 1.0, 3.0, 10.0], bench.lawns("gardens")
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    for lawn in lawns:
        runs = [bench.plan(lawn.shape, lawn.disc, [*LENGTH_ALONE, "--time-limit", str(limit)]) for limit in limits]
        shares = [run.plan["length"] / float(lawn.facts["f2c_length"]) for run in runs]
        axes.semilogx(limits, shares, marker="o", label=f"{lawn.name}, {lawn.shape.area:.0f} m²")
        yield {"name": lawn.name} | {f"{limit} s": share for limit, share in zip(limits, shares, strict=True)}
    axes.axhline(1, color="grey", linestyle="--")
    axes.set(xlabel="time limit in seconds", ylabel="length / Fields2Cover's")
    axes.set_xticks(limits, [f"{limit:g}" for limit in limits])
    figure.legend(loc="outside right upper", fontsize="small", frameon=False)
    figure.savefig("length-time.svg", metadata={"Date": None, "Creator": None})


SUITES: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "first-plan": first_plan,
    "scaling": scaling,
    "rectangles": rectangles,
    "turn-cost": turn_cost,
    "footprint": footprint,
    "offset": lambda bench: footprint(bench, (0.15, 0.08)),
    "resuming": resuming,
    "stages": stages,
    "curve": curve,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--every", type=int, default=1, help="take every Nth field")
    args, options = parser.parse_known_args()

    rows = []
    for row in SUITES[args.suite](Bench(args.program, args.every, options)):
        cells = [f"{key} {value:.4f}" if isinstance(value, float) else value for key, value in row.items()]
        print(*cells, sep="\t", flush=True)
        rows.append(row)
    for key in dict.fromkeys(key for row in rows for key, value in row.items() if isinstance(value, float)):
        values = [float(row[key]) for row in rows if key in row]
        print(f"{key}: mean {mean(values):.4f}, least {min(values):.4f}, most {max(values):.4f}")
    return 1 if any(row.get("faults") for row in rows) else 0


if __name__ == "__main__":
    sys.exit(main())
