//! One piece of planning: checked on the executor, run on a thread of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use lmp_planner::config::Config;
use lmp_planner::legs::{MOST_POSES, Path};
use lmp_planner::{Area, Mower, Observer, Plan, Resume, Settings};

use crate::garden::{Garden, with_areas};
use crate::refusal::{Code, Refusal, Result};

/// All that decides a plan: equal tasks need not be planned twice.
#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    pub garden: Arc<Garden>,
    /// The keep-out mask's areas, in the garden's frame. They are no part of it, since a later mask may lift them.
    pub masked: Arc<[Area]>,
    pub mower: Mower,
    pub settings: Settings,
    pub resume: Option<Resume>,
    /// What the plan is to say besides the garden's warnings.
    pub warnings: Vec<String>,
    pose_spacing: f64,
}

impl Task {
    pub fn new(garden: Arc<Garden>, config: &Config) -> Result<Self> {
        config.validate()?;
        let (mower, pose_spacing) = (config.mower()?, config.number("pose_spacing").unwrap_or_default());
        let (lawn, cut_width) = (garden.least_lawn(), mower.cut_width);
        let poses = lawn / cut_width / pose_spacing;
        if poses > MOST_POSES as f64 {
            let message = format!(
                "{lawn:.0} m² with a cut_width of {cut_width} m need about {poses:.0} poses, and the limit is \
                 {MOST_POSES}; check that both are in metres, or raise pose_spacing"
            );
            return Err(Refusal::new(Code::TooLarge, message));
        }
        let (settings, warnings) = (config.settings()?, Vec::new());
        Ok(Self { garden, masked: Arc::new([]), mower, settings, resume: None, warnings, pose_spacing })
    }

    pub fn run(&self, observer: &dyn Observer) -> Result<(Plan, Path)> {
        without_panic(|| {
            let field = &with_areas(&self.garden.field, &self.masked)?;
            let (mower, settings) = (&self.mower, &self.settings);
            let mut plan = match &self.resume {
                Some(resume) => lmp_planner::resume(field, mower, settings, resume, observer)?,
                None => lmp_planner::plan(field, mower, settings, observer)?,
            };
            plan.warnings.splice(..0, self.garden.warnings.iter().chain(&self.warnings).cloned());
            let path = Path::of(&plan, self.pose_spacing)?;
            Ok((plan, path))
        })
    }
}

/// Turns a panic into an answer, so that the node keeps serving.
fn without_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Refusal::new(Code::Internal, format!("the planner failed: {}", cause.unwrap_or("no cause is known"))))
    })
}

#[cfg(test)]
mod tests {
    use lmp_planner::Progress;
    use r2r::geometry_msgs::msg::{Point32, PolygonStamped};

    use super::*;

    #[test]
    fn a_panic_while_planning_becomes_an_error_code() {
        struct Broken;
        impl Observer for Broken {
            fn progress(&self, _: &Progress) {
                panic!("a broken stage");
            }
        }
        let (mut boundary, config) = (PolygonStamped::default(), Config::default());
        boundary.polygon.points = [(0.0, 0.0), (3.0, 0.0), (0.0, 3.0)].map(|(x, y)| Point32 { x, y, z: 0.0 }).into();
        let task = Task::new(Arc::new(Garden::from_boundary(&boundary, &config).unwrap()), &config).unwrap();
        assert_eq!(task.run(&Broken), Err(Refusal::new(Code::Internal, "the planner failed: a broken stage")));
    }
}
