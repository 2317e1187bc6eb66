# A skid-steered mower under ArduPilot Rover with RTK: see docs/ardupilot.md. Metres, radians and seconds.
#   lmp plan fence.plan --config ardupilot.yaml -o lawn.plan

# The mower. These are examples. Measure yours: a plan is safe only for the body that is described here.
cut_width: 0.5
robot_radius: 0.5 # From the middle of the driven axle to the farthest corner.
speed: 0.8 # As WP_SPEED. The mission does not set it.
turn_rate: 1.0
tracking_error: 0.1 # At least WP_RADIUS, and what the mower strays by.

# The mowing
outline: edge # The fence is where the grass ends.
edge_laps: 2
lap_order: first

# The blade: a relay, or a servo output with its pulses. With neither, the mission leaves the blade alone.
blade_relay: auto # 0 is the relay of RELAY1_PIN.
blade_servo: auto # 9 is the output of SERVO9_FUNCTION.
blade_pwm: auto # Such as [2000, 1000]: running, stopped.
blade_delay: 3.0

# The board
mission_items: 650
fence_points: 70
