//! What must be cut, and where the base may go.
