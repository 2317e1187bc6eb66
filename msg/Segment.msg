# A line or an arc of the base, in metres and radians.

# The pose at which it begins.
float64 x
float64 y
float64 yaw

# The distance driven, negative if backwards.
float64 length

# The change of heading for each metre of length, anticlockwise. 0 for a line.
float64 curvature

bool blade
