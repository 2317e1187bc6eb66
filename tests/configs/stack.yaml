/**:
  ros__parameters:
    use_sim_time: true
    autostart: true
    speed: 0.6
garden:
  lmp_planner:
    ros__parameters:
      cut_width: 0.3  # größer als üblich
      footprint: "[[0.4, 0.2], [0.4, -0.2], [-0.2, 0.0]]"
      start: [1.0, 1.0]
      method: cov
controller_server:
  ros__parameters:
    speed: 9.0
    FollowPath:
      plugin: nav2_regulated_pure_pursuit_controller
