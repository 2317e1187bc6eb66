"""OpenMower's service `slic3r_coverage_planner/plan_path`."""
