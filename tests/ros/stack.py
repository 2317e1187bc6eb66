"""The built driver in a process of its own, with a stand-in for the controller server and the robot.

The clock is simulated, so that a test can hold it still and a busy machine changes nothing.
"""

import cmath
import itertools
import subprocess

import numpy as np
import pytest
import shapely
from builtin_interfaces.msg import Time
from frames import TFMessage, link
from harness import LATCHED, PATIENCE, PROGRAM, VOLATILE, yaw_of
from nav_msgs.msg import OccupancyGrid
from rclpy.action import ActionClient, ActionServer, CancelResponse
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool

from lmp_planner.action import Mow

FollowPath = pytest.importorskip("nav2_msgs.action", reason="nav2_msgs is not installed").FollowPath

TICK_MS = 50
STEP = 0.08  # metres in a tick
LAG = 12 * STEP  # how far behind the robot its pose may be when a goal's result overtakes tf
RADIUS = 0.2
NO_VALID_CONTROL = 106


class Stack:
    def __init__(self, client, folder, at):
        self.client, self.folder, self.driver = client, folder, None
        self.at, self.yaw, self.milliseconds = at, 0.0, 1000
        self.track = [(at, False)]
        self.obstacle = shapely.Polygon()
        self.held_at = None  # the millisecond at which the clock stops
        self.is_alive, self.has_pose, self.gives_up, self.is_stuck = True, True, False, False
        self.goal, self.way, self.outcomes, self.feedback, self.blade = None, [], {}, [], []
        node = client.node
        self.clock, self.tf = (
            node.create_publisher(Clock, "/clock", 1),
            node.create_publisher(TFMessage, "/tf", VOLATILE),
        )
        self.costmap = node.create_publisher(OccupancyGrid, "local_costmap/costmap", LATCHED)
        node.create_subscription(Bool, "blade", lambda message: self.blade.append(message.data), LATCHED)
        self.server = ActionServer(
            node,
            FollowPath,
            "follow_path",
            self.result_of,
            handle_accepted_callback=self.accept,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )
        self.timer, self.mower = node.create_timer(0.01, self.tick), None

    def start_driver(self, **parameters):
        command = [PROGRAM.with_name("nav2_driver"), "--ros-args", "-r", f"__ns:={self.client.namespace}"]
        usual = {"use_sim_time": True, "progress_directory": self.folder / "progress", "max_deviation": LAG}
        for name, value in (usual | parameters).items():
            command += ["-p", f"{name}:={value}"]
        self.driver = subprocess.Popen(command)
        return self

    def close(self):
        if self.driver:
            self.driver.kill()
            self.driver.wait(PATIENCE)
        self.timer.cancel()
        for action in filter(None, (self.server, self.mower)):
            action.destroy()

    def mow(self, start_over=False):
        """The goal's handle."""
        self.mower = self.mower or ActionClient(self.client.node, Mow, "mow")
        # Once the blade is heard, the driver and this node have found each other.
        self.blade.clear()
        self.client.until(lambda: len(self.blade) > 3 and self.mower.server_is_ready())
        receipt = self.mower.send_goal_async(
            Mow.Goal(start_over=start_over), lambda it: self.feedback.append(it.feedback)
        )
        return self.client.result(receipt)

    def result(self, handle):
        return self.client.result(handle.get_result_async()).result

    def until_mowing(self, metres=1.5):
        """Ends in the middle of a drive."""
        wanted = self.metres_cut() + metres
        self.client.until(lambda: self.blade[-1] and len(self.way) > 5 and self.metres_cut() > wanted)

    def push(self, to):
        """Moves the robot, and holds it there until the goal is cancelled. The controller notices nothing."""
        self.at, self.is_stuck = to, True
        self.track.append((to, False))

    def metres_cut(self):
        return sum(abs(b - a) for (a, _), (b, blade) in itertools.pairwise(self.track) if blade)

    def cut(self, width):
        steps = [((a.real, a.imag), (b.real, b.imag)) for (a, _), (b, on) in itertools.pairwise(self.track) if on]
        return shapely.union_all(shapely.buffer(shapely.linestrings(steps), width / 2))

    def accept(self, goal):
        if self.goal:
            self.end("abort")
        poses = goal.request.path.poses
        points = [(complex(it.pose.position.x, it.pose.position.y), yaw_of(it)) for it in poses]
        self.goal, self.way = goal, points[:1]
        for (start, yaw), (end, _) in itertools.pairwise(points):
            steps = int(abs(end - start) / STEP) + 1
            self.way += [(start + (end - start) * step / steps, yaw) for step in range(1, steps + 1)]
        # A goal that takes over from another may begin behind the robot.
        del self.way[: min(range(len(self.way[:8])), key=lambda index: abs(self.way[index][0] - self.at))]

    def end(self, how, code=0):
        goal, self.goal, self.way = self.goal, None, []
        self.outcomes[bytes(goal.goal_id.uuid)] = how, code
        goal.execute()

    def result_of(self, goal):
        how, code = self.outcomes.pop(bytes(goal.goal_id.uuid))
        getattr(goal, how)()
        return FollowPath.Result(error_code=code)

    def tick(self):
        if self.held_at is not None and self.milliseconds >= self.held_at:
            return
        self.milliseconds += TICK_MS
        if self.goal and self.is_alive:
            self.control()
        now = Time(sec=self.milliseconds // 1000, nanosec=self.milliseconds % 1000 * 10**6)
        if self.has_pose:
            # The odometry's frame is turned and moved against the map.
            seen = (self.at - 5) * cmath.rect(1, -1)
            links = [
                link("map", "odom", 5, 0, 1, now),
                link("odom", "base_link", seen.real, seen.imag, self.yaw - 1, now),
            ]
            self.tf.publish(TFMessage(transforms=links))
        self.clock.publish(Clock(clock=now))
        if self.milliseconds % 500 == 0 and self.costmap.get_subscription_count():
            self.costmap.publish(self.seen_obstacles())

    def control(self):
        self.goal.publish_feedback(FollowPath.Feedback())
        ahead = shapely.multipoints([(at.real, at.imag) for at, _ in self.way[1:4]] or np.empty((0, 2)))
        if self.goal.is_cancel_requested:
            self.is_stuck = False
            self.end("canceled")
        elif self.gives_up or (self.goal.request.controller_id != "Reverse" and self.obstacle.distance(ahead) < RADIUS):
            self.end("abort", NO_VALID_CONTROL)
        elif not self.way:
            self.end("succeed")
        elif not self.is_stuck:
            self.at, self.yaw = self.way.pop(0)
            self.track.append((self.at, bool(self.blade and self.blade[-1])))

    def seen_obstacles(self):
        x, y = np.meshgrid(np.arange(0.025, 4, 0.05), np.arange(0.025, 4, 0.05))
        grid = OccupancyGrid(data=(100 * shapely.contains_xy(self.obstacle, x, y)).ravel().tolist())
        grid.header.frame_id, grid.info.resolution, grid.info.width, grid.info.height = "map", 0.05, 80, 80
        return grid
