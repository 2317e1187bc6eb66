# A pose of the base, in metres and radians. The robot turns on the spot, the short way, to yaw, and then drives
# straight to the next waypoint: backwards, if yaw points away from it.
float64 x
float64 y
float64 yaw

# Whether the blade runs during the turn here and the drive that follows.
bool blade
