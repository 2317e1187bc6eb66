# For the tests: the fields of one of OpenMower's paths.
uint8         is_outline
nav_msgs/Path path
