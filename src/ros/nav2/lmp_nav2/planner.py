"""What the driver hears from the planner node, and what it asks of it."""

import copy
from collections.abc import Callable

from diagnostic_msgs.msg import KeyValue
from geometry_msgs.msg import Point
from rclpy.qos import DurabilityPolicy, QoSProfile

from lmp_planner.action import Mow
from lmp_planner.msg import Area, Place, Plan, Resume, Ring, Waypoint
from lmp_planner.srv import PlanCoverage

from .moves import flaw, pose_of
from .outcomes import Halt
from .plane import Pose
from .record import Progress
from .robot import DISCOVERY, Robot

# The driver makes its own dense poses, and rclpy is slow to receive the planner's.
SPARSE = {"pose_spacing": "1000"}


class Planner:
    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self._published: Plan | None = None
        self._watched: str | None = None
        self._withdrawal = ""
        # Deep enough that a withdrawal is heard even if the same plan follows at once.
        qos = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        robot.node.create_subscription(Plan, "coverage_plan", self._hear, qos)
        self._client = robot.node.create_client(PlanCoverage, "plan_coverage")

    def _hear(self, plan: Plan) -> None:
        self._published = plan
        if self._watched is not None and (plan.id != self._watched or not plan.waypoints) and not self._withdrawal:
            self._withdrawal = "replaced" if plan.waypoints else f"withdrawn ({plan.error_msg or 'no reason given'})"

    def watch(self, check: Callable[[], None]) -> Plan:
        """The published plan, once it is made. From then on `require_unchanged` holds the planner to it."""
        self._watched, self._withdrawal = None, ""
        self._wait(lambda: self._published, DISCOVERY, check)
        if self._published is not None:
            timeout = self._robot.parameters.planner_timeout
            self._wait(lambda: self._published and self._published.error_code != Plan.PLANNING, timeout, check)
        plan = self._published
        if plan is None or not plan.waypoints:
            why = "is the planner running, with a field?" if plan is None else plan.error_msg
            raise Halt(Mow.Result.NO_PLAN, f"there is no plan on coverage_plan: {why}")
        self._watched = plan.id
        return _drivable(plan)

    def require_unchanged(self) -> None:
        if self._withdrawal:
            raise Halt(Mow.Result.WITHDRAWN, f"the plan was {self._withdrawal}")

    def rest_of(self, progress: Progress, pose: Pose, check: Callable[[], None]) -> Plan:
        """What the run has left, from `pose` and clear of its keep-outs."""
        plan, reached = _marked(progress)
        return self._ask(Resume(plan=[plan], reached=reached), pose, progress, {}, check)

    def way_to_start(self, progress: Progress, pose: Pose, check: Callable[[], None]) -> Plan:
        """A checked way from `pose` to the plan's start. It is the way home of a run that has cut everything."""
        plan = progress.plan
        start, settings = plan.waypoints[0], {"open": "false"}
        if abs(pose_of(start).at - pose_of(plan.waypoints[-1]).at) > 1e-6:
            settings["start"] = f"{start.x!r},{start.y!r},{start.yaw!r}"
        return self._ask(Resume(plan=[plan], reached=len(plan.waypoints) - 1), pose, progress, settings, check)

    def _ask(
        self, resume: Resume, pose: Pose, progress: Progress, settings: dict[str, str], check: Callable[[], None]
    ) -> Plan:
        """The answer is not published, so what blocked this run does not become a part of the field."""
        frame = progress.plan.header.frame_id
        resume.pose, resume.frame_id = [Place(x=pose.at.real, y=pose.at.imag, yaw=[pose.yaw])], frame
        request = PlanCoverage.Request(use_current_field=True, resume=[resume])
        request.field.header.frame_id, request.field.areas = frame, areas_of(progress.keep_outs)
        request.settings = [KeyValue(key=key, value=value) for key, value in (SPARSE | settings).items()]
        if not self._wait(self._client.service_is_ready, DISCOVERY, check):
            raise Halt(Mow.Result.PLANNER_FAILED, "nobody serves plan_coverage; is the planner running?")
        answer, timeout = self._client.call_async(request), self._robot.parameters.planner_timeout
        try:
            self._wait(lambda: answer.done() or not self._client.service_is_ready(), timeout, check)
        finally:
            self._client.remove_pending_request(answer)
        if not answer.done():
            raise Halt(Mow.Result.PLANNER_FAILED, f"the planner has ended, or has not answered in {timeout} s")
        if (plan := answer.result().plan).error_code != Plan.OK:
            raise Halt(Mow.Result.PLANNER_FAILED, f"the planner finds no way on: {plan.error_msg}")
        if plan.header.frame_id.lstrip("/") != frame.lstrip("/"):
            why = f"the run is in frame '{frame}', but the field is now in '{plan.header.frame_id}'"
            raise Halt(Mow.Result.PLANNER_FAILED, f"{why}; mow with start_over")
        for warning in plan.warnings:
            self._robot.log.warning(warning)
        return _drivable(plan)

    def _wait(self, happened: Callable[[], object], seconds: float, check: Callable[[], None]) -> bool:
        def has_happened() -> object:
            check()
            return happened()

        return self._robot.wait(has_happened, seconds)


def areas_of(keep_outs: list[list[complex]]) -> list[Area]:
    rings = (Ring(points=[Point(x=point.real, y=point.imag) for point in outline]) for outline in keep_outs)
    return [Area(kind=Area.KEEP_OUT, name=f"blockage {count}", outline=ring) for count, ring in enumerate(rings, 1)]


def _drivable(plan: Plan) -> Plan:
    if why := flaw(plan):
        raise Halt(Mow.Result.NO_PLAN, f"plan {plan.id} cannot be driven: {why}")
    return plan


def _marked(progress: Progress) -> tuple[Plan, int]:
    """The plan with a waypoint where the cutting ended, and that waypoint's index.

    The planner takes the leg after `reached` as cut up to where the robot stands. But the robot has rolled on with the
    blade off, to the leg's end if the driver was killed. So the waypoint is doubled, which leaves that leg no length.
    """
    plan, reached = copy.copy(progress.plan), progress.reached
    last, following = plan.waypoints[reached], plan.waypoints[min(reached + 1, len(plan.waypoints) - 1)]
    way = pose_of(following).at - pose_of(last).at
    end = pose_of(last).at + (way * min(progress.along / abs(way), 1) if way else 0)
    mark = Waypoint(x=end.real, y=end.imag, yaw=last.yaw, blade=last.blade)
    marks = [mark, mark] if progress.along else [mark]
    plan.waypoints = [*plan.waypoints[: reached + 1], *marks, *plan.waypoints[reached + 1 :]]
    plan.legs, plan.uncut, plan.segments = [], [], []
    return plan, reached + len(marks) - 1
