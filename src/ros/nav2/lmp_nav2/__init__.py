"""The parts of nav2_driver."""
