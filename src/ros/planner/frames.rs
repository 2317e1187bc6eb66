//! Moves an input from its own frame into another's.

use std::time::Duration;

use lmp_planner::{Area, Field, Place, Plan, Point, Waypoint};
use nalgebra::Vector3;

use crate::common::tf::{Chain, Tree, is_same_frame};
use crate::refusal::{Code, Refusal, Result};

/// A moving transform that has been silent for this long is not used.
pub const TRANSFORM_TIMEOUT: Duration = Duration::from_secs(10);
/// The cosine of the largest tilt between two frames, about 26°. Past it, one of them is not a view from above.
const LEAST_UPRIGHT: f64 = 0.9;

/// None within one frame, so that coordinates stay the same to the last bit.
pub struct Shift(Option<Chain>);

impl Shift {
    /// Each end is what errors call it, and its frame. An input that names no frame is in the other's.
    pub fn between(tf: &Tree, (what, from): (&str, &str), (other, to): (&str, &str)) -> Result<Self> {
        if from.is_empty() || is_same_frame(from, to) {
            return Ok(Self(None));
        }
        let why = match tf.chain(from, to, TRANSFORM_TIMEOUT) {
            Ok(chain) if uprightness(&chain).abs() >= LEAST_UPRIGHT => return Ok(Self(Some(chain))),
            Ok(_) => "their xy planes are tilted against each other".into(),
            Err(why) => why,
        };
        let message = format!("{what} is in frame '{from:.255}', but {other} is '{to}', and {why}");
        Err(Refusal::new(Code::FrameMismatch, message))
    }

    /// Whether it will be the same later.
    pub fn is_fixed(&self) -> bool {
        self.0.as_ref().is_none_or(|chain| chain.stamp.is_none())
    }

    fn pose(&self, x: f64, y: f64, yaw: f64) -> (f64, f64, f64) {
        self.0.as_ref().map_or((x, y, yaw), |chain| chain.carry(x, y, yaw))
    }

    pub fn place(&self, Place { position, yaw }: Place) -> Place {
        let (x, y, turned) = self.pose(position.x, position.y, yaw.unwrap_or(0.0));
        Place::new(x, y, yaw.and(Some(turned)))
    }

    pub fn move_points<'a>(&self, points: impl IntoIterator<Item = &'a mut Point>) {
        for point in points {
            (point.x, point.y, _) = self.pose(point.x, point.y, 0.0);
        }
    }

    pub fn move_areas(&self, areas: &mut [Area]) {
        for area in areas {
            self.move_points(area.holes.iter_mut().flatten().chain(&mut area.outline));
            area.lane_angle = area.lane_angle.map(|angle| self.pose(0.0, 0.0, angle).2);
        }
    }

    pub fn move_field(&self, field: &mut Field) {
        self.move_areas(&mut field.areas);
        self.move_points(field.ways.iter_mut().flat_map(|way| &mut way.points).chain(&mut field.dock_way));
        field.dock = field.dock.map(|dock| self.place(dock));
    }

    pub fn move_waypoints(&self, waypoints: &mut [Waypoint]) {
        for at in waypoints {
            (at.x, at.y, at.yaw) = self.pose(at.x, at.y, at.yaw);
        }
    }

    /// Moves the parts that resuming needs.
    pub fn move_plan(&self, plan: &mut Plan) {
        self.move_waypoints(&mut plan.waypoints);
        self.move_waypoints(&mut plan.driven_before);
        // A frame whose z points down sees left turns as right turns.
        let handedness = self.0.as_ref().map_or(1.0, |chain| uprightness(chain).signum());
        for it in &mut plan.segments {
            (it.x, it.y, it.yaw) = self.pose(it.x, it.y, it.yaw);
            it.curvature *= handedness;
        }
        if let Some(settings) = plan.made_for.as_mut().map(|made_for| &mut made_for.settings) {
            settings.start = settings.start.map(|start| self.place(start));
            settings.lane_angle = settings.lane_angle.map(|angle| self.pose(0.0, 0.0, angle).2);
        }
    }
}

fn uprightness(chain: &Chain) -> f64 {
    (chain.isometry * Vector3::z()).z
}
