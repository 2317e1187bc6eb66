//! Tours of puzzle pieces, and lower bounds.
