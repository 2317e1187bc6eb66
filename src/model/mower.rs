//! The machine: its cutter, its body and how fast it moves.

use serde::{Deserialize, Serialize};

use super::follower::{Bends, Follower};
use crate::geometry::Vector;
use crate::model::error::{Error, ErrorKind, Result, require};
use crate::model::field::Point;

/// The widest cutter and the largest body radius in metres. More is a slip of units.
const LARGEST_SIZE: f64 = 100.0;
/// The narrowest cutter in metres.
const SMALLEST_CUT_WIDTH: f64 = 0.001;
const MOST_FOOTPRINT_POINTS: usize = 1_000;

/// The part of the mower that must stay inside the field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Body {
    /// No body: the tour may leave the field, and all of the field is cut.
    Free,
    /// A disc of this radius about the base.
    Disc(f64),
    /// A polygon in the robot's frame, as in Nav2. Its convex hull is what stays inside.
    Footprint(Vec<Point>),
}

/// A mower. Lengths are metres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mower {
    /// The cutter's diameter.
    pub cut_width: f64,
    /// What must stay inside the field.
    pub body: Body,
    /// The cutter's centre in the robot's frame.
    pub cutter_offset: Point,
    /// Top speed in m/s.
    pub speed: f64,
    /// Top rate of turning on the spot in rad/s.
    pub turn_rate: f64,
    /// Acceleration and braking in m/s².
    pub acceleration: f64,
    /// No turn is tighter than this. At 0 the mower turns on the spot.
    #[serde(default)]
    pub min_turn_radius: f64,
    /// Whose driving time is minimised and estimated.
    #[serde(default)]
    pub follower: Follower,
    /// What a bend costs, where that is not what it costs `follower`. [`Mower::bends`] gives values to start from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bends: Option<Bends>,
}

impl Mower {
    /// A mower with a centred cutter and a garden mower's speeds.
    pub fn new(cut_width: f64, body: Body) -> Self {
        Self {
            cut_width,
            body,
            cutter_offset: Point::default(),
            speed: 0.4,
            turn_rate: 1.0,
            acceleration: 0.5,
            min_turn_radius: 0.0,
            follower: Follower::Own,
            bends: None,
        }
    }

    /// The same mower driven by `follower`, at the speed and turn rate that it comes with if it has any.
    #[must_use]
    pub fn with_follower(self, follower: Follower) -> Self {
        let (speed, turn_rate) = follower.speeds().unwrap_or((self.speed, self.turn_rate));
        Self { speed, turn_rate, follower, ..self }
    }

    /// Whether this package's follower drives it, as it is.
    pub(crate) fn has_own_follower(&self) -> bool {
        self.follower == Follower::Own && self.bends.is_none()
    }

    /// The radius that the body sweeps when it turns on the spot.
    pub(crate) fn circumradius(&self) -> f64 {
        match &self.body {
            Body::Free => 0.0,
            Body::Disc(radius) => *radius,
            Body::Footprint(points) => points.iter().map(|p| p.coord().length()).fold(0.0, f64::max),
        }
    }

    /// Refuses a mower that cannot exist.
    pub fn validate(&self) -> Result<()> {
        let need = |name, value, holds, wanted| require(ErrorKind::InvalidMower, name, value, holds, wanted);
        let width = self.cut_width;
        let in_metres = "at least 0.001 and below 100 (it is in metres, not millimetres)";
        need("cut_width", width, (SMALLEST_CUT_WIDTH..LARGEST_SIZE).contains(&width), in_metres)?;
        let offset = self.cutter_offset.coord().length();
        need("the length of cutter_offset", offset, offset < LARGEST_SIZE, "below 100 metres")?;
        need("speed", self.speed, self.speed > 0.0, "above 0")?;
        need("turn_rate", self.turn_rate, self.turn_rate > 0.0, "above 0")?;
        need("acceleration", self.acceleration, self.acceleration > 0.0, "above 0")?;
        self.bends.as_ref().map_or(Ok(()), Bends::validate)?;
        let radius = self.min_turn_radius;
        need("min_turn_radius", radius, (0.0..LARGEST_SIZE).contains(&radius), "at least 0 and below 100 metres")?;
        match &self.body {
            Body::Free => Ok(()),
            Body::Disc(radius) => {
                need("robot_radius", *radius, (0.0..LARGEST_SIZE).contains(radius), "at least 0 and below 100 metres")
            }
            Body::Footprint(points) => validate_footprint(points),
        }
    }
}

fn validate_footprint(points: &[Point]) -> Result<()> {
    let refuse = |why: String| Err(Error::new(ErrorKind::InvalidMower, format!("the footprint {why}")));
    if !(3..=MOST_FOOTPRINT_POINTS).contains(&points.len()) {
        return refuse(format!("has {} points, but it needs 3 to {MOST_FOOTPRINT_POINTS}", points.len()));
    }
    if let Some(index) = points.iter().position(|p| !(0.0..LARGEST_SIZE).contains(&p.coord().length())) {
        let Point { x, y } = points[index];
        return refuse(format!("has point {} at ({x}, {y}); give metres in the robot's frame", index + 1));
    }
    let hull = crate::geometry::hull(points.iter().map(|p| p.coord()));
    if hull.len() < 3 {
        return refuse("is flat: its points lie on one line".into());
    }
    if crate::geometry::sides(&hull).any(|(a, b)| a.cross(b) < -1e-12) {
        return refuse("does not contain the base at (0, 0); give it in the robot's frame, not the map's".into());
    }
    Ok(())
}
