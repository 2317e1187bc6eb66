"""Starts the planner, Nav2's controller server with its costmap, and nav2_driver. The robot waits for a goal on mow."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node, SetParameter

CONFIG = Path(get_package_share_directory("lmp_planner")) / "config" / "nav2"
ARGUMENTS = {
    "params_file": (str(CONFIG / "disc.yaml"), "The mower, for the planner, the costmap and the driver."),
    "controller_file": (str(CONFIG / "controller.yaml"), "The controller server and its costmap. params_file wins."),
    "field": ("", "A map file to plan for. Without one the planner waits for a field on its topics."),
    "namespace": ("", "The namespace of the nodes and their topics."),
    "scan": ("scan", "The topic of the LaserScan in which the costmap sees obstacles."),
    "use_sim_time": ("false", "true to go by the time on /clock."),
}


def existing(context: LaunchContext, argument: str) -> str:
    path = Path(context.launch_configurations[argument]).expanduser().absolute()
    # launch_ros would only warn, and the nodes would take the default body.
    if not path.is_file():
        raise FileNotFoundError(f"{argument} {path} is not a file")
    return str(path)


def stack(context: LaunchContext) -> list[Node | SetParameter]:
    given = context.launch_configurations
    files = [existing(context, "controller_file"), existing(context, "params_file")]
    field = {"field": existing(context, "field")} if given["field"] else {}
    scan = given["scan"] if given["scan"].startswith("/") else str(Path("/", given["namespace"], given["scan"]))
    shared = {"namespace": given["namespace"], "output": "screen"}
    return [
        SetParameter("use_sim_time", given["use_sim_time"].lower() == "true"),
        Node(package="lmp_planner", executable="planner_node", parameters=[*files, field], **shared),
        Node(package="lmp_planner", executable="nav2_driver", parameters=files, **shared),
        # With no name, since that would be given to the costmap's node too. The costmap has a namespace of its own.
        Node(
            package="nav2_controller",
            executable="controller_server",
            parameters=files,
            remappings=[("scan", scan)],
            **shared,
        ),
        Node(
            package="nav2_lifecycle_manager",
            executable="lifecycle_manager",
            name="lifecycle_manager_mowing",
            parameters=[{"autostart": True, "node_names": ["controller_server"]}],
            **shared,
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=stack)])
