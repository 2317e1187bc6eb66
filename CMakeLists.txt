cmake_minimum_required(VERSION 3.16)
project(lmp_planner)

set(LMP_CARGO_TARGET_DIR "${CMAKE_BINARY_DIR}/target" CACHE PATH "Where cargo builds")

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
set(message_packages diagnostic_msgs geometry_msgs nav_msgs std_msgs)
foreach(package IN LISTS message_packages)
  find_package(${package} REQUIRED)
endforeach()
include(cmake/find-cargo.cmake)

file(GLOB interfaces RELATIVE "${CMAKE_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${message_packages})
ament_export_dependencies(rosidl_default_runtime)

foreach(folder config examples launch rviz sim)
  if(EXISTS "${CMAKE_SOURCE_DIR}/${folder}")
    install(DIRECTORY ${folder} DESTINATION share/${PROJECT_NAME} USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
  endif()
endforeach()

# The driver's package stands beside it, where Python looks first.
install(PROGRAMS src/ros/nav2/nav2_driver.py DESTINATION lib/${PROJECT_NAME} RENAME nav2_driver)
install(DIRECTORY src/ros/nav2/lmp_nav2 DESTINATION lib/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

ament_package()

# r2r caches its Rust types under a hash of its environment alone. With the interfaces' own hash in that environment,
# an edited message gets new types.
set(interfaces_hash "")
foreach(interface IN LISTS interfaces)
  file(READ "${interface}" text)
  string(SHA1 interfaces_hash "${interfaces_hash}${interface}${text}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${interface}")
endforeach()
set(ros_distro "$ENV{ROS_DISTRO}")
# r2r 0.9.7 refuses the name kilted. The name only picks among API variants, of which Kilted has Jazzy's; the bindings
# come from the installed headers.
if(ros_distro STREQUAL "kilted")
  set(ros_distro jazzy)
endif()
string(REPLACE "${CMAKE_INSTALL_PREFIX}:" "" ros_prefixes "$ENV{AMENT_PREFIX_PATH}")
set(ros_libraries "$ENV{LD_LIBRARY_PATH}")
configure_file(cmake/ros-cargo.in ros-cargo @ONLY)

# r2r makes its types from installed packages, so cargo runs last, once this package's messages are in place.
configure_file(cmake/install-programs.cmake.in install-programs.cmake @ONLY)
install(SCRIPT "${CMAKE_BINARY_DIR}/install-programs.cmake")
