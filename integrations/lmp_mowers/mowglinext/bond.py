"""This node's side of a bond, by which Nav2's lifecycle manager knows that it lives.

The heartbeat has a process of its own. rclpy holds the GIL while it sends a result, which for a large lawn on a small
computer takes longer than the manager waits before it restarts all of Nav2. That process ends when the node does.
"""

from __future__ import annotations

import contextlib
import importlib
import os
import select
import signal
import subprocess
import sys
import uuid
from typing import Any

import rclpy
from rclpy.signals import SignalHandlerOptions

TOPIC = "bond"
# In seconds, as Nav2's own servers have them.
PERIOD = 0.1
TIMEOUT = 4.0
# What the node tells the heartbeat's process.
FORM, DISSOLVE = b"1", b"0"


def status_type() -> Any:
    """`bond/msg/Status`, or None where that package is not installed. Nav2 installs it, but not `bondpy`."""
    try:
        return importlib.import_module("bond.msg").Status
    except ImportError:
        return None


class Bond:
    def __init__(self, node: Any) -> None:
        """Returns once the heartbeat can start, since the manager gives it little time after activating."""
        command = [sys.executable, "-m", __name__, node.resolve_topic_name(TOPIC), node.get_name()]
        process: Any = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.process = process
        self.process.stdout.readline()

    def form(self) -> bool:
        """False if the heartbeat's process has died."""
        self._tell(FORM)
        return self.process.poll() is None

    def dissolve(self) -> None:
        self._tell(DISSOLVE)

    def close(self) -> None:
        self.process.communicate()

    def _tell(self, order: bytes) -> None:
        with contextlib.suppress(BrokenPipeError):
            self.process.stdin.write(order)


def beat(topic: str, name: str) -> None:
    """Follows the orders on the standard input, until that ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node(f"_{name}_bond", enable_rosout=False, start_parameter_services=False)
    status = status_type()(id=name, heartbeat_period=PERIOD, heartbeat_timeout=TIMEOUT)
    publisher = node.create_publisher(type(status), topic, 5)
    print("ready", flush=True)
    order = DISSOLVE
    while order:
        was_active = status.active
        if select.select([sys.stdin], [], [], PERIOD if was_active else None)[0]:
            order = os.read(sys.stdin.fileno(), 1)
        status.active = order == FORM
        if status.active and not was_active:
            status.instance_id = str(uuid.uuid4())
        if status.active or was_active:
            status.header.stamp = node.get_clock().now().to_msg()
            publisher.publish(status)
    node.destroy_node()


if __name__ == "__main__":
    beat(*sys.argv[1:])
