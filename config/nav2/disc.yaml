# A round mower for nav2.launch.py. `lmp plan --config` reads this file too. Measure yours, and change both bodies.
/**/lmp_planner:
  ros__parameters:
    cut_width: 0.28
    robot_radius: 0.25
    follower: nav2
    allow_reverse: true
    speed: 0.4 # these three as in controller.yaml
    turn_rate: 1.0
    acceleration: 0.5
    tracking_error: 0.03 # the controller's alone: add the error of your position
    boundary_margin: 0.06 # over two cells of the costmap
    obstacle_margin: 0.06

/**/local_costmap/local_costmap:
  ros__parameters:
    robot_radius: 0.25

/**/nav2_driver:
  ros__parameters:
    sharpest_bend: 0.3
