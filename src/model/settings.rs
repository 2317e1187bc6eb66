//! How the owner wants the lawn mown, and how long the planner may search.

use serde::{Deserialize, Serialize};

use crate::model::error::{ErrorKind, Result, require};
use crate::model::field::{Pattern, Place};
use crate::model::mower::{Body, Mower};

/// Room for every projected coordinate system, in metres.
pub(crate) const FARTHEST_COORDINATE: f64 = 1e8;
/// The overlap of a confined mower unless one is given, as a share of the cut width.
const DEFAULT_OVERLAP: f64 = 0.05;
pub(crate) const MOST_EDGE_LAPS: u32 = 255;
/// A margin of more metres than this is a slip of units.
pub(crate) const LARGEST_MARGIN: f64 = 100.0;
pub(crate) const MARGIN_RANGE: &str = "between -100 and 100 metres";

/// How the tour is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// The paper's baseline: a tour of a grid so fine that visiting a pixel's centre cuts it.
    Small,
    /// The paper's tour of the unit grid, with puzzle pieces put in.
    Cov,
    /// The paper's integer program over puzzle pieces.
    Turn,
    /// All that the planner can do.
    #[default]
    Best,
}

/// What a field's outlines mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outline {
    /// Where the grass ends: the whole body stays inside.
    #[default]
    Edge,
    /// Where the base went when the outline was recorded: the base stays inside.
    Driven,
}

/// When the edge laps are driven.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LapOrder {
    /// Wherever the tour is shortest.
    #[default]
    Any,
    /// Before each lawn's lanes.
    First,
    /// After each lawn's lanes.
    Last,
}

/// The way round the outer edge, seen from above. Laps round obstacles run the other way, so that one side of the
/// mower always faces the edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LapDirection {
    /// Whichever is quicker, or puts an offset cutter on the edge's side.
    #[default]
    Any,
    /// The mower's left side faces the edge.
    Clockwise,
    /// The mower's right side faces the edge.
    Anticlockwise,
}

/// Everything that shapes a plan besides the field and the mower. Metres, radians and seconds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// How the tour is found.
    pub method: Method,
    /// Plan as if the cutter were this much narrower. Default: 5% of the cut width, or 0 for [`Body::Free`].
    pub overlap: Option<f64>,
    /// The metres that one radian of turning is worth. Default: speed / turn rate, or 0 for [`Body::Free`].
    pub turn_cost: Option<f64>,
    /// Wall time for the search. Without it the search stops on a count of work, and one input gives one plan.
    pub time_limit: Option<f64>,
    /// Seeds the search.
    pub seed: u64,
    /// Where the tour begins and ends. Default: the dock, else the planner's choice.
    pub start: Option<Place>,
    /// What the field's outlines mark.
    pub outline: Outline,
    /// Extra distance kept from the field's outer boundary. Where it is negative the mower may overhang.
    pub boundary_margin: f64,
    /// Extra distance kept from keep-outs and holes.
    pub obstacle_margin: f64,
    /// The number of laps along each edge. Default: the planner's choice.
    pub edge_laps: Option<u32>,
    /// When the laps are driven.
    pub lap_order: LapOrder,
    /// The lanes' direction, anticlockwise from the x axis. Default: the best one for each lawn.
    pub lane_angle: Option<f64>,
    /// Added to the lanes' direction, to vary the pattern from week to week.
    pub lane_angle_offset: f64,
    /// Keep all of a lawn's lanes parallel, for stripes.
    pub parallel_lanes: bool,
    /// Let the mower back out of dead ends that are too narrow to turn in.
    pub allow_reverse: bool,
    /// The plan stays clear of everything, and cuts everything, for a robot up to this far off it.
    pub tracking_error: f64,
    /// The length and the width of the dock's station, about the middle of the docked body. Default: the body's.
    pub station: Option<(f64, f64)>,
    /// How a lawn is filled.
    pub pattern: Pattern,
    /// The number of laps round each obstacle. Default: as along the edge.
    pub obstacle_laps: Option<u32>,
    /// The way round the outer edge.
    pub lap_direction: LapDirection,
    /// The lanes run over this many of the innermost laps.
    pub lap_overlap: u32,
    /// Drive only the laps, and leave what they enclose.
    pub skip_lanes: bool,
    /// Moves the lanes sideways by this share of their spacing, from 0 to 1, so that the wheels leave no ruts.
    pub lane_shift: f64,
    /// Mow only the areas with these names, or numbers counted from 1, in this order. Default: all.
    pub areas: Vec<String>,
    /// End where the mowing ends.
    pub open: bool,
}

impl Settings {
    /// The overlap in force for this mower.
    pub(crate) fn overlap_for(&self, mower: &Mower) -> f64 {
        let usual = if mower.body == Body::Free { 0.0 } else { DEFAULT_OVERLAP * mower.cut_width };
        self.overlap.unwrap_or(usual).max(2.0 * self.tracking_error)
    }

    /// The overlap that was asked for. Two lanes may each stray by the tracking error, away from each other.
    pub(crate) fn stated_overlap(&self) -> f64 {
        self.overlap.unwrap_or(0.0).max(2.0 * self.tracking_error)
    }

    /// The turn cost in force for this mower: the distance it drives in the time it turns one radian.
    pub(crate) fn turn_cost_for(&self, mower: &Mower) -> f64 {
        self.turn_cost.unwrap_or(if mower.body == Body::Free { 0.0 } else { mower.speed / mower.turn_rate })
    }

    /// Refuses settings that are out of range, alone or for this mower.
    pub fn validate(&self, mower: &Mower) -> Result<()> {
        let need = |name, value, holds, wanted: &str| require(ErrorKind::InvalidSetting, name, value, holds, wanted);
        let (overlap, most) = (self.overlap.unwrap_or(0.0), 0.9 * mower.cut_width);
        let (error, wanted) = (self.tracking_error, format!("from 0 to 45% of cut_width, {:.4}", most / 2.0));
        need("tracking_error", error, (0.0..=most / 2.0).contains(&error), &wanted)?;
        need("overlap", overlap, (0.0..=most).contains(&overlap), &format!("from 0 to 90% of cut_width, {most:.4}"))?;
        let is_on_a_grid = self.method != Method::Best;
        let pivots = "0 unless method is best: the paper's tours turn on the spot";
        need("min_turn_radius", mower.min_turn_radius, !is_on_a_grid || mower.min_turn_radius == 0.0, pivots)?;
        let turn_cost = self.turn_cost_for(mower);
        need("turn_cost", turn_cost, (0.0..=1e6).contains(&turn_cost), "from 0 to 1000000")?;
        if let Some(limit) = self.time_limit {
            need("time_limit", limit, limit > 0.0 && limit <= 1e6, "above 0 and at most 1000000 seconds")?;
        }
        for (name, margin) in [("boundary_margin", self.boundary_margin), ("obstacle_margin", self.obstacle_margin)] {
            need(name, margin, margin.abs() < LARGEST_MARGIN, MARGIN_RANGE)?;
        }
        let counts = [
            ("edge_laps", self.edge_laps),
            ("obstacle_laps", self.obstacle_laps),
            ("lap_overlap", Some(self.lap_overlap)),
        ];
        for (name, laps) in counts {
            let laps = laps.unwrap_or(0);
            need(name, laps.into(), laps <= MOST_EDGE_LAPS, &format!("from 0 to {MOST_EDGE_LAPS}"))?;
        }
        for side in self.station.into_iter().flat_map(<[f64; 2]>::from) {
            need("a side of station", side, (0.0..LARGEST_MARGIN).contains(&side), "at least 0 and below 100 metres")?;
        }
        need("lane_shift", self.lane_shift, (0.0..=1.0).contains(&self.lane_shift), "from 0 to 1")?;
        need("lane_angle", self.lane_angle.unwrap_or(0.0), true, "a number of radians")?;
        need("lane_angle_offset", self.lane_angle_offset, true, "a number of radians")?;
        if let Some(Place { position, yaw }) = self.start {
            for value in [position.x, position.y, yaw.unwrap_or(0.0)] {
                need("a part of start", value, value.abs() <= FARTHEST_COORDINATE, "a number between -1e8 and 1e8")?;
            }
        }
        Ok(())
    }
}
