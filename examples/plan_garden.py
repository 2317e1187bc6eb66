#!/usr/bin/env python3
"""Sends a garden to a planner node that has no field yet, and draws the path that it publishes.

plan_garden.py garden.json picture.png
"""

import argparse
import json
import sys
import time
from pathlib import Path

import rclpy
from geometry_msgs.msg import Point
from matplotlib.figure import Figure
from nav_msgs.msg import Path as PathMessage
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from lmp_planner.msg import Area, Field, Place, Plan, Ring

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
KINDS = {"mow": Area.MOW, "obstacle": Area.KEEP_OUT, "nav": Area.DRIVE}
COLOURS = {Area.DRIVE: "#ddd8cc", Area.MOW: "#cfe8b5", Area.KEEP_OUT: "#a98467"}
PATIENCE = 120.0


def read_garden(file: Path) -> Field:
    """An OpenMower map as a Field message."""
    garden = json.loads(file.read_text())
    field = Field()
    field.header.frame_id = "map"
    for area in garden["areas"]:
        outline = Ring(points=[Point(x=float(p["x"]), y=float(p["y"])) for p in area["outline"]])
        field.areas.append(
            Area(name=area["properties"]["name"], kind=KINDS[area["properties"]["type"]], outline=outline)
        )
    dock = garden["docking_stations"][0]
    field.dock = [Place(x=dock["position"]["x"], y=dock["position"]["y"], yaw=[dock["heading"]])]
    return field


def ask(node: Node, field: Field) -> tuple[Plan, PathMessage]:
    plans: list[Plan] = []
    paths: list[PathMessage] = []
    node.create_subscription(Plan, "coverage_plan", plans.append, LATCHED)
    node.create_subscription(PathMessage, "coverage_path", paths.append, LATCHED)
    node.create_publisher(Field, "field", LATCHED).publish(field)
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        rclpy.spin_once(node, timeout_sec=0.1)
        if plans and plans[-1].error_code not in (Plan.OK, Plan.PLANNING):
            sys.exit(f"The planner refused the garden: {plans[-1].error_msg}")
        if plans and paths and plans[-1].waypoints and paths[-1].header == plans[-1].header and paths[-1].poses:
            return plans[-1], paths[-1]
    sys.exit(f"No plan came within {PATIENCE:.0f} s. Is the planner running?")


def draw(field: Field, plan: Plan, path: PathMessage, file: Path) -> None:
    figure = Figure(figsize=(9, 5.6), layout="constrained")
    axes = figure.subplots()
    for kind, colour in COLOURS.items():
        for ring in (area.outline.points for area in field.areas if area.kind == kind):
            axes.fill([p.x for p in ring], [p.y for p in ring], facecolor=colour, edgecolor="#5b4636", linewidth=1)
    for leg in plan.legs:
        points = [pose.pose.position for pose in path.poses[leg.first_pose : leg.last_pose + 1]]
        colour, style = ("#2d6a2f", "-") if leg.cutting else ("#2563c9", ":")
        axes.plot([p.x for p in points], [p.y for p in points], style, color=colour, linewidth=0.9)
    axes.plot(plan.waypoints[0].x, plan.waypoints[0].y, "o", color="#e4572e", markersize=9)
    axes.set_aspect("equal")
    axes.set_axis_off()
    axes.set_title(summary(plan), fontsize=11)
    figure.savefig(file, dpi=110)


def summary(plan: Plan) -> str:
    lawn = f"{plan.mow_area:.0f} m² of lawn, a {plan.cut_width} m cutter"
    return f"{lawn}: {plan.length:.0f} m from the dock and back, about {plan.duration / 60:.0f} min"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("garden", type=Path)
    parser.add_argument("picture", type=Path)
    arguments = parser.parse_args()
    field = read_garden(arguments.garden)
    rclpy.init()
    plan, path = ask(Node("plan_garden"), field)
    draw(field, plan, path, arguments.picture)
    print(f"{summary(plan)}. The path has {len(path.poses)} poses, drawn in {arguments.picture}")


if __name__ == "__main__":
    main()
