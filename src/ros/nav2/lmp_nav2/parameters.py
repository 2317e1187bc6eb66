"""The driver's parameters, which are read at start-up."""

import math
from dataclasses import dataclass, fields

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

MAY_BE_ZERO = {"max_replans", "retreat_distance", "goal_extension"}


@dataclass(frozen=True)
class Parameters:
    """Metres, radians and seconds. docs/nav2.md says what each means."""

    robot_base_frame: str = "base_link"
    progress_directory: str = ""
    enable_stamped_cmd_vel: bool = False
    max_replans: int = 10
    start_tolerance: float = 0.05
    max_deviation: float = 0.15
    sharpest_bend: float = 0.3
    goal_extension: float = 0.02
    retreat_distance: float = 0.4
    controller_timeout: float = 0.25
    transform_timeout: float = 1.0
    planner_timeout: float = 300.0


def declare(node: Node) -> Parameters:
    """Raises a ValueError that names a bad parameter."""
    values = {}
    for field in fields(Parameters):
        descriptor = ParameterDescriptor(read_only=True, dynamic_typing=True)
        value = node.declare_parameter(field.name, field.default, descriptor).value
        kind = type(field.default)
        if type(value) is not kind and (type(value), kind) != (int, float):
            raise ValueError(f"{field.name} is {value!r}, but it must be of type {kind.__name__}")
        may_be_zero = field.name in MAY_BE_ZERO
        if kind in (int, float) and not (0 < value < math.inf or (value == 0 and may_be_zero)):
            raise ValueError(f"{field.name} is {value}, but it must be {'at least' if may_be_zero else 'above'} 0")
        values[field.name] = value
    return Parameters(**values)
