//! The mower in the planner's frame.

use geo::Coord;

use crate::geometry::{RADIUS, Vector, hull, xy};
use crate::motion::{Cutter, Shape};
use crate::{Body, LapDirection, Mower, Outline, Settings};

/// Coarse enough to be quick, and fine enough that the chords lose under 1% of an offset cutter's offset.
const ARC_STEP: f64 = 0.25;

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
        Self {
            cutter: Cutter { offset, radius: RADIUS, arc_step: ARC_STEP },
            true_radius: mower.cut_width / unit / 2.0,
            shape: true_shape.clone().map(|shape| if is_driven { Shape::Disc(0.0) } else { shape }),
            true_shape,
            allow_reverse: settings.allow_reverse,
            min_turn_radius: mower.min_turn_radius / unit,
            edge_side: xy(0.0, if is_left { 1.0 } else { -1.0 }),
        }
    }

    /// The radius that what must stay inside sweeps in a pivot.
    pub fn circumradius(&self) -> f64 {
        self.shape.as_ref().map_or(0.0, Shape::circumradius)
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
