<?xml version="1.0"?>
<package format="2">
  <name>lmp_openmower</name>
  <version>0.1.0</version>
  <description>Lets roslaunch start lmp_planner's node for OpenMower, which pip installs.</description>
  <maintainer email="maintainers@example.org">The lmp_planner maintainers</maintainer>
  <license>Apache-2.0</license>
  <buildtool_depend>catkin</buildtool_depend>
  <exec_depend>rospy</exec_depend>
  <exec_depend>slic3r_coverage_planner</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>
</package>
