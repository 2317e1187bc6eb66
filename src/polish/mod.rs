//! Off-grid shortening.
