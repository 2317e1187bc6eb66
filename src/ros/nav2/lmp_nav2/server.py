"""The `mow` action and the `pause` service, and the process's life."""

import signal
import sys
import traceback
from pathlib import Path
from types import FrameType

import rclpy
from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future
from std_srvs.srv import SetBool

from lmp_planner.action import Mow

from .controller import Controller
from .outcomes import Halt
from .planner import Planner, areas_of
from .record import Record, default_folder
from .robot import Robot
from .run import Client, Run

# Every signal that can be caught, would end or suspend the process, and does not come from a fault of its own.
ENDING = "INT TERM HUP QUIT TSTP TTIN TTOU USR1 USR2 ALRM VTALRM PROF XCPU IO PWR"
FAREWELL = 0.3  # seconds for the last messages to leave


class Server:
    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self._controller, self._planner = Controller(robot), Planner(robot)
        folder = robot.parameters.progress_directory
        self._record = Record(
            Path(folder).expanduser() if folder else default_folder(robot.node.get_fully_qualified_name())
        )
        self._goal: ServerGoalHandle | None = None
        self._results: dict[bytes, Future] = {}
        self._is_paused = False
        self._signal = ""
        for name in ENDING.split():
            signal.signal(getattr(signal, f"SIG{name}"), self._hear_signal)
        robot.node.create_service(SetBool, "pause", self._pause)
        self._action = ActionServer(
            robot.node,
            Mow,
            "mow",
            self._result,
            handle_accepted_callback=self._accept,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    def serve(self) -> None:
        self._robot.log.info("ready")
        while not self._signal:
            self._robot.spin()
            if self._goal:
                self._end(self._goal, self._mow(self._goal))
                self._goal = None
        self._robot.wait(lambda: False, FAREWELL)

    def _hear_signal(self, number: int, _frame: FrameType | None) -> None:
        self._signal = signal.Signals(number).name

    def _pause(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self._is_paused = request.data
        response.success, response.message = True, "paused" if request.data else "not paused"
        return response

    def _accept(self, goal: ServerGoalHandle) -> None:
        """Every goal is accepted, since a rejection cannot say why."""
        self._results[bytes(goal.goal_id.uuid)] = Future(executor=self._robot.node.executor)
        goal.execute()
        if self._goal:
            self._end(goal, Mow.Result(error_code=Mow.Result.BUSY, error_msg="another goal is under way; cancel it"))
        else:
            self._goal = goal

    async def _result(self, goal: ServerGoalHandle) -> Mow.Result:
        key = bytes(goal.goal_id.uuid)
        result = await self._results[key]
        del self._results[key]
        return result

    def _mow(self, goal: ServerGoalHandle) -> Mow.Result:
        def require_wanted() -> None:
            if self._signal or goal.is_cancel_requested:
                why = f"the driver got {self._signal}" if self._signal else "the goal was cancelled"
                raise Halt(Mow.Result.CANCELLED, why)

        client = Client(require_wanted, lambda: self._is_paused, goal.publish_feedback)
        run, result = Run(self._robot, self._controller, self._planner, self._record, client), Mow.Result()
        try:
            run.mow(goal.request.start_over)
            self._robot.log.info("the lawn is mown")
        except Halt as halt:
            result.error_code, result.error_msg = halt.code, str(halt)
            self._robot.log.warning(f"stopped: {halt}")
        except Exception as error:
            result.error_code, result.error_msg = Mow.Result.INTERNAL, f"the driver failed: {error!r}"
            self._robot.log.error(traceback.format_exc())
        result.replans, result.keep_outs = run.replans, areas_of(run.progress.keep_outs)
        return result

    def _end(self, goal: ServerGoalHandle, result: Mow.Result) -> None:
        if result.error_code == Mow.Result.OK:
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
        self._results[bytes(goal.goal_id.uuid)].set_result(result)


def main() -> int:
    try:
        # A signal must leave ROS running, or the robot could not be told to stop.
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        robot = Robot()
    except (ValueError, RuntimeError) as error:
        print(f"nav2_driver cannot start: {error}", file=sys.stderr)
        return 1
    Server(robot).serve()
    return 0
