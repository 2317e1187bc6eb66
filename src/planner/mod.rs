//! The pipeline, from a field to a verified plan.

mod assemble;
mod checking;
mod curved;
mod describe;
mod edging;
mod finding;
mod found;
mod job;
mod lawn_tour;
mod layouts;
mod planning;
mod resuming;
mod search;
mod status;
mod trimming;
mod trip;
mod tuning;
mod uncut;

pub use checking::check;
pub use planning::plan;
pub use resuming::resume;
