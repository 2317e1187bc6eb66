# MowgliNext on a YardForce 500: see docs/mowglinext.md. Metres, radians and seconds.
# `lmp plan map.geojson --config mowglinext.yaml` shows what the mower will do, and the node takes it as `config`.

# For both.
speed: 0.2
turn_rate: 0.8
boundary_margin: 0.0 # The node adds these two to the stack's own.
obstacle_margin: 0.0

# For `lmp plan` alone. The node takes them from the stack's parameters.
follower: mowglinext
outline: driven # The map was recorded by driving.
cut_width: 0.18
overlap: 0.02 # The stack's operation_width of 0.16 is the lanes' spacing.
edge_laps: 2
lap_order: first
parallel_lanes: true
