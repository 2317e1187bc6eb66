"""Headless Gazebo Classic, stepped one control period at a time through classic/lockstep.cc."""

from __future__ import annotations

import socket
import struct
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from world import child, numbers

PHYSICS_STEPS = 10  # in one control period: 25 Hz
PATIENCE = 120.0  # seconds of wall time for an answer


class State(NamedTuple):
    """The mower's true state, as the plugin sends it."""

    time: float
    x: float
    y: float
    yaw: float
    speed: float
    turn_rate: float
    steps_touching_walls: float


STATE = struct.Struct("7d")
WHEELS = struct.Struct("2d")


class Gazebo:
    def __init__(self, link: socket.socket, drive: Element) -> None:
        self._link = link
        self._half_track = numbers(drive, "wheel_separation")[0] / 2
        self._wheel_radius = numbers(drive, "wheel_radius")[0]
        self._answers = link.makefile("rb")
        self.state = self._receive()

    def step(self, speed: float, turn_rate: float, grip: tuple[float, float]) -> None:
        """Runs the motors for one control period. `grip` is the share of its speed that each wheel keeps."""
        swing = turn_rate * self._half_track
        left, right = (speed - swing) * grip[0], (speed + swing) * grip[1]
        self._link.sendall(WHEELS.pack(left / self._wheel_radius, right / self._wheel_radius))
        self.state = self._receive()

    def _receive(self) -> State:
        answer = self._answers.read(STATE.size)
        if len(answer) < STATE.size:
            raise RuntimeError("Gazebo has ended; see gazebo.log")
        return State(*STATE.unpack(answer))


@contextmanager
def running_gazebo(installation: Path, world: Path) -> Iterator[Gazebo]:
    """Gazebo on a copy of `world`. The copy and the log are written beside it."""
    ours, theirs = socket.socketpair()
    ours.settimeout(PATIENCE)
    classic = world.with_name("classic.sdf")
    drive = _write_for_classic(world, classic, theirs.fileno())
    enter = Path(__file__).parent / "classic" / "enter"
    command = [str(enter), str(installation), str(world.parent), "gzserver", "--verbose", "--seed", "1", classic.name]
    with theirs, world.with_name("gazebo.log").open("w") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, pass_fds=[theirs.fileno()])
    try:
        yield Gazebo(ours, drive)
    finally:
        with ours:
            ours.shutdown(socket.SHUT_RDWR)
        try:
            process.wait(PATIENCE)
        finally:
            process.kill()


def _write_for_classic(source: Path, target: Path, descriptor: int) -> Element:
    """Puts the lockstep plugin in place of Harmonic's, and returns the drive's description."""
    tree = ElementTree.parse(source)
    world = child(tree.getroot(), "world")
    mower = child(world, "model[@name='mower']")
    drive = child(mower, "plugin[@filename='gz-sim-diff-drive-system']")
    for parent in (world, mower):
        for plugin in parent.findall("plugin"):
            parent.remove(plugin)
    child(world, "physics/real_time_update_rate").text = "0"  # as fast as it can
    lockstep = SubElement(mower, "plugin", name="lockstep", filename="liblockstep.so")
    lockstep.extend([child(drive, "left_joint"), child(drive, "right_joint")])
    SubElement(lockstep, "socket").text = str(descriptor)
    SubElement(lockstep, "steps").text = str(PHYSICS_STEPS)
    tree.write(target, encoding="utf-8")
    return drive
