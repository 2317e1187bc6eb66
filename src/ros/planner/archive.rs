//! Earlier plans, which a client can resume by their id.

use std::path::{Path, PathBuf};

use lmp_planner::config::Config;
use lmp_planner::legs::MOST_POSES;
use lmp_planner::{MadeFor, Place, Plan, Resume, Waypoint, formats};
use r2r::lmp_planner::msg;

use crate::common::tf::Tree;
use crate::common::{OUT_OF_RANGE, is_in_range, segment_from, waypoint_from};
use crate::frames::Shift;
use crate::garden::place_from;
use crate::refusal::{Code, Refusal, Result};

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

    /// The interrupted run that `message` describes, on a field in `frame`, and what its plan was made for.
    pub fn resume(
        &self,
        message: &msg::Resume,
        frame: &str,
        config: &Config,
        tf: &Tree,
    ) -> Result<(Resume, Option<MadeFor>)> {
        let shift_from = |what, its_frame: &str| Shift::between(tf, (what, its_frame), ("the field's", frame));
        let shift = shift_from("the pose or track to resume", &message.frame_id)?;
        let pose = message.pose.first().map(|pose| pose_from(pose, &shift)).transpose()?;
        let (mut plan, its_frame) = match (message.plan_id.as_str(), &message.plan[..], &message.track[..]) {
            ("", [], track @ [.., end]) => {
                let mut track = waypoints_from(track)?;
                shift.move_waypoints(&mut track);
                let end = shift.place(Place::new(end.x, end.y, Some(end.yaw)));
                return Ok((Resume::from_track(track, pose.unwrap_or(end)), None));
            }
            ("", [plan], []) => (plan_from(plan)?, plan.header.frame_id.clone()),
            (id, [], []) if !id.is_empty() => self.find(id, config)?,
            _ => return Err(invalid("resume needs exactly one of plan_id, plan and track")),
        };
        shift_from("the plan to resume", &its_frame)?.move_plan(&mut plan);
        let resume = Resume::from_plan(&plan, message.reached as usize, pose);
        Ok((resume.map_err(|error| invalid(error.to_string()))?, plan.made_for))
    }

    /// A plan and its frame. A saved one has none, and is taken to be in the field's.
    fn find(&self, id: &str, config: &Config) -> Result<(Plan, String)> {
        if let Some(known) = self.recent.iter().find(|(plan, _)| plan.id == id) {
            return Ok(known.clone());
        }
        match file_of(id, config).filter(|file| file.exists()) {
            Some(file) => Ok((formats::load_plan(file)?, String::new())),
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
fn plan_from(message: &msg::Plan) -> Result<Plan> {
    let mut plan = Plan::default();
    plan.waypoints = waypoints_from(&message.waypoints)?;
    plan.driven_before = waypoints_from(&message.driven_before)?;
    require_few(message.segments.len(), "segments")?;
    for (index, it) in message.segments.iter().enumerate() {
        require_in_range(&[it.x, it.y, it.yaw, it.length, it.curvature], || format!("segment {index}"))?;
    }
    plan.segments = message.segments.iter().map(segment_from).collect();
    if !message.made_for.is_empty() {
        let made_for = serde_json::from_str(&message.made_for);
        plan.made_for = made_for.map_err(|error| invalid(format!("the plan's made_for is damaged: {error:.200}")))?;
    }
    Ok(plan)
}

fn waypoints_from(messages: &[msg::Waypoint]) -> Result<Vec<Waypoint>> {
    require_few(messages.len(), "waypoints")?;
    for (index, waypoint) in messages.iter().enumerate() {
        require_in_range(&[waypoint.x, waypoint.y, waypoint.yaw], || format!("waypoint {index}"))?;
    }
    Ok(messages.iter().map(waypoint_from).collect())
}

fn pose_from(message: &msg::Place, shift: &Shift) -> Result<Place> {
    let pose = place_from(message);
    if !is_in_range(&[message.x, message.y, pose.yaw.unwrap_or(0.0)]) {
        return Err(Refusal::new(Code::InvalidStart, format!("the present pose {OUT_OF_RANGE}")));
    }
    Ok(shift.place(pose))
}

fn require_few(count: usize, what: &str) -> Result<()> {
    if count > MOST_POSES {
        return Err(Refusal::new(Code::TooLarge, format!("resume has {count} {what}, and the limit is {MOST_POSES}")));
    }
    Ok(())
}

fn require_in_range(numbers: &[f64], name: impl Fn() -> String) -> Result<()> {
    if is_in_range(numbers) { Ok(()) } else { Err(invalid(format!("{} of resume {OUT_OF_RANGE}", name()))) }
}

fn invalid(message: impl Into<String>) -> Refusal {
    Refusal::new(Code::InvalidResume, message)
}
