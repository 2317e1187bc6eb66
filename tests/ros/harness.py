"""The built planner node in a process of its own, and an rclpy client beside it."""

import itertools
import math
import os
import signal
import subprocess
import time
from pathlib import Path

import rclpy
import shapely
from ament_index_python.packages import get_package_prefix
from diagnostic_msgs.msg import KeyValue
from geometry_msgs.msg import Point, Point32, Polygon, PolygonStamped
from nav_msgs.msg import Path as PathMessage
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter, parameter_value_to_python
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Header

from lmp_planner.action import ComputeCoverage
from lmp_planner.msg import Area, Field, Plan, Ring
from lmp_planner.srv import PlanCoverage

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(get_package_prefix("lmp_planner"), "lib", "lmp_planner", "planner_node")
LATCHED = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
VOLATILE = QoSProfile(depth=10)
# With the default depth of 10, a client that is not spinning loses answers.
DEEP = QoSProfile(depth=100)
# Seconds after which something that should have happened never will, even on a busy machine.
PATIENCE = 60.0
NAMESPACES = (f"/test_{os.getpid()}_{number}" for number in itertools.count())


def rectangle(width=2.0, height=1.5, x=0.0, y=0.0):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def ring(points):
    return Ring(points=[Point(x=float(x), y=float(y)) for x, y in points])


def key_values(settings):
    return [KeyValue(key=key, value=str(value)) for key, value in settings.items()]


def area(points, kind=Area.MOW, holes=(), name="", **settings):
    return Area(kind=kind, name=name, outline=ring(points), holes=list(map(ring, holes)), settings=key_values(settings))


def field(*areas, frame="map", dock=None):
    return Field(header=Header(frame_id=frame), areas=list(areas), dock=[dock] if dock else [])


def lawn(width=2.0, height=1.5, frame="map"):
    return field(area(rectangle(width, height)), frame=frame)


def polygon(points):
    return Polygon(points=[Point32(x=float(x), y=float(y)) for x, y in points])


def stamped(points, frame="map"):
    return PolygonStamped(header=Header(frame_id=frame), polygon=polygon(points))


def slow_request(kind=PlanCoverage.Request, **more):
    """A request that keeps the planner busy for far longer than any test waits."""
    holes = [rectangle(0.7, 0.5, x, y + 0.1 * x) for x in (2, 5, 8) for y in (2, 5)]
    garden = field(area([(0, 0), (11, 0.4), (12, 9), (-1, 8)], holes=holes))
    return kind(field=garden, settings=key_values({"method": "turn", "time_limit": 600}), **more)


def line_of(path):
    return shapely.LineString([(pose.pose.position.x, pose.pose.position.y) for pose in path.poses])


def cut_by(waypoints, cut_width=0.2):
    drives = [shapely.LineString([(a.x, a.y), (b.x, b.y)]) for a, b in itertools.pairwise(waypoints) if a.blade]
    return shapely.union_all(shapely.buffer(drives, cut_width / 2 + 1e-4, quad_segs=32))


def yaw_of(pose):
    return 2 * math.atan2(pose.pose.orientation.z, pose.pose.orientation.w)


def assert_sound(path, ground, radius=0.2, cut_width=0.2):
    """The path is closed, keeps a disc on the ground, and cuts all that the disc can comfortably reach."""
    line = line_of(path)
    assert math.dist(line.coords[0], line.coords[-1]) < 1e-6
    assert ground.contains(line)
    assert line.distance(ground.boundary) > radius - 1e-4
    reachable = ground.buffer(-radius - 0.06 * cut_width).buffer(cut_width / 2)
    assert reachable.difference(line.buffer(cut_width / 2 + 1e-3)).area < 1e-6


class Client:
    """An rclpy node that spins only while a test waits."""

    def __init__(self, namespace):
        self.namespace = namespace
        self.node = rclpy.create_node(
            "client", namespace=namespace, start_parameter_services=False, enable_rosout=False
        )
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.services, self.publishers, self.actions = {}, {}, {}

    def close(self):
        for action in self.actions.values():
            action.destroy()
        self.executor.shutdown()
        self.node.destroy_node()

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not (value := condition()):
            assert time.monotonic() < deadline, "it did not happen"
            self.executor.spin_once(timeout_sec=0.02)
        return value

    def rest(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end)

    def result(self, future):
        self.until(future.done)
        return future.result()

    def listen(self, kind, topic, qos=LATCHED):
        heard = []
        subscription = self.node.create_subscription(kind, topic, heard.append, qos)
        self.until(subscription.get_publisher_count)
        return heard

    def publish(self, topic, message, qos=VOLATILE):
        if topic not in self.publishers:
            self.publishers[topic] = self.node.create_publisher(type(message), topic, qos)
            if qos is VOLATILE:
                self.until(self.publishers[topic].get_subscription_count)
                # The node may learn of the publisher a little later than the publisher of the node.
                self.rest(0.3)
        self.publishers[topic].publish(message)

    def send(self, kind, name, request):
        if name not in self.services:
            self.services[name] = self.node.create_client(kind, name, qos_profile=DEEP)
            self.until(self.services[name].service_is_ready)
        return self.services[name].call_async(request)

    def call(self, kind, name, request):
        return self.result(self.send(kind, name, request))

    def plan(self, field=None, resume=None, use_current_field=False, publish=False, **settings):
        request = PlanCoverage.Request(field=field or Field(), use_current_field=use_current_field, publish=publish)
        request.settings, request.resume = key_values(settings), [resume] if resume else []
        return self.call(PlanCoverage, "plan_coverage", request)

    def send_goal(self, goal, feedback=None, name="compute_coverage"):
        if name not in self.actions:
            self.actions[name] = ActionClient(
                self.node,
                ComputeCoverage,
                name,
                goal_service_qos_profile=DEEP,
                result_service_qos_profile=DEEP,
                feedback_sub_qos_profile=DEEP,
            )
            self.until(self.actions[name].server_is_ready)
        callback = None if feedback is None else lambda message: feedback.append(message.feedback)
        return self.actions[name].send_goal_async(goal, callback)

    def set(self, name, value):
        request = SetParameters.Request(parameters=[Parameter(name, value=value).to_parameter_msg()])
        return self.call(SetParameters, "lmp_planner/set_parameters", request).results[0]

    def get(self, name):
        answer = self.call(GetParameters, "lmp_planner/get_parameters", GetParameters.Request(names=[name]))
        return parameter_value_to_python(answer.values[0])


class Planner(Client):
    """A client with a planner node of its own."""

    def __init__(self, log):
        super().__init__(next(NAMESPACES))
        self.log_file, self.process = log, None

    def launch(self, *arguments, **parameters):
        command = [PROGRAM, "--ros-args", "-r", f"__ns:={self.namespace}", *arguments]
        for name, value in {"time_limit": 0.2, **parameters}.items():
            command += ["-p", f"{name}:={value}"]
        self.run(command)

    def run(self, command):
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=subprocess.STDOUT)

    def start(self, *arguments, **parameters):
        self.launch(*arguments, **parameters)
        self.plans = self.listen(Plan, "coverage_plan")
        self.paths = self.listen(PathMessage, "coverage_path")
        return self

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()

    @property
    def log(self):
        return self.log_file.read_text()

    def next_plan(self):
        """The next message on coverage_plan that says more than PLANNING."""
        while True:
            self.until(lambda: self.plans)
            if (plan := self.plans.pop(0)).error_code != Plan.PLANNING:
                return plan

    def path_of(self, plan):
        assert plan.error_code == Plan.OK, plan.error_msg
        return self.until(lambda: [path for path in self.paths if path.poses and path.header == plan.header])[-1]

    def resident_megabytes(self):
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6
