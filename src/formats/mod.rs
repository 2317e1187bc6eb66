//! Maps in, plans and pictures out.
