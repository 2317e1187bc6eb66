//! The mower in the planner's frame.

use geo::Coord;

use crate::geometry::{RADIUS, Vector, hull, xy};
use crate::motion::{Cutter, Shape};
use crate::{Body, LapDirection, Mower, Outline, Settings};

/// Coarse enough to be quick, and fine enough that the chords lose under 1% of an offset cutter's offset.
const ARC_STEP: f64 = 0.25;

/// Lanes that end on the edge with no lap leave scallops, which reach no deeper than this into the lawn.
const SCALLOPS: f64 = 1.2;
/// The chords of a plan's arcs, in radians: just within the plan format's quarter, or finer if the chords' error of
/// heading moves a footprint's corner or an offset cutter.
const CHORD_STEPS: (f64, f64) = (0.249, 0.1);
/// With a tracking error the arcs are this many times the least radius, so that a follower can still steer inwards.
const STEERING_RESERVE: f64 = 1.08;
/// A corner of a recorded way is rounded, which may take the base this many turn radii off the line. A right angle
/// needs 0.29 if it is cut, and less if it is taken wide.
const WAY_SLACK: f64 = 0.3;

pub(crate) struct Robot {
    /// The cutter less the overlap. Coverage is always judged for this one.
    pub cutter: Cutter,
    /// The cutter's radius with the overlap.
    pub true_radius: f64,
    /// What must stay inside the field: nothing if the mower is free, and a point if the outlines were driven.
    pub shape: Option<Shape>,
    /// The body itself, whatever the outlines mark.
    pub true_shape: Option<Shape>,
    pub allow_reverse: bool,
    pub min_turn_radius: f64,
    /// The radius of the tightest arcs that are planned.
    pub planned_radius: f64,
    /// The unit vector to the side that faces the edge on a lap: the one asked for, else the cutter's, else the right.
    pub edge_side: Coord,
}

impl Robot {
    /// `unit` is the planner's unit of length in metres.
    pub(super) fn new(mower: &Mower, settings: &Settings, unit: f64) -> Self {
        let offset = mower.cutter_offset.coord() / unit;
        let true_shape = match &mower.body {
            Body::Free => None,
            Body::Disc(radius) => Some(Shape::Disc(radius / unit)),
            Body::Footprint(points) => Some(Shape::Hull(hull(points.iter().map(|point| point.coord() / unit)))),
        };
        let is_left = match settings.lap_direction {
            LapDirection::Any => offset.y > 0.0,
            direction => direction == LapDirection::Clockwise,
        };
        let is_driven = settings.outline == Outline::Driven;
        let (min_turn_radius, is_hull) = (mower.min_turn_radius / unit, matches!(true_shape, Some(Shape::Hull(_))));
        let chord_step = if (is_hull && !is_driven) || offset != Coord::zero() { CHORD_STEPS.1 } else { CHORD_STEPS.0 };
        Self {
            cutter: Cutter {
                offset,
                radius: RADIUS,
                arc_step: if min_turn_radius > 0.0 { chord_step } else { ARC_STEP },
            },
            true_radius: mower.cut_width / unit / 2.0,
            shape: true_shape.clone().map(|shape| if is_driven { Shape::Disc(0.0) } else { shape }),
            true_shape,
            allow_reverse: settings.allow_reverse,
            min_turn_radius,
            planned_radius: min_turn_radius * if settings.tracking_error > 0.0 { STEERING_RESERVE } else { 1.0 },
            edge_side: xy(0.0, if is_left { 1.0 } else { -1.0 }),
        }
    }

    /// The radius that what must stay inside sweeps in a pivot.
    pub fn circumradius(&self) -> f64 {
        self.shape.as_ref().map_or(0.0, Shape::circumradius)
    }

    /// How far the base may be from a recorded way that it follows.
    pub fn way_slack(&self) -> f64 {
        WAY_SLACK * self.min_turn_radius
    }

    /// How far the rim that stays uncut between the turns reaches into the lawn, where it gets no lap.
    pub fn rim_without_a_lap(&self) -> f64 {
        SCALLOPS + self.longest_reach() + self.cutter.offset.length() + 1.5 * self.min_turn_radius
    }

    /// The farthest from the base that anything is cut.
    pub fn longest_reach(&self) -> f64 {
        self.true_radius + self.cutter.offset.length()
    }

    /// How far beyond the base's positions the lawn is asked to go: what the cutter reaches at any heading.
    pub fn sure_reach(&self) -> f64 {
        RADIUS - self.cutter.offset.length()
    }
}
