//! What the node has been told: its parameters, the current field and the footprint.

use std::sync::Arc;

use lmp_planner::config::{Config, Group, Key, Value};
use lmp_planner::{Body, Mower, Place};
use r2r::diagnostic_msgs::msg::KeyValue;
use r2r::geometry_msgs::msg::{PolygonStamped, PoseStamped};
use r2r::lmp_planner::srv::PlanCoverage;

use crate::archive::Archive;
use crate::common::yaw_of;
use crate::garden::{Garden, points_of};
use crate::refusal::{Code, Refusal, Result, require_frame};
use crate::task::Task;

/// The parameters that decide how the map file is read.
const MAP_KEYS: [&str; 3] = ["units", "datum", "frame_id"];

/// The newest of each input. A bad one is kept too: it says that the one before no longer holds.
pub struct Inputs {
    config: Config,
    garden: Result<Arc<Garden>>,
    garden_is_from_file: bool,
    /// The last field from a topic. Hearing it again does not undo the keep-outs that a request has added since.
    last_heard: Option<Result<Arc<Garden>>>,
    bad_footprint: Option<Refusal>,
}

impl Inputs {
    pub fn new(config: Config) -> Self {
        let garden_is_from_file = !config.text("field").is_empty();
        let garden = if garden_is_from_file { Garden::from_file(&config) } else { Err(Refusal::no_field()) };
        Self { config, garden: garden.map(Arc::new), garden_is_from_file, last_heard: None, bad_footprint: None }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub fn garden(&self) -> Option<&Garden> {
        self.garden.as_deref().ok()
    }

    pub fn hear_field(&mut self, garden: Result<Garden>) {
        let garden = garden.map(Arc::new);
        if self.last_heard.as_ref() != Some(&garden) {
            self.last_heard = Some(garden.clone());
            (self.garden, self.garden_is_from_file) = (garden, false);
        }
    }

    /// Sets the `footprint` parameter.
    pub fn hear_footprint(&mut self, message: &PolygonStamped) {
        let mut take = || -> Result<()> {
            let base = self.config.text("robot_base_frame");
            require_frame("the footprint", &message.header.frame_id, "robot_base_frame", &base)?;
            let points = points_of(&message.polygon);
            let numbers = points.iter().flat_map(|p| [p.x, p.y]).collect();
            Mower::new(self.config.mower()?.cut_width, Body::Footprint(points)).validate()?;
            Ok(self.config.set("footprint", Value::List(numbers))?)
        };
        self.bad_footprint = take().err();
    }

    /// Sets all of these parameters or, if one is bad, none.
    pub fn set(&mut self, values: &[(String, Value)]) -> Result<()> {
        let mut config = self.config.clone();
        for (name, value) in values {
            config.set(name, value.clone())?;
        }
        config.validate()?;
        let is_given = |key| values.iter().any(|(name, _)| Key::named(name).is_ok_and(|named| named.name == key));
        if is_given("field") || (self.garden_is_from_file && MAP_KEYS.into_iter().any(is_given)) {
            if !config.text("field").is_empty() {
                self.garden = Ok(Arc::new(Garden::from_file(&config)?));
                (self.garden_is_from_file, self.last_heard) = (true, None);
            } else if std::mem::take(&mut self.garden_is_from_file) {
                self.garden = Err(Refusal::no_field());
            }
        }
        if is_given("footprint") {
            self.bad_footprint = None;
        }
        self.config = config;
        Ok(())
    }

    /// Makes a request's field the current one. `extends` says that it was made from the one before.
    pub fn adopt(&mut self, garden: Arc<Garden>, extends: bool) {
        (self.garden, self.garden_is_from_file) = (Ok(garden), false);
        if !extends {
            self.last_heard = None;
        }
    }

    /// Planning the current field.
    pub fn task(&self) -> Result<Task> {
        self.task_with(self.garden.clone()?, &[])
    }

    /// Planning the current field from `start`.
    pub fn task_from(&self, start: &PoseStamped) -> Result<Task> {
        let mut task = self.task()?;
        require_frame("the start", &start.header.frame_id, "the field's", &task.garden.frame)?;
        let (position, orientation) = (&start.pose.position, &start.pose.orientation);
        task.settings.start = Some(Place::new(position.x, position.y, Some(yaw_of(orientation))));
        task.settings.validate(&task.mower)?;
        Ok(task)
    }

    pub fn task_for(&self, request: &PlanCoverage::Request, archive: &Archive) -> Result<Task> {
        let garden = if request.use_current_field {
            self.garden.clone()?.extended(&request.field)?
        } else {
            Garden::from_message(&request.field, &self.config)?
        };
        let mut task = self.task_with(Arc::new(garden), &request.settings)?;
        let resume = request.resume.first().map(|resume| archive.resume(resume, &task.garden.frame, &self.config));
        task.resume = resume.transpose()?;
        Ok(task)
    }

    /// A body in `settings` replaces the node's, whichever key that used.
    fn task_with(&self, garden: Arc<Garden>, settings: &[KeyValue]) -> Result<Task> {
        let mut config = self.config.clone();
        if !overridden(Config::default(), settings)?.body_keys().is_empty() {
            config.clear_body();
        } else if let Some(refusal) = &self.bad_footprint {
            return Err(refusal.clone());
        }
        Task::new(garden, &overridden(config, settings)?)
    }
}

fn overridden(mut config: Config, settings: &[KeyValue]) -> Result<Config> {
    for setting in settings {
        let key = Key::named(&setting.key)?;
        if matches!(key.group, Group::Map | Group::Node) && key.name != "pose_spacing" {
            let message = format!("{} is a parameter of the node, which a request cannot set", key.name);
            return Err(Refusal::new(Code::InvalidSetting, message));
        }
        config.set(key.name, setting.value.as_str().into())?;
    }
    Ok(config)
}
