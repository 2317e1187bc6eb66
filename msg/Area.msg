# One outlined part of a field.

uint8 MOW=0       # Cut it.
uint8 KEEP_OUT=1  # Never touch it. It wins over every area that it overlaps.
uint8 DRIVE=2     # Drive over it with the blade off.
uint8 kind

# What warnings and errors call it. May be empty.
string name

Ring outline

# Obstacles inside the outline.
Ring[] holes

# This area's own settings, in place of the node's: lane_angle, edge_laps, pattern, margin (the metres kept from its
# outline) and mowing_order (lower numbers first).
diagnostic_msgs/KeyValue[] settings
