"""Starts the coverage planner."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node

SHARE = Path(get_package_share_directory("lmp_planner"))
ARGUMENTS = {
    "params_file": (str(SHARE / "config" / "planner.yaml"), "The node's parameters."),
    "field": ("", "A map file to plan for. Without one the node waits for a field on its topics."),
    "namespace": ("", "The namespace of the node and its topics."),
    "use_sim_time": ("", "true to stamp messages with the time on /clock."),
    "log_level": ("info", "debug, info, warn or error."),
}


def planner(context: LaunchContext) -> list[Node]:
    given = context.launch_configurations
    params_file = Path(given["params_file"]).expanduser()
    # launch_ros would only warn, and the node would plan for the default mower.
    if not params_file.is_file():
        raise FileNotFoundError(f"params_file {params_file} is not a file")
    # An argument that is left empty must not override the file.
    overrides = {}
    if given["field"]:
        overrides["field"] = str(Path(given["field"]).expanduser().absolute())
    if given["use_sim_time"]:
        overrides["use_sim_time"] = given["use_sim_time"]
    return [
        Node(
            package="lmp_planner",
            executable="planner_node",
            name="lmp_planner",
            namespace=given["namespace"],
            parameters=[str(params_file), overrides],
            ros_arguments=["--log-level", given["log_level"]],
            output="screen",
        )
    ]


def generate_launch_description() -> LaunchDescription:
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=planner)])
