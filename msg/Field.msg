# A garden. An empty frame_id stands for the node's frame_id parameter.
std_msgs/Header header

# In any order. They may overlap.
Area[] areas

# Where tours begin and end, unless the start setting names another place. Empty if there is no dock.
Place[<=1] dock

# The base's recorded way from the field to the dock, in that order. It is driven as it is. May be empty.
geometry_msgs/Point[] dock_way

# Recorded lines between lawns.
Way[] ways
