# Where follower_node is in a plan. Sent, latched, whenever any of it changes.

# The plan's frame, and the stamp of the latest odometry.
std_msgs/Header header

# Later releases may add states. In every state but DRIVING the follower commands a stop, with the blade off.
uint8 IDLE=0         # There has been no plan yet.
uint8 DRIVING=1
uint8 DONE=2
uint8 NO_ODOMETRY=3  # The pose is missing or stale. The follower drives on when it returns.
uint8 WITHDRAWN=4    # An empty plan arrived, or the node is shutting down.
uint8 OFF_PLAN=5     # The robot is too far from the plan's start or from its leg. It takes a new plan to go on.
uint8 REFUSED=6      # The plan cannot be driven, or no transform leads from its frame to the robot's pose.
uint8 STUCK=7        # The robot has been told to move, and has made no progress. It takes a new plan to go on.
uint8 state

# The reason for the state, in words. Empty when all is well.
string message

# The plan, and the last of its waypoints that the robot has reached, counted from 0. Resume takes both as they are.
string plan_id
uint32 reached
