# A verified tour, or the reason why there is none. Metres, radians and seconds.
# A plan with no waypoints withdraws the one before it: a robot that follows coverage_plan must stop.

# The field's frame. The stamp is also that of the path that comes with the plan.
std_msgs/Header header

# Later releases may add codes. Every code but OK means that there is no tour.
uint16 OK=0
uint16 PLANNING=1         # An input changed, and a new plan is on its way.
uint16 CANCELLED=2
uint16 BUSY=3             # The queue of requests is full. Ask again later.
uint16 NO_FIELD=4         # The request needs the node's current field, and there is none.
uint16 INVALID_FIELD=10
uint16 INVALID_MOWER=11
uint16 INVALID_SETTING=12
uint16 INVALID_START=13
uint16 INVALID_FILE=14
uint16 INVALID_RESUME=15
uint16 FRAME_MISMATCH=16
uint16 NO_ROOM=17         # The mower fits nowhere on the lawn.
uint16 TOO_LARGE=18
uint16 INTERNAL=100       # The planner failed on good input.
uint16 error_code

# What is wrong, where, and what to do.
string error_msg

# Names the waypoints: equal waypoints have equal ids.
string id

# The tour. It ends where it began, unless it resumes an earlier one.
Waypoint[] waypoints

# The same tour, cut up for a path follower such as Nav2's FollowPath.
Leg[] legs

float64 length
float64 turning

# The estimated time to drive it.
float64 duration

# No tour that cuts the same region is shorter.
float64 lower_bound

# No tour of puzzle pieces on the chosen grid is shorter, though an off-grid tour can be. Empty if unknown.
float64[<=1] grid_lower_bound

float64 cut_width

# The size of the mow areas less their keep-outs, in square metres.
float64 mow_area

Uncut[] uncut

# What the owner should know: repairs, an approach from outside, lawns left out.
string[] warnings

# What had been driven when this plan resumed an earlier one.
Waypoint[] driven_before

# With a least turn radius, the true lines and arcs, of which the waypoints are chords. Empty otherwise.
Segment[] segments

# The time that cutting the same area would take at top speed, with no turn and nothing cut twice. Empty if unknown.
float64[<=1] least_duration

# For each lawn in turn, the start that its tour was made from, such as "lanes" or "grid".
string[] layout

# The mower and the settings that it was made for, as the JSON of a plan file's made_for. Resuming uses them.
string made_for
