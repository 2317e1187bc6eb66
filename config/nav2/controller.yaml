# Nav2's controller server and its costmap, as nav2_driver needs them. docs/nav2.md gives the reasons.
# A mower's file, such as disc.yaml, is read after this one and adds the body.
/**/controller_server:
  ros__parameters:
    controller_frequency: 20.0 # the driver takes 0.25 s of silence for a dead controller
    odom_topic: odom
    failure_tolerance: 1.0 # seconds in front of an obstacle before the leg counts as blocked
    controller_plugins: [FollowPath, Reverse, Turn]
    goal_checker_plugins: [arrived, turned]
    progress_checker_plugins: [progress]
    arrived:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 0.03 # the driver's goal_extension, and a centimetre of braking
      yaw_goal_tolerance: 3.2
    turned:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 0.25
      yaw_goal_tolerance: 0.04
    progress:
      plugin: nav2_controller::PoseProgressChecker
      required_movement_radius: 0.1
      required_movement_angle: 0.3
      movement_time_allowance: 8.0
    FollowPath:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      desired_linear_vel: 0.4 # the planner's speed
      lookahead_dist: 0.3 # how far it looks for collisions: more than the way to a stop
      use_fixed_curvature_lookahead: true
      curvature_lookahead_dist: 0.2
      interpolate_curvature_after_goal: true # or it swerves for the goal on the last centimetres
      max_robot_pose_search_dist: 0.5
      approach_velocity_scaling_dist: 0.35 # at least speed² / acceleration, or it overshoots
      min_approach_linear_velocity: 0.08
      use_rotate_to_heading: false # the driver sends each turn as a goal of its own
      use_regulated_linear_velocity_scaling: true
      regulated_linear_scaling_min_radius: 0.4 # speed / turn_rate
      regulated_linear_scaling_min_speed: 0.1
      use_cost_regulated_linear_velocity_scaling: false # edge laps run beside obstacles all the way
    Reverse:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      allow_reversing: true
      desired_linear_vel: 0.2
      lookahead_dist: 0.2
      use_fixed_curvature_lookahead: true
      curvature_lookahead_dist: 0.2
      interpolate_curvature_after_goal: true
      max_robot_pose_search_dist: 0.5
      approach_velocity_scaling_dist: 0.15
      min_approach_linear_velocity: 0.08
      use_rotate_to_heading: false
      use_regulated_linear_velocity_scaling: false
      regulated_linear_scaling_min_speed: 0.1
      use_cost_regulated_linear_velocity_scaling: false
    Turn:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      use_rotate_to_heading: true
      rotate_to_heading_angular_vel: 1.0 # the planner's turn_rate
      max_angular_accel: 2.0
      max_allowed_time_to_collision_up_to_carrot: 0.25 # the way to a stop; with more it looks past the turn's end
      use_cost_regulated_linear_velocity_scaling: false

/**/local_costmap/local_costmap:
  ros__parameters:
    global_frame: odom
    robot_base_frame: base_link
    rolling_window: true
    width: 3
    height: 3
    resolution: 0.025 # the collision check fires at up to two cells, which the planner's margins must allow for
    footprint_padding: 0.0
    update_frequency: 5.0
    publish_frequency: 2.0
    always_send_full_costmap: true # the driver reads it to find what has blocked the robot
    plugins: [obstacles]
    obstacles:
      plugin: nav2_costmap_2d::ObstacleLayer
      observation_sources: scan
      scan:
        topic: scan
        data_type: LaserScan
        marking: true
        clearing: true
        inf_is_valid: true
        max_obstacle_height: 2.0
