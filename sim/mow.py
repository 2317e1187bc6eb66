"""Mows a field in Gazebo Classic with the real planner and follower, and judges the run from its true poses."""

from __future__ import annotations

import argparse
import json
import math
import os
import subprocess
import sys
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

import numpy as np
import rclpy
import shapely
import yaml
from errors import Errors, Flaws
from gazebo import Gazebo, running_gazebo
from judge import Run, Terms, Verdict, judge
from nodes import Bridge, program
from picture import draw
from world import read_world

from lmp_planner.msg import FollowerProgress, Plan, Uncut

HERE = Path(__file__).resolve().parent
Settings = dict[str, object]

AT_REST = 1e-4  # m/s and rad/s
BRAKING_PERIODS = 250
# The follower's timeout is on the wall clock, and the simulator waits for a busy machine.
LOCKSTEP = {"use_sim_time": True, "odometry_timeout": 600.0}
RTK = Errors(position=0.015, heading=0.01, slip=0.03)


@dataclass(frozen=True)
class Scenario:
    map: Path
    output: Path
    settings: Settings = field(default_factory=dict)
    planner_settings: Settings = field(default_factory=dict)  # what only the planner is told
    restart_at: float | None = None  # a share of the estimated time
    errors: Errors = field(default_factory=Errors)


def mow(scenario: Scenario, installation: Path) -> Verdict:
    folder = scenario.output.resolve()
    (folder / "plans").mkdir(parents=True, exist_ok=True)
    sdf, settings = folder / "world.sdf", scenario.settings
    config = write_parameters(folder / "mower.yaml", settings)
    subprocess.run([program("lmp"), "world", str(scenario.map), "--config", str(config), "-o", str(sdf)], check=True)
    world = read_world(sdf)
    where = {"field": str(scenario.map.resolve()), "start": list(world.start), "plan_directory": str(folder / "plans")}
    write_parameters(folder / "planner.yaml", {**settings, **where, **scenario.planner_settings})
    write_parameters(folder / "follower.yaml", {**settings, **LOCKSTEP})

    terms = Terms(*(float(str(settings.get(term.name, 0))) for term in fields(Terms)))
    bridge = Bridge(f"/sim_{os.getpid()}")
    with running_gazebo(installation, sdf) as gazebo:
        run = simulate(gazebo, Flaws(scenario.errors, terms.min_turn_radius), bridge, folder, scenario.restart_at)
    bridge.destroy_node()  # type: ignore[no-untyped-call, unused-ignore]

    verdict = judge(world, run, terms)
    (folder / "figures.json").write_text(json.dumps({**asdict(verdict.figures), "faults": verdict.faults}, indent=2))
    np.savetxt(folder / "track.csv", run.track, fmt="%.6f,%.6f,%.6f,%d", header="x,y,yaw,blade", comments="")
    draw(folder / "mown.png", world, run, verdict)
    faults = [f"FAULT: {fault}" for fault in verdict.faults.values()]
    print(*verdict.figures.lines(), *faults, f"picture: {folder / 'mown.png'}", sep="\n", flush=True)
    return verdict


def write_parameters(path: Path, settings: Settings) -> Path:
    path.write_text(yaml.safe_dump({"/**": {"ros__parameters": settings}}, allow_unicode=True), encoding="utf-8")
    return path


def simulate(gazebo: Gazebo, flaws: Flaws, bridge: Bridge, folder: Path, restart_at: float | None) -> Run:
    run = Run(track=[(gazebo.state.x, gazebo.state.y, gazebo.state.yaw, False)])
    planner, follower = ("planner_node", folder / "planner.yaml"), ("follower_node", folder / "follower.yaml")
    with bridge.running(*planner), bridge.running(*follower):
        plan = bridge.first_plan()
        run.uncut = [shape_of(part) for part in plan.uncut]
        drive(gazebo, flaws, bridge, run, plan, restart_at or math.inf)
    if restart_at and bridge.progress.state != FollowerProgress.DONE and not run.unfinished:
        bridge.wait_for("the follower's stop", lambda: bridge.progress.state == FollowerProgress.WITHDRAWN)
        brake(gazebo, run)
        print(f"Restarting both nodes after waypoint {bridge.progress.reached}", flush=True)
        with bridge.running(*planner):
            plan = bridge.resumed_plan(flaws.sensed(gazebo.state))
            with bridge.running(*follower):
                drive(gazebo, flaws, bridge, run, plan, math.inf)
    brake(gazebo, run)
    return run


def shape_of(part: Uncut) -> shapely.Polygon:
    outline, *holes = ([(point.x, point.y) for point in ring.points] for ring in (part.outline, *part.holes))
    return shapely.Polygon(outline, holes)


def drive(gazebo: Gazebo, flaws: Flaws, bridge: Bridge, run: Run, plan: Plan, share: float) -> None:
    """Steps Gazebo at the follower's command, to the plan's end or through `share` of its estimated time."""
    print(f"Driving plan {plan.id}: {plan.length:.1f} m, {len(plan.waypoints)} waypoints", flush=True)
    run.plans.append(np.array([(waypoint.x, waypoint.y) for waypoint in plan.waypoints]))
    run.estimated_seconds, began = plan.duration, gazebo.state.time
    bridge.await_follower(plan)
    while command := bridge.command_for(flaws.sensed(gazebo.state)):
        speed, turn_rate = command.linear.x, flaws.turn_rate(command.linear.x, command.angular.z)
        gazebo.step(speed, turn_rate, flaws.grip(gazebo.state.time))
        record(gazebo, run, bridge.blade.data)
        run.simulated_seconds = gazebo.state.time - began
        if run.simulated_seconds >= share * plan.duration:
            return
        if run.steps_touching_walls or run.simulated_seconds > 1.5 * plan.duration + 10:
            run.unfinished = (
                f"it {'crashed' if run.steps_touching_walls else 'is stuck'} after waypoint {bridge.progress.reached}"
            )
            return
    run.unfinished = bridge.progress.message


def brake(gazebo: Gazebo, run: Run) -> None:
    for _ in range(BRAKING_PERIODS):
        if max(abs(gazebo.state.speed), abs(gazebo.state.turn_rate)) > AT_REST:
            gazebo.step(0.0, 0.0, grip=(1.0, 1.0))
            record(gazebo, run, blade=False)


def record(gazebo: Gazebo, run: Run, blade: bool) -> None:
    run.track.append((gazebo.state.x, gazebo.state.y, gazebo.state.yaw, blade))
    run.steps_touching_walls = int(gazebo.state.steps_touching_walls)


def self_test(output: Path, installation: Path) -> bool:
    """Runs on a small lawn: some that must pass, and some that must each fail one way."""
    patch = HERE / "patch.wkt"
    trials = [
        (None, Scenario(patch, output / "restarted", restart_at=0.5)),
        ("coverage", Scenario(patch, output / "lanes-too-wide", {}, {"cut_width": 0.24, "robot_radius": 0.2})),
        ("contact", Scenario(patch, output / "body-too-large", {}, {"robot_radius": 0.19})),
        (None, Scenario(patch, output / "rtk", {"tracking_error": 0.05}, errors=RTK)),
        ("contact", Scenario(patch, output / "rtk-with-no-margin", errors=RTK)),
    ]
    for expected, scenario in trials:
        print(f"== {scenario.output.name}: must {f'fail on {expected}' if expected else 'pass'}", flush=True)
        faults = mow(scenario, installation).faults
        if not (expected in faults if expected else not faults):
            return False
    return True


def setting(text: str) -> tuple[str, object]:
    key, value = text.split("=", 1)
    return key.replace("-", "_"), value if key == "footprint" else yaml.safe_load(value)


def settings_file(path: str) -> Settings:
    """The keys of a flat file, or those for every node or for the planner in a parameter file."""
    try:
        keys = dict(yaml.safe_load(Path(path).read_bytes()) or {})
    except (OSError, yaml.YAMLError) as error:
        raise argparse.ArgumentTypeError(str(error)) from error
    sections = [keys[node] for node in ("/**", "lmp_planner", "/lmp_planner") if node in keys]
    return {key: value for part in sections for key, value in part.get("ros__parameters", {}).items()} or keys


def share(text: str) -> float:
    if not 0 < float(text) < 1:
        raise argparse.ArgumentTypeError("it must be between 0 and 1")
    return float(text)


def small(text: str) -> float:
    if not 0 <= float(text) < 0.5:
        raise argparse.ArgumentTypeError("it must be from 0 to below 0.5")
    return float(text)


def errors_of(given: argparse.Namespace) -> Errors:
    usual = asdict(RTK if given.errors else Errors())
    return Errors(**{name: value if (own := getattr(given, name)) is None else own for name, value in usual.items()})


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/sim", description=__doc__)
    option = parser.add_argument
    option("field", nargs="?", type=Path, default=HERE / "garden.wkt", help="any map file (default: a sample garden)")
    option("-o", "--output", type=Path, metavar="FOLDER", help="for the picture, figures and logs")
    option("--config", type=settings_file, default={}, metavar="FILE", help="the mower and the settings, as YAML")
    for name, to_whom in [("--set", "for the world and both nodes"), ("--planner", "for the planner alone")]:
        option(name, type=setting, action="append", default=[], metavar="KEY=VALUE", help=f"a setting {to_whom}")
    option("--restart-at", type=share, metavar="SHARE", help="restart both nodes at this share of the run, and resume")
    option("--errors", action="store_true", help=f"an RTK mower's errors: {RTK.position}, {RTK.heading} and {RTK.slip}")
    option("--position-noise", dest="position", type=small, metavar="M", help="the standard deviation on each axis")
    option("--heading-noise", dest="heading", type=small, metavar="RAD", help="the standard deviation")
    option("--wheel-slip", dest="slip", type=small, metavar="SHARE", help="the mean loss of each wheel's speed")
    option("--seed", type=int, metavar="N", help="seeds the errors (default: 1)")
    option("--short", action="store_true", help="test the simulation itself, on a small lawn")
    return parser.parse_args()


def main() -> int:
    given, installation = arguments(), Path(os.environ["LMP_GAZEBO"])
    output = given.output or Path(os.environ["LMP_SIM_OUTPUT"]) / ("short" if given.short else given.field.stem)
    rclpy.init(args=[], signal_handler_options=rclpy.SignalHandlerOptions.NO)
    try:
        if given.short:
            return 0 if self_test(output, installation) else 1
        settings = given.config | dict(given.set)
        scenario = Scenario(given.field, output, settings, dict(given.planner), given.restart_at, errors_of(given))
        return 1 if mow(scenario, installation).faults else 0
    except subprocess.CalledProcessError as refusal:
        return refusal.returncode
    except (RuntimeError, OSError) as error:
        print(f"error: {error} (the logs are in {output})", file=sys.stderr)
        return 1
    finally:
        rclpy.shutdown()


if __name__ == "__main__":
    sys.exit(main())
