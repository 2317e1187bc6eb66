"""One goal of the Mow action: to the start, along the plan, and round whatever gets in the way."""

import math
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from lmp_planner.action import Mow
from lmp_planner.msg import Plan

from . import blockage
from .controller import Controller
from .moves import Kind, Move, distances, moves, pose_of
from .outcomes import Blocked, Halt, Interrupted, Paused
from .plane import Pose, wrap
from .planner import Planner
from .record import Progress, Record
from .robot import DISCOVERY, TICK, Robot

REPORT_PERIOD = 0.5  # seconds between two feedbacks, and two saves
ALIGNED = 0.06  # radians: a smaller turn is left to the steering
OVERRUN = 0.02  # metres past a goal at which the controller has missed it, and would turn round for it
# The robot stands if it has moved less than this many metres and radians in this many seconds.
STILL_DISTANCE, STILL_ANGLE, STILL_TIME = 0.02, 0.03, 0.4
# Seconds. A controller goes on to the end of the leg that a killed driver gave it.
LONGEST_ROLL = 120.0
TRAIL_STEP = 0.05  # metres
TRAIL_BEND = 0.5  # radians: the robot backs up only as far as it came facing nearly this way


@dataclass
class Client:
    """Whoever sent the goal."""

    require_wanted: Callable[[], None]  # raises a Halt after a cancel or a signal
    is_paused: Callable[[], bool]
    report: Callable[[Mow.Feedback], None]


class Run:
    def __init__(self, robot: Robot, controller: Controller, planner: Planner, record: Record, client: Client) -> None:
        self._robot, self._controller, self._planner = robot, controller, planner
        self._record, self._client = record, client
        self.progress = Progress(Plan())
        self.replans = 0
        self._distances = [0.0]
        self._state = Mow.Feedback.PLANNING
        self._is_begun = False  # until it is, the robot is led to the plan's start
        self._kind = Kind.FORWARD  # of the latest move
        self._trail: deque[Pose] = deque(maxlen=math.ceil(robot.parameters.retreat_distance / TRAIL_STEP) + 1)
        self._last_report = -math.inf

    def mow(self, start_over: bool) -> None:
        """Returns when all is mown, or raises a Halt. Either way the blade is off and the controller has no goal."""
        plan = self._planner.watch(self._client.require_wanted)
        earlier = None if start_over else self._record.load()
        self._adopt(earlier or Progress(plan))
        self._is_begun = earlier is not None
        self._await_stack()
        if start_over:
            self._record.clear()
        try:
            while not self._attempt():
                pass
        except BaseException:
            if self._is_begun:
                with suppress(Halt):
                    self._record.save(self.progress)
                    self._record.finish()
            raise
        self._report(at_once=True)
        self._record.clear()

    def _await_stack(self) -> None:
        if not self._wait(self._controller.is_ready, DISCOVERY):
            raise Halt(Mow.Result.NO_CONTROLLER, "nobody serves follow_path; is the controller server running?")
        self._wait(lambda: self._robot.has_pose(self._frame), DISCOVERY)

    def _attempt(self) -> bool:
        """Drives what is left, and says whether it got to the end."""
        try:
            try:
                self._take_up()
                self._drive(self.progress.plan, Mow.Feedback.MOWING)
            finally:
                self._controller.stop()
        except Paused:
            self._enter(Mow.Feedback.PAUSED)
            self._wait(lambda: not self._client.is_paused(), math.inf)
            return False
        except Interrupted as cause:
            self._recover(cause)
            return False
        return True

    def _take_up(self) -> None:
        """Leaves the robot at the start of the plan in `progress`, with that saved."""
        self._enter(Mow.Feedback.PLANNING)
        pose, progress = self._standing_pose(), self.progress
        self._require_go()
        if self._is_begun or progress.keep_outs:
            rest = self._planner.rest_of(progress, pose, self._require_go)
            self._adopt(Progress(rest, 0, 0.0, self._driven(), progress.keep_outs))
        elif abs(pose.at - pose_of(progress.plan.waypoints[0]).at) > self._robot.parameters.start_tolerance:
            self._drive(self._planner.way_to_start(progress, pose, self._require_go), Mow.Feedback.APPROACHING)
        self._record.save(self.progress)
        self._wait(lambda: not self._record.is_busy(), math.inf)
        self._record.finish()
        self._is_begun = True

    def _recover(self, cause: Interrupted) -> None:
        most = self._robot.parameters.max_replans
        where = f"after waypoint {self.progress.reached} of plan {self.progress.plan.id}"
        if self.replans >= most:
            raise Halt(Mow.Result.BLOCKED, f"stopped {where}, with all {most} of max_replans used: {cause}")
        self.replans += 1
        self._robot.log.warning(f"stopped {where}: {cause}. Planning the rest ({self.replans} of {most})")
        self._enter(Mow.Feedback.PLANNING)
        if isinstance(cause, Blocked):
            self._standing_pose()
            if outline := blockage.keep_out(self._robot, self.progress.plan, self._kind):
                self.progress.keep_outs.append(outline)
            self._retreat()

    def _retreat(self) -> None:
        """Backs up the way that the robot came, so that it has room to turn. It is no failure if it cannot."""
        way = [self._robot.pose(self._frame)]
        while self._trail and abs(wrap(self._trail[-1].yaw - way[0].yaw)) < TRAIL_BEND:
            if way[-1].see((earlier := self._trail.pop()).at).real < -TRAIL_STEP / 2:
                way.append(earlier)
        if len(way) > 1 and self._kind is not Kind.REVERSE:
            self._enter(Mow.Feedback.RETREATING)
            try:
                with suppress(Interrupted, Paused):
                    self._make(Move(Kind.REVERSE, False, 0, way))
            finally:
                self._controller.stop()

    def _drive(self, plan: Plan, state: int) -> None:
        self._enter(state)
        for move in moves(plan, self._robot.parameters.sharpest_bend):
            self._make(move)

    def _make(self, move: Move) -> None:
        self._require_go()
        self._kind, pose = move.kind, self._robot.pose(self._frame)
        self._note(move.first, 0.0)
        if move.kind is Kind.TURN:
            if abs(wrap(move.corners[0].yaw - pose.yaw)) < ALIGNED:
                return
            # Where the robot stands, so that the controller has nothing to do but turn.
            poses = [Pose(pose.at, move.corners[0].yaw)]
        else:
            poses = move.dense(self._robot.parameters.goal_extension)
        blade = move.blade and self._state == Mow.Feedback.MOWING
        self._controller.follow(move.kind, self._frame, poses, blade, self._watch_over(move))
        if not move.onward:
            self._controller.cancel()
        self._note(move.first + len(move.corners) - 1, 0.0)

    def _watch_over(self, move: Move) -> Callable[[], bool]:
        """What is done while the controller drives. It says whether the robot is past the move's end."""
        parameters, side, last_look = self._robot.parameters, 0, -math.inf
        beyond = 0.0 if move.onward else parameters.goal_extension + OVERRUN

        def has_overrun() -> bool:
            nonlocal side, last_look
            self._require_go()
            if time.monotonic() - last_look < TICK:
                return False
            last_look, pose = time.monotonic(), self._robot.pose(self._frame)
            along, off = 0.0, abs(pose.at - move.corners[0].at)
            if move.kind is not Kind.TURN:
                side, along, off = move.locate(pose.at, side)
            if off > parameters.max_deviation:
                raise Interrupted(f"the robot is {off:.2f} m off the plan, past max_deviation")
            self._note(move.first + side, max(along, 0.0))
            self._report()
            if move.kind is Kind.TURN:
                return False
            if move.kind is not Kind.REVERSE and (not self._trail or abs(pose.at - self._trail[-1].at) > TRAIL_STEP):
                self._trail.append(pose)
            return along > abs(move.corners[side + 1].at - move.corners[side].at) + beyond

        return has_overrun

    def _note(self, reached: int, along: float) -> None:
        if self._state == Mow.Feedback.MOWING:
            self.progress.reached, self.progress.along = reached, along

    def _standing_pose(self) -> Pose:
        deadline = self._robot.now() + LONGEST_ROLL
        while self._robot.now() < deadline:
            before = self._robot.pose(self._frame)
            self._rest(STILL_TIME)
            pose = self._robot.pose(self._frame)
            if abs(pose.at - before.at) < STILL_DISTANCE and abs(wrap(pose.yaw - before.yaw)) < STILL_ANGLE:
                return pose
        raise Halt(Mow.Result.NO_POSE, "the robot's pose does not come to rest; is something else driving it?")

    def _rest(self, seconds: float) -> None:
        end = self._robot.now() + seconds
        self._wait(lambda: self._robot.now() >= end, math.inf)

    def _require_wanted(self) -> None:
        self._client.require_wanted()
        self._planner.require_unchanged()

    def _require_go(self) -> None:
        self._require_wanted()
        if self._client.is_paused():
            raise Paused

    def _wait(self, happened: Callable[[], object], seconds: float) -> bool:
        def has_happened() -> object:
            self._require_wanted()
            self._report()
            return happened()

        return self._robot.wait(has_happened, seconds)

    @property
    def _frame(self) -> str:
        return str(self.progress.plan.header.frame_id)

    def _adopt(self, progress: Progress) -> None:
        self.progress, self._distances = progress, distances(progress.plan)

    def _driven(self) -> float:
        """The metres of the whole run so far."""
        progress = self.progress
        return progress.driven_before + min(self._distances[progress.reached] + progress.along, self._distances[-1])

    def _enter(self, state: int) -> None:
        self._state = state
        self._report(at_once=True)

    def _report(self, at_once: bool = False) -> None:
        """Tells the client and the record, if it is time to."""
        if not at_once and time.monotonic() - self._last_report < REPORT_PERIOD:
            return
        self._last_report, progress = time.monotonic(), self.progress
        whole = progress.driven_before + self._distances[-1]
        feedback = Mow.Feedback(state=self._state, plan_id=progress.plan.id, reached=progress.reached)
        feedback.distance_left, feedback.progress = whole - self._driven(), self._driven() / whole if whole else 1.0
        feedback.replans = self.replans
        self._client.report(feedback)
        if self._is_begun and not self._record.is_busy():
            self._record.save(progress)
