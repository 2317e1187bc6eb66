# A YardForce 500 for nav2.launch.py: 0.60 x 0.40 m, with the axle 0.12 m from the back. `lmp plan --config` reads this
# file too. Measure yours, and change both bodies.
/**/lmp_planner:
  ros__parameters:
    cut_width: 0.18
    footprint: "[[0.48, 0.2], [0.48, -0.2], [-0.12, -0.2], [-0.12, 0.2]]"
    follower: nav2
    allow_reverse: true
    speed: 0.4 # these three as in controller.yaml
    turn_rate: 1.0
    acceleration: 0.5
    tracking_error: 0.02 # the controller's alone: add the error of your position
    boundary_margin: 0.12 # two cells of the costmap, and the nose's swing where the controller cuts a bend
    obstacle_margin: 0.12

/**/local_costmap/local_costmap:
  ros__parameters:
    footprint: "[[0.48, 0.2], [0.48, -0.2], [-0.12, -0.2], [-0.12, 0.2]]"

/**/nav2_driver:
  ros__parameters:
    sharpest_bend: 0.15
