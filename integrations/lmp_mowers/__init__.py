"""Adapters between the planner and the software that robot mowers run. The planning itself is in `lmp`."""
