# OpenMower on a YardForce 500: see docs/openmower.md. Metres, radians and seconds.
# `lmp plan map.json --config openmower.yaml` shows what the mower will do, and the node takes it as `~config`.

# For both.
speed: 0.4
turn_rate: 0.79
lap_direction: anticlockwise
boundary_margin: 0.0 # The node adds these two to the request's offset.
obstacle_margin: 0.0

# For `lmp plan` alone. The node takes them from each request.
follower: openmower
outline: driven # The map was recorded by driving.
cut_width: 0.18
overlap: 0.04 # OpenMower's tool_width of 0.14 is the lanes' spacing.
edge_laps: 3
lap_order: first
parallel_lanes: true
