# A stretch of a plan that a path follower can take in one go: open, with no sharp turn, never beside itself.
# Each leg begins where the one before it ends. Indices count from 0 and include both ends.

# Into the plan's waypoints.
uint32 first_waypoint
uint32 last_waypoint

# Into the poses of the path that comes with the plan.
uint32 first_pose
uint32 last_pose

# True to cut, false for transit with the blade off.
bool cutting

# True if the robot drives it backwards.
bool reverse

# Metres.
float64 length
