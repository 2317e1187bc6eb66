# The planner node's parameters. `lmp plan --config` reads this file too. docs/settings.md lists every key.
# Metres, radians and seconds. "auto" leaves a choice to the planner.
/**:
  ros__parameters:
    # The mower. Measure yours: a plan is safe only for the body that is described here.
    cut_width: 0.2
    robot_radius: auto # auto: as large as cut_width
    footprint: auto # as in Nav2, such as "[[0.45,0.2],[0.45,-0.2],[-0.15,-0.2],[-0.15,0.2]]"; wins over the radius
    cutter_offset: [0.0, 0.0]
    follower: own # whose driving time is minimised: own, openmower, mowglinext, sunray or nav2
    speed: auto # auto: the follower's, else 0.4
    turn_rate: auto # auto: the follower's, else 1.0
    acceleration: 0.5

    # The mowing
    outline: edge # edge: outlines mark where the grass ends; driven: where the base may go
    tracking_error: 0.03 # how far the robot may stray from the plan; this suits RTK. The overlap and the margins follow
    overlap: auto
    edge_laps: auto
    lane_angle: auto

    # The search
    time_limit: auto # auto: stop on a count of work, so that one input gives one plan

    # The node
    frame_id: map
    pose_spacing: 0.1
