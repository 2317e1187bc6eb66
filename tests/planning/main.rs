//! The planner as its users meet it: fields in, sound plans out.

mod bodies;
mod checking;
mod gardens;
mod generated;
mod lawns;
mod resuming;
mod support;
