"""Mows a field in Gazebo Harmonic: the world, ros_gz_bridge, the planner and the follower."""

import atexit
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from ament_index_python.packages import get_package_prefix, get_package_share_directory
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

SHARE = Path(get_package_share_directory("lmp_planner"))
LMP = Path(get_package_prefix("lmp_planner")) / "lib" / "lmp_planner" / "lmp"
ARGUMENTS = {
    "field": (str(SHARE / "sim" / "garden.wkt"), "The map file to mow."),
    "params_file": (str(SHARE / "config" / "planner.yaml"), "The mower and the settings, under /** for both nodes."),
    "namespace": ("sim", "The namespace of the topics. It keeps cmd_vel and blade away from a real mower."),
    "gui": ("true", "false to run Gazebo without its window."),
}


def write_world(field: str, params_file: str) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="lmp-world-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    world = folder / "world.sdf"
    subprocess.run([str(LMP), "world", field, "--config", params_file, "-o", str(world)], check=True)
    return world


def mower_pose(world: Path) -> list[float]:
    x, y, *_, yaw = ElementTree.parse(world).findtext("world/model[@name='mower']/pose", "").split()
    return [float(x), float(y), float(yaw)]


def gazebo(world: Path, gui: bool) -> Action:
    source = Path(get_package_share_directory("ros_gz_sim")) / "launch" / "gz_sim.launch.py"
    # gz_sim.launch.py hands these to a shell.
    words = shlex.join(["-r", str(world)] if gui else ["-r", "-s", str(world)])
    arguments = {"gz_args": words, "on_exit_shutdown": "true"}
    return IncludeLaunchDescription(PythonLaunchDescriptionSource(str(source)), launch_arguments=arguments.items())


def bridge(namespace: str) -> Action:
    return Node(
        package="ros_gz_bridge",
        executable="parameter_bridge",
        namespace=namespace,
        arguments=[
            "/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock",
            "/model/mower/odometry@nav_msgs/msg/Odometry[gz.msgs.Odometry",
            "/model/mower/cmd_vel@geometry_msgs/msg/Twist]gz.msgs.Twist",
        ],
        remappings=[("/model/mower/odometry", "odom"), ("/model/mower/cmd_vel", "cmd_vel")],
    )


def simulation(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    field, params_file = (str(Path(given[name]).expanduser().absolute()) for name in ("field", "params_file"))
    world = write_world(field, params_file)

    def node(executable: str, name: str, **overrides: object) -> Action:
        return Node(
            package="lmp_planner",
            executable=executable,
            name=name,
            namespace=given["namespace"],
            parameters=[params_file, {"use_sim_time": True, **overrides}],
            output="screen",
        )

    return [
        gazebo(world, gui=given["gui"].lower() != "false"),
        bridge(given["namespace"]),
        node("planner_node", "lmp_planner", field=field, frame_id="map", start=mower_pose(world)),
        node("follower_node", "follower_node"),
    ]


def generate_launch_description() -> LaunchDescription:
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=simulation)])
