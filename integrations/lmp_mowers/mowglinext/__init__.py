"""MowgliNext's action `plan_coverage`."""
