//! Occupancy grids as fields.
