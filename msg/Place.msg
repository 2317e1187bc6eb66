# Where the robot's base stands, in metres.
float64 x
float64 y

# Which way it faces, in radians anticlockwise from the x axis. Empty if that is unknown or does not matter.
float64[<=1] yaw
