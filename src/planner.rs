//! The pipeline, from a field to a verified plan.

use crate::error::{Error, ErrorKind, Result};
use crate::{Field, Mower, Observer, Plan, Report, Resume, Settings};

/// Plans a closed tour that cuts all that `mower` can reach of `field`.
pub fn plan(_field: &Field, _mower: &Mower, _settings: &Settings, _observer: &dyn Observer) -> Result<Plan> {
    Err(Error::new(ErrorKind::Internal, "planning is not built yet"))
}

/// Plans what an interrupted run has left, from the present pose to the dock.
pub fn resume(_: &Field, _: &Mower, _: &Settings, _from: &Resume, _observer: &dyn Observer) -> Result<Plan> {
    Err(Error::new(ErrorKind::Internal, "resuming is not built yet"))
}

/// Judges any plan: closure, headings, coverage, clearance and its stated figures.
pub fn check(_field: &Field, _mower: &Mower, _settings: &Settings, _plan: &Plan) -> Result<Report> {
    Err(Error::new(ErrorKind::Internal, "checking is not built yet"))
}
