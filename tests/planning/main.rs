//! The planner as its users meet it: fields in, sound plans out.

mod bodies;
mod checking;
mod docks;
mod followers;
mod gardens;
mod generated;
mod lawns;
mod passes;
mod reports;
mod resuming;
mod support;
mod turns;
mod wishes;
