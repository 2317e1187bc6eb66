# A recorded line between lawns. The base follows it as it is, in either direction and with the blade off.

# What warnings and errors call it. May be empty.
string name

# Where the base went, in metres. z is ignored.
geometry_msgs/Point[] points
