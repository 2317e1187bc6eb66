//! A plan as a navigation stack takes it: dense poses and open legs.
