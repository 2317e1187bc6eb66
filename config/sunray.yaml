# Sunray with CaSSAndRA: see docs/sunray.md. Metres, radians and seconds.
# `lmp plan map.geojson --config sunray.yaml` shows what the mower will do, and CaSSAndRA takes it as $LMP_CONFIG.

# For both.
speed: 0.3
turn_rate: 0.5
boundary_margin: 0.0 # Sunray turns up to 0.1 m before a corner. Where it must not cut one, give 0.1.
obstacle_margin: 0.0

# For `lmp plan` alone. Under CaSSAndRA they come from its own settings.
follower: sunray
outline: driven # The map was recorded by driving.
cut_width: 0.18
overlap: 0.0144 # Room for Sunray's rounding to 1 cm.
edge_laps: 1
lap_order: first
lap_direction: anticlockwise
parallel_lanes: true
