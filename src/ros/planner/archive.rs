//! Earlier plans, which a client can resume by their id.

use std::path::{Path, PathBuf};

use lmp_planner::config::Config;
use lmp_planner::legs::MOST_POSES;
use lmp_planner::{Place, Plan, Resume, Waypoint, formats};
use r2r::lmp_planner::msg;

use crate::common::waypoint_from;
use crate::garden::place_from;
use crate::refusal::{Code, Refusal, Result, require_frame};

/// How many published plans stay in memory. A robot may still be on an earlier one when a new input replaces it.
const REMEMBERED: usize = 4;

#[derive(Default)]
pub struct Archive {
    /// With their frames, the newest first.
    recent: Vec<(Plan, String)>,
}

impl Archive {
    /// Remembers a published plan, and saves it if there is a `plan_directory`.
    pub fn keep(&mut self, plan: Plan, frame: String, config: &Config) {
        if let Some(Err(error)) = file_of(&plan.id, config).map(|file| save(&plan, &file)) {
            tracing::warn!("the plan is not saved in plan_directory: {error}");
        }
        self.recent.insert(0, (plan, frame));
        self.recent.truncate(REMEMBERED);
    }

    /// The interrupted run that `message` describes, on a field in `frame`.
    pub fn resume(&self, message: &msg::Resume, frame: &str, config: &Config) -> Result<Resume> {
        let pose = message.pose.first().map(place_from);
        let plan = match (message.plan_id.as_str(), &message.plan[..], &message.track[..]) {
            ("", [], track @ [.., end]) => {
                let pose = pose.unwrap_or(Place::new(end.x, end.y, Some(end.yaw)));
                return Ok(Resume::from_track(waypoints_from(track)?, pose));
            }
            ("", [plan], []) => plan_from(plan, frame)?,
            (id, [], []) if !id.is_empty() => self.find(id, frame, config)?,
            _ => return Err(invalid("resume needs exactly one of plan_id, plan and track")),
        };
        Resume::from_plan(&plan, message.reached as usize, pose).map_err(|error| invalid(error.to_string()))
    }

    fn find(&self, id: &str, frame: &str, config: &Config) -> Result<Plan> {
        if let Some((plan, its_frame)) = self.recent.iter().find(|(plan, _)| plan.id == id) {
            require_frame("the plan to resume", its_frame, "the field's", frame)?;
            return Ok(plan.clone());
        }
        match file_of(id, config).filter(|file| file.exists()) {
            Some(file) => Ok(formats::load_plan(file)?),
            None => Err(invalid(format!(
                "no plan '{id:.64}' is known; send the plan itself, or set plan_directory to keep plans over a restart"
            ))),
        }
    }
}

fn save(plan: &Plan, file: &Path) -> std::result::Result<(), Box<dyn std::error::Error>> {
    file.parent().map(std::fs::create_dir_all).transpose()?;
    Ok(formats::save_plan(file, plan)?)
}

/// None without a `plan_directory`, and for an id that could lead out of it.
fn file_of(id: &str, config: &Config) -> Option<PathBuf> {
    let directory = config.text("plan_directory");
    let is_plain = id.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '-');
    (is_plain && !directory.is_empty()).then(|| PathBuf::from(directory).join(format!("{id}.json")))
}

/// The parts of a plan that resuming needs.
fn plan_from(message: &msg::Plan, frame: &str) -> Result<Plan> {
    require_frame("the plan to resume", &message.header.frame_id, "the field's", frame)?;
    let mut plan = Plan::default();
    plan.waypoints = waypoints_from(&message.waypoints)?;
    plan.driven_before = waypoints_from(&message.driven_before)?;
    Ok(plan)
}

fn waypoints_from(messages: &[msg::Waypoint]) -> Result<Vec<Waypoint>> {
    if messages.len() > MOST_POSES {
        let message = format!("resume has {} waypoints, and the limit is {MOST_POSES}", messages.len());
        return Err(Refusal::new(Code::TooLarge, message));
    }
    if let Some(index) = messages.iter().position(|w| ![w.x, w.y, w.yaw].iter().all(|value| value.is_finite())) {
        return Err(invalid(format!("waypoint {index} of resume is not a finite number")));
    }
    Ok(messages.iter().map(waypoint_from).collect())
}

fn invalid(message: impl Into<String>) -> Refusal {
    Refusal::new(Code::InvalidResume, message)
}
