"""This node's side of a bond, by which Nav2's lifecycle manager knows that it lives.

Nav2 installs the bond's messages but not `bondpy`, and the protocol is one heartbeat.
"""

from __future__ import annotations

import importlib
import threading
import uuid
from typing import Any

TOPIC = "bond"
# In seconds, as Nav2's own servers have them.
PERIOD = 0.1
TIMEOUT = 4.0


def status_type() -> Any:
    """`bond/msg/Status`, or None where that package is not installed."""
    try:
        return importlib.import_module("bond.msg").Status
    except ImportError:
        return None


class Bond:
    """It beats on a thread of its own, so that a long plan does not starve it."""

    def __init__(self, node: Any, status: Any) -> None:
        self.node, self.status = node, status
        self.publisher = node.create_publisher(status, TOPIC, 5)
        self.is_broken = threading.Event()
        self.thread: threading.Thread | None = None

    def form(self) -> None:
        self.is_broken.clear()
        self.thread = threading.Thread(target=self._beat, args=(str(uuid.uuid4()),), daemon=True)
        self.thread.start()

    def dissolve(self) -> None:
        self.is_broken.set()
        if self.thread:
            self.thread.join()
            self.thread = None

    def _beat(self, instance: str) -> None:
        self._publish(instance, True)
        while not self.is_broken.wait(PERIOD):
            self._publish(instance, True)
        self._publish(instance, False)

    def _publish(self, instance: str, is_active: bool) -> None:
        status = self.status(id=self.node.get_name(), instance_id=instance, active=is_active)
        status.header.stamp = self.node.get_clock().now().to_msg()
        status.heartbeat_period, status.heartbeat_timeout = PERIOD, TIMEOUT
        self.publisher.publish(status)
