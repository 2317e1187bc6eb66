"""Headless Chromium, driven by its DevTools protocol over a pair of pipes."""

import json
import os
import select
import subprocess
import time
from pathlib import Path
from typing import Any

PATIENCE = 120.0
FLAGS = [
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--window-size=1200,800",
    "--remote-debugging-pipe",
]


class Browser:
    """One tab. `events` holds all that it has reported."""

    def __init__(self, program: str, profile: Path) -> None:
        # Chromium reads commands from descriptor 3 and answers on 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", program, *FLAGS]
        self.process = subprocess.Popen(
            [*command, f"--user-data-dir={profile}"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )
        self.events: list[dict[str, Any]] = []
        self.unread = b""
        self.sent = 0
        self.session: dict[str, str] = {}
        tab = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = {"sessionId": self.call("Target.attachToTarget", targetId=tab, flatten=True)["sessionId"]}
        for domain in ["Page", "Runtime", "Network"]:
            self.call(f"{domain}.enable")

    def close(self) -> None:
        """Chromium ends when its pipe is closed."""
        try:
            self.process.communicate(timeout=PATIENCE)
        finally:
            self.process.kill()

    def call(self, method: str, **params: Any) -> Any:
        assert self.process.stdin
        self.sent += 1
        request = {"id": self.sent, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while (message := self.receive()).get("id") != self.sent:
            self.events.append(message)
        assert "error" not in message, message
        return message["result"]

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "Chromium does not answer"
            more = os.read(self.process.stdout.fileno(), 1 << 16)
            assert more, "Chromium has ended"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def open(self, page: Path) -> None:
        self.call("Page.navigate", url="about:blank")
        self.wait_for("location.protocol == 'about:'")
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        self.wait_for("location.protocol == 'file:' && document.readyState == 'complete'")

    def value(self, expression: str) -> Any:
        result = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in result, result
        return result["result"].get("value")

    def wait_for(self, condition: str) -> None:
        deadline = time.monotonic() + PATIENCE
        while not self.value(condition):
            assert time.monotonic() < deadline, f"never true: {condition}"
            time.sleep(0.05)

    def box(self, selector: str) -> dict[str, float]:
        """Where an element is on the screen."""
        box: dict[str, float] = self.value(f"document.querySelector('{selector}').getBoundingClientRect().toJSON()")
        return box

    def mouse(self, kind: str, selector: str, **params: Any) -> None:
        """A mouse event in the middle of an element."""
        box = self.box(selector)
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, **params)

    def click(self, selector: str) -> None:
        for kind in ["mousePressed", "mouseReleased"]:
            self.mouse(kind, selector, button="left", clickCount=1)

    def reported(self, method: str) -> list[Any]:
        return [event["params"] for event in self.events if event.get("method") == method]
