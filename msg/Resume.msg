# An interrupted run. Give exactly one of plan_id, plan and track.

# The id of a plan that the node published last or has in its plan_directory.
string plan_id

# A whole plan, as the node gave it.
Plan[<=1] plan

# With plan_id or plan: the last waypoint that the robot reached, counted from 0.
uint32 reached

# What was driven, joined by straight lines. Each point's blade state holds up to the next one.
Waypoint[] track

# Where the robot is now. Default: at the waypoint reached, or at the track's end.
Place[<=1] pose

# The frame of track and pose. Empty for the field's.
string frame_id
