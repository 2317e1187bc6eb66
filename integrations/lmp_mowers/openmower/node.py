"""The ROS 1 node that takes the place of OpenMower's `slic3r_coverage_planner`."""

from __future__ import annotations

import sys
import time
import traceback
from typing import Any

import rospy
from slic3r_coverage_planner.msg import Path
from slic3r_coverage_planner.srv import PlanPath, PlanPathResponse
from visualization_msgs.msg import Marker, MarkerArray

import lmp

from ..messages import FRAME, path_message
from ..settings import Settings, owners_settings
from .paths import paths_for

SERVICE = "slic3r_coverage_planner/plan_path"
MARKERS = "slic3r_coverage_planner/path_marker_array"
LINE_WIDTH = 0.02


class Planner:
    def __init__(self, owners: Settings, is_shown: bool) -> None:
        self.owners = owners
        self.markers = rospy.Publisher(MARKERS, MarkerArray, queue_size=1, latch=True) if is_shown else None
        self.service = rospy.Service(SERVICE, PlanPath, self.answer)

    def answer(self, request: Any) -> Any:
        """A failed call ends OpenMower's whole job, but an empty list only skips the area."""
        began = time.monotonic()
        paths = []
        try:
            found = paths_for(request, self.owners, rospy.logwarn, rospy.is_shutdown)
            paths = [Path(is_outline=path.is_outline, path=path_message(path.poses)) for path in found]
            rospy.loginfo(f"Planned {len(paths)} paths in {time.monotonic() - began:.1f} s")
        except lmp.Cancelled:
            # Nothing is wrong with the area, so it must not count as done.
            raise rospy.ServiceException("the planner is shutting down") from None
        except lmp.Error as error:
            rospy.logerr(f"Skipping the area: {error}")
        except Exception:
            rospy.logerr(f"Skipping the area, for a fault in the adapter: {traceback.format_exc()}")
        if self.markers:
            self.markers.publish(markers_of(paths))
        return PlanPathResponse(paths=paths)


def markers_of(paths: list[Any]) -> Any:
    """A line for each path, in place of those of the area before."""
    markers = [Marker(id=-1, action=Marker.DELETEALL)]
    for index, path in enumerate(paths):
        line = Marker(id=index, type=Marker.LINE_STRIP, points=[pose.pose.position for pose in path.path.poses])
        line.pose.orientation.w = line.color.a = line.color.g = 1.0
        line.color.r = float(path.is_outline)
        line.scale.x = LINE_WIDTH
        markers.append(line)
    for marker in markers:
        marker.header.frame_id, marker.ns = FRAME, "lmp_planner"
    return MarkerArray(markers=markers)


def main() -> int:
    rospy.init_node("slic3r_coverage_planner")
    try:
        owners = owners_settings(rospy.get_param("~config", ""), rospy.loginfo)
    except lmp.Error as error:
        rospy.logfatal(str(error))
        return 2
    Planner(owners, rospy.get_param("~visualize_plan", True))
    rospy.loginfo(f"lmp_planner {lmp.__version__} serves {SERVICE}")
    rospy.spin()
    return 0


if __name__ == "__main__":
    sys.exit(main())
