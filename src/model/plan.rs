//! The results: a plan, and the report on checking one.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::field::Point;
use super::mower::Mower;
use super::segment::PlanSegment;
use super::settings::Settings;

/// A pose of the base. The robot turns on the spot, the short way, to `yaw` and then drives straight to the next
/// waypoint: backwards, if `yaw` points away from it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Waypoint {
    /// Metres, in the field's coordinates.
    pub x: f64,
    /// Metres, in the field's coordinates.
    pub y: f64,
    /// Radians, anticlockwise from the x axis.
    pub yaw: f64,
    /// Whether the blade runs during the turn here and the drive that follows.
    pub blade: bool,
}

impl Waypoint {
    /// The waypoint at `x`, `y`.
    pub const fn new(x: f64, y: f64, yaw: f64, blade: bool) -> Self {
        Self { x, y, yaw, blade }
    }

    pub(crate) fn coord(&self) -> geo::Coord {
        geo::Coord { x: self.x, y: self.y }
    }
}

impl PlanSegment {
    /// The segment that leaves `start`, with its blade state.
    pub const fn new(start: Waypoint, length: f64, curvature: f64) -> Self {
        Self { x: start.x, y: start.y, yaw: start.yaw, length, curvature, blade: start.blade }
    }
}

/// Why a part of the field stays uncut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum UncutReason {
    /// The body keeps the cutter from it: a strip along an edge, a corner or a narrow gap.
    TooTight,
    /// The mower fits there, but no way wide enough leads to it.
    NotConnected,
    /// A margin, the tracking error or the overlap keeps the cutter from it.
    Margin,
    /// The time limit ended the search for passes near the edge.
    TimeLimit,
    /// The least turn radius keeps the cutter from it.
    TurnRadius,
    /// The dock's station stands on it, or keeps the cutter from it.
    Station,
    /// The settings leave out the laps or the lanes that would cut it.
    NotAsked,
}

impl fmt::Display for UncutReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooTight => "too tight for the mower's body",
            Self::NotConnected => "no way wide enough for the mower leads there",
            Self::Margin => "kept clear by a margin",
            Self::TimeLimit => "the time limit ended the search for passes near the edge",
            Self::TurnRadius => "out of reach for the least turn radius",
            Self::Station => "at the dock's station",
            Self::NotAsked => "the settings leave out the passes that would cut it",
        })
    }
}

/// A part of a mow area that the plan leaves standing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Uncut {
    /// The mow area that it belongs to.
    pub name: String,
    /// Why it stays.
    pub reason: UncutReason,
    /// Its size in m².
    pub area: f64,
    /// Its outer ring.
    pub outline: Vec<Point>,
    /// Its inner rings.
    pub holes: Vec<Vec<Point>>,
}

/// The mower and the settings that a plan was made for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MadeFor {
    /// The mower.
    pub mower: Mower,
    /// The settings, without the time limit: that belongs to one run.
    pub settings: Settings,
}

/// A verified tour with its figures. Metres, radians and seconds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Plan {
    /// Names these waypoints: equal waypoints have equal ids, on every machine.
    pub id: String,
    /// The tour. It ends where it began, unless it resumes an earlier one.
    pub waypoints: Vec<Waypoint>,
    /// The distance driven.
    pub length: f64,
    /// The sum of all turns.
    pub turning: f64,
    /// The estimated time to drive it.
    pub duration: f64,
    /// No tour that cuts the same region is shorter.
    pub lower_bound: f64,
    /// No tour of puzzle pieces on the chosen grid is shorter. An off-grid tour can be.
    pub grid_lower_bound: Option<f64>,
    /// The cutter's diameter.
    pub cut_width: f64,
    /// The size of the mow areas, less their keep-outs, in m².
    pub mow_area: f64,
    /// What the plan leaves standing.
    pub uncut: Vec<Uncut>,
    /// What the owner should know: repairs, an approach from outside, lawns left out.
    pub warnings: Vec<String>,
    /// What had been driven when this plan resumed an earlier one. Empty otherwise.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub driven_before: Vec<Waypoint>,
    /// With a least turn radius, the true lines and arcs of which the waypoints are chords. Empty otherwise.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub segments: Vec<PlanSegment>,
    /// The time that cutting the same area would take at top speed, with no turn and nothing cut twice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_duration: Option<f64>,
    /// For each lawn in turn, the start that its tour was made from, such as `lanes` or `grid`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub layout: Vec<String>,
    /// What it was made for, if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub made_for: Option<MadeFor>,
}

/// What is wrong with a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// It does not begin and end where it should.
    NotClosed,
    /// A leg does not run along its yaw, or runs backwards without leave.
    Heading,
    /// Lawn that the mower can reach stays uncut.
    Uncut,
    /// The body leaves the field.
    Escape,
    /// A stated figure is not the measured one.
    Figure,
    /// The blade runs on a drive-only area, or on the way to the dock.
    Blade,
    /// A turn is tighter than the least turn radius.
    Turn,
}

/// One thing wrong with a plan, and where.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub kind: FaultKind,
    /// Where, in the field's coordinates.
    pub at: Point,
    /// The same in words.
    pub message: String,
}

/// What [`check`](crate::check) measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The distance driven, in metres.
    pub length: f64,
    /// The sum of all turns, in radians.
    pub turning: f64,
    /// Empty for a sound plan.
    pub faults: Vec<Fault>,
}
