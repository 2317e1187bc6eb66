//! What the node has been told: its parameters, the current field, the footprint, the mask and the transforms.

use std::sync::Arc;

use lmp_planner::config::{Config, Group, Key, Value};
use lmp_planner::{Area, Body, MadeFor, Mower, Place};
use r2r::diagnostic_msgs::msg::KeyValue;
use r2r::geometry_msgs::msg::{PolygonStamped, PoseStamped};
use r2r::lmp_planner::srv::PlanCoverage;
use r2r::nav_msgs::msg::OccupancyGrid;

use crate::archive::Archive;
use crate::common::tf::{Tree, Update};
use crate::common::{OUT_OF_RANGE, is_in_range, yaw_of};
use crate::frames::{Shift, TRANSFORM_TIMEOUT};
use crate::garden::{Garden, points_of};
use crate::grids::{FramedGrid, Mask};
use crate::refusal::{Code, Refusal, Result};
use crate::task::Task;

/// Besides those that say how maps are read, the parameters that decide what lawn a grid gives.
const GRID_KEYS: [&str; 4] = ["start", "outline", "boundary_margin", "obstacle_margin"];

/// Where the current field came from.
#[derive(PartialEq)]
enum Source {
    File,
    /// A field on a topic or in a request, or nothing yet.
    Message,
    Grid(FramedGrid),
}

/// A field as a topic gave it.
#[derive(PartialEq)]
enum Heard {
    Field(Result<Arc<Garden>>),
    Grid(Result<FramedGrid>),
}

/// The newest of each input. A bad one is kept too: it says that the one before no longer holds.
pub struct Inputs {
    config: Config,
    tf: Tree,
    garden: Result<Arc<Garden>>,
    source: Source,
    /// The last field from a topic. Hearing it again does not undo the keep-outs that a request has added since.
    last_heard: Option<Heard>,
    grid_boundary: Option<Result<Garden>>,
    bad_footprint: Option<(PolygonStamped, Refusal)>,
    file_mask: Result<Mask>,
    topic_mask: Option<Result<Mask>>,
    /// Both masks in the frame that is named. They are moved once, so that a drifting transform does not plan again.
    placed_masks: Option<(String, Arc<[Area]>)>,
}

impl Inputs {
    pub fn new(config: Config) -> Self {
        let (garden, source) = match config.text("field").as_str() {
            "" => (Err(Refusal::no_field()), Source::Message),
            _ => (Garden::from_file(&config).map(Arc::new), Source::File),
        };
        Self {
            tf: Tree::default(),
            garden,
            source,
            last_heard: None,
            grid_boundary: None,
            bad_footprint: None,
            file_mask: Mask::from_file(&config),
            topic_mask: None,
            placed_masks: None,
            config,
        }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub fn garden(&self) -> Option<&Garden> {
        self.garden.as_deref().ok()
    }

    pub fn hear_field(&mut self, garden: Result<Garden>) {
        let garden = garden.map(Arc::new);
        if self.is_new(Heard::Field(garden.clone())) {
            (self.garden, self.source) = (garden, Source::Message);
        }
    }

    pub fn hear_grid(&mut self, message: &OccupancyGrid) {
        let grid = FramedGrid::from_message(message, &self.config);
        if self.is_new(Heard::Grid(grid.clone())) {
            (self.garden, self.source) = match grid {
                Ok(grid) => (self.garden_on(&grid, &self.config), Source::Grid(grid)),
                Err(refusal) => (Err(refusal), Source::Message),
            };
        }
    }

    fn is_new(&mut self, heard: Heard) -> bool {
        self.last_heard.replace(heard) != self.last_heard
    }

    /// A polygon with no points lifts the boundary.
    pub fn hear_grid_boundary(&mut self, message: &PolygonStamped) {
        let boundary = (!message.polygon.points.is_empty()).then(|| Garden::from_boundary(message, &self.config));
        if std::mem::replace(&mut self.grid_boundary, boundary) != self.grid_boundary {
            self.read_grid_again();
        }
    }

    fn read_grid_again(&mut self) {
        if let Source::Grid(grid) = &self.source {
            self.garden = self.garden_on(grid, &self.config);
        }
    }

    fn garden_on(&self, grid: &FramedGrid, config: &Config) -> Result<Arc<Garden>> {
        let boundary = self.grid_boundary.clone().transpose()?;
        grid.garden(boundary.as_ref(), config, &self.tf).map(Arc::new)
    }

    pub fn hear_mask(&mut self, message: &OccupancyGrid) {
        let mask = Mask::from_message(message, &self.config);
        if self.topic_mask.replace(mask) != self.topic_mask {
            self.placed_masks = None;
        }
    }

    /// Moves the masks into the current field's frame, unless that has been done. Call it after every change.
    pub fn place_mask(&mut self) {
        let frame = self.garden().map(|garden| garden.frame.clone());
        self.placed_masks = frame.and_then(|frame| self.masks_in(&frame).ok().map(|areas| (frame, areas)));
    }

    fn masks_in(&self, frame: &str) -> Result<Arc<[Area]>> {
        if let Some((_, areas)) = self.placed_masks.as_ref().filter(|(placed_in, _)| placed_in == frame) {
            return Ok(areas.clone());
        }
        let mut areas = Vec::new();
        for mask in self.topic_mask.iter().chain([&self.file_mask]) {
            areas.extend(mask.as_ref().map_err(Clone::clone)?.areas_in(frame, &self.tf)?);
        }
        Ok(areas.into())
    }

    /// Sets the `footprint` parameter.
    pub fn hear_footprint(&mut self, message: PolygonStamped) {
        self.bad_footprint = self.take_footprint(&message).err().map(|refusal| (message, refusal));
    }

    fn take_footprint(&mut self, message: &PolygonStamped) -> Result<()> {
        let (frame, base) = (&message.header.frame_id, self.config.text("robot_base_frame"));
        let shift = Shift::between(&self.tf, ("the footprint", frame), ("robot_base_frame", &base))?;
        if !shift.is_fixed() {
            let why = format!("the footprint is in frame '{frame}', which moves against robot_base_frame '{base}'");
            return Err(Refusal::new(Code::FrameMismatch, format!("{why}; Nav2's published_footprint will not do")));
        }
        let mut points = points_of(&message.polygon);
        shift.move_points(&mut points);
        let numbers = points.iter().flat_map(|p| [p.x, p.y]).collect();
        Mower::new(self.config.mower()?.cut_width, Body::Footprint(points)).validate()?;
        Ok(self.config.set("footprint", Value::List(numbers))?)
    }

    /// Returns whether it is worth calling [`Inputs::transform_again`].
    pub fn hear_transforms(&mut self, update: Update) -> bool {
        self.tf.hear(update, TRANSFORM_TIMEOUT)
    }

    /// Takes up the inputs that came before their transforms.
    pub fn transform_again(&mut self) {
        if let Some((footprint, _)) = self.bad_footprint.take() {
            self.hear_footprint(footprint);
        }
        if self.garden.as_ref().is_err_and(|refusal| refusal.code == Code::FrameMismatch) {
            self.read_grid_again();
        }
    }

    /// Sets all of these parameters or, if one is bad, none.
    pub fn set(&mut self, values: &[(String, Value)]) -> Result<()> {
        let mut config = self.config.clone();
        for (name, value) in values {
            config.set(name, value.clone())?;
        }
        config.validate()?;
        let keys: Vec<_> = values.iter().filter_map(|(name, _)| Key::named(name).ok()).collect();
        let is_given = |name| keys.iter().any(|key| key.name == name);
        let changes_reading = is_given("frame_id") || keys.iter().any(|key| key.group == Group::Map);
        let is_grid = self.garden().is_none_or(|garden| garden.is_from_grid);
        let changes_field = changes_reading || (is_grid && GRID_KEYS.into_iter().any(is_given));
        let file_mask = (is_given("keepout_mask") || is_given("frame_id")).then(|| Mask::from_file(&config));
        let file_mask = file_mask.transpose()?;

        if is_given("field") && !config.text("field").is_empty() {
            self.garden = Ok(Arc::new(Garden::from_file(&config)?));
            (self.source, self.last_heard) = (Source::File, None);
        } else if is_given("field") && self.source == Source::File {
            (self.garden, self.source) = (Err(Refusal::no_field()), Source::Message);
        } else if changes_field {
            let garden = match &self.source {
                Source::File => Garden::from_file(&config).map(Arc::new),
                Source::Grid(grid) => self.garden_on(grid, &config),
                Source::Message => self.garden.clone(),
            };
            // A value is not at fault if the field was bad before.
            self.garden = if self.garden.is_ok() { Ok(garden?) } else { garden };
        }
        if let Some(mask) = file_mask {
            (self.file_mask, self.placed_masks) = (Ok(mask), None);
        }
        if is_given("footprint") {
            self.bad_footprint = None;
        }
        self.config = config;
        Ok(())
    }

    /// Makes a request's field the current one. `extends` says that it was made from the one before.
    pub fn adopt(&mut self, garden: Arc<Garden>, extends: bool) {
        (self.garden, self.source) = (Ok(garden), Source::Message);
        if !extends {
            self.last_heard = None;
        }
    }

    /// Planning the current field.
    pub fn task(&self) -> Result<Task> {
        self.task_with(self.garden.clone()?, None, &[])
    }

    /// Planning the current field from `start`.
    pub fn task_from(&self, start: &PoseStamped) -> Result<Task> {
        let mut task = self.task()?;
        let (position, yaw) = (&start.pose.position, yaw_of(&start.pose.orientation));
        if !is_in_range(&[position.x, position.y, yaw]) {
            return Err(Refusal::new(Code::InvalidStart, format!("the start {OUT_OF_RANGE}")));
        }
        let shift =
            Shift::between(&self.tf, ("the start", &start.header.frame_id), ("the field's", &task.garden.frame))?;
        task.settings.start = Some(shift.place(Place::new(position.x, position.y, Some(yaw))));
        task.settings.validate(&task.mower)?;
        Ok(task)
    }

    pub fn task_for(&self, request: &PlanCoverage::Request, archive: &Archive) -> Result<Task> {
        let garden = if request.use_current_field {
            self.garden.clone()?.extended(&request.field, &self.tf)?
        } else {
            Garden::from_message(&request.field, &self.config)?
        };
        let resume = request.resume.first().map(|resume| archive.resume(resume, &garden.frame, &self.config, &self.tf));
        let (resume, made_for) = resume.transpose()?.unzip();
        let mut task = self.task_with(Arc::new(garden), made_for.flatten().as_ref(), &request.settings)?;
        task.resume = resume;
        Ok(task)
    }

    /// `settings` win over `made_for`, and that over the node's parameters. A body replaces the one before it,
    /// whichever key that used.
    fn task_with(&self, garden: Arc<Garden>, made_for: Option<&MadeFor>, settings: &[KeyValue]) -> Result<Task> {
        let (mut config, mut warnings) = (self.config.clone(), Vec::new());
        made_for.map(|made_for| config.adopt(made_for)).transpose()?;
        if !overridden(Config::default(), settings)?.body_keys().is_empty() {
            config.clear_body();
        } else if let Some((_, refusal)) = &self.bad_footprint {
            return Err(refusal.clone());
        } else if made_for.is_some() && config.mower()?.body != self.config.mower()?.body {
            warnings
                .push("the rest is planned for the body of the plan that it resumes, which is not the node's".into());
        }
        let config = overridden(config, settings)?;
        warnings.extend(config.warnings());
        let mut task = Task::new(garden, &config)?;
        if task.garden.is_from_grid {
            config.require_walls()?;
        }
        (task.masked, task.warnings) = (self.masks_in(&task.garden.frame)?, warnings);
        Ok(task)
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
