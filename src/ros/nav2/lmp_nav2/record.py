"""How far a run has come, and the files that keep that over a restart."""

import hashlib
import json
import math
import os
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from rclpy.serialization import deserialize_message, serialize_message

from lmp_planner.action import Mow
from lmp_planner.msg import Plan

from .moves import flaw
from .outcomes import Halt


@dataclass
class Progress:
    plan: Plan
    reached: int = 0
    along: float = 0.0  # the metres after that waypoint that were driven as planned
    driven_before: float = 0.0  # the metres of the run's earlier plans
    keep_outs: list[list[complex]] = field(default_factory=list)


class Record:
    """Writes on a thread of its own: a slow disk must not hold up the blade."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._file = folder / "progress.json"
        self._writer = ThreadPoolExecutor(max_workers=1)
        self._writing: Future[None] | None = None
        self._plan: tuple[Plan, str] | None = None  # the one that is on disk, and its file's name

    def load(self) -> Progress | None:
        self.finish()
        try:
            return self._read() if self._file.exists() else None
        except (OSError, ValueError, KeyError, TypeError, RuntimeError) as error:
            message = f"cannot read {self._file} ({error}); mow with start_over to forget it"
            raise Halt(Mow.Result.PROGRESS_FILE, message) from error

    def _read(self) -> Progress:
        stored = json.loads(self._file.read_bytes())
        content = (self._folder / Path(stored["plan"]).name).read_bytes()
        if _name_of(content) != stored["plan"]:
            raise ValueError("its plan is damaged")
        keep_outs = [[complex(x, y) for x, y in outline] for outline in stored["keep_outs"]]
        plan, reached = deserialize_message(content, Plan), int(stored["reached"])
        progress = Progress(plan, reached, float(stored["along"]), float(stored["driven_before"]), keep_outs)
        if flaw(plan) or not (0 <= reached < len(plan.waypoints) and 0 <= progress.along < math.inf):
            raise ValueError("it names no place on its plan")
        return progress

    def is_busy(self) -> bool:
        return self._writing is not None and not self._writing.done()

    def save(self, progress: Progress) -> None:
        """Begins to write, once the last write has ended."""
        self.finish()
        content = None
        if self._plan is None or self._plan[0] is not progress.plan:
            content = serialize_message(progress.plan)
            self._plan = progress.plan, _name_of(content)
        stored = {
            "plan": self._plan[1],
            "reached": progress.reached,
            "along": progress.along,
            "driven_before": progress.driven_before,
            "keep_outs": [[(point.real, point.imag) for point in outline] for outline in progress.keep_outs],
        }
        self._writing = self._writer.submit(self._write, self._plan[1], content, json.dumps(stored))

    def _write(self, plan_name: str, plan: bytes | None, text: str) -> None:
        if plan is not None:
            self._folder.mkdir(parents=True, exist_ok=True)
            _replace(self._folder / plan_name, plan)
        _replace(self._file, text.encode())
        if plan is not None:
            self._remove_plans(but=plan_name)

    def clear(self) -> None:
        self.finish()
        self._plan = None
        self._writing = self._writer.submit(self._remove)
        self.finish()

    def _remove(self) -> None:
        self._file.unlink(missing_ok=True)
        self._remove_plans(but="")

    def _remove_plans(self, but: str) -> None:
        for file in self._folder.glob("plan-*.cdr"):
            if file.name != but:
                file.unlink()

    def finish(self) -> None:
        """Waits for the last write, and raises a Halt if it failed."""
        writing, self._writing = self._writing, None
        if error := writing and writing.exception():
            self._plan = None
            raise Halt(Mow.Result.PROGRESS_FILE, f"cannot save the progress: {error}; see progress_directory")


def default_folder(node_name: str) -> Path:
    """Each driver on a machine has its own."""
    return Path(os.environ.get("ROS_HOME") or Path.home() / ".ros", "lmp_planner", node_name.strip("/"))


def _name_of(plan: bytes) -> str:
    return f"plan-{hashlib.sha256(plan).hexdigest()[:16]}.cdr"


def _replace(path: Path, content: bytes) -> None:
    """A reader finds the old content or the new, even after a power cut."""
    draft = path.with_suffix(".draft")
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
