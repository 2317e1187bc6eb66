cmake_minimum_required(VERSION 3.16)
project(lmp_planner)

set(LMP_CARGO_TARGET_DIR "${CMAKE_BINARY_DIR}/target" CACHE PATH "Where cargo builds")

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
set(message_packages diagnostic_msgs geometry_msgs nav_msgs std_msgs)
foreach(package IN LISTS message_packages)
  find_package(${package} REQUIRED)
endforeach()
find_program(CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
execute_process(COMMAND "${CARGO}" --version OUTPUT_VARIABLE cargo_version)
file(STRINGS Cargo.toml rust_version REGEX "^rust-version")
string(REGEX MATCH "[0-9.]+" cargo_version "${cargo_version}")
string(REGEX MATCH "[0-9.]+" rust_version "${rust_version}")
if("${cargo_version}" VERSION_LESS "${rust_version}")
  message(FATAL_ERROR "Rust ${rust_version} or later is needed, but cargo is '${cargo_version}'. Install it with rustup.")
endif()

file(GLOB interfaces RELATIVE "${CMAKE_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${message_packages})
ament_export_dependencies(rosidl_default_runtime)

foreach(folder config examples launch rviz sim)
  if(EXISTS "${CMAKE_SOURCE_DIR}/${folder}")
    install(DIRECTORY ${folder} DESTINATION share/${PROJECT_NAME} USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
  endif()
endforeach()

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
string(REPLACE "${CMAKE_INSTALL_PREFIX}:" "" ros_prefixes "$ENV{AMENT_PREFIX_PATH}")
set(ros_libraries "$ENV{LD_LIBRARY_PATH}")
configure_file(cmake/ros-cargo.in ros-cargo @ONLY)

# r2r makes its types from installed packages, so cargo runs last, once this package's messages are in place.
configure_file(cmake/install-programs.cmake.in install-programs.cmake @ONLY)
install(SCRIPT "${CMAKE_BINARY_DIR}/install-programs.cmake")
