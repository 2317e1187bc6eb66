//! The planner's own frame: near the origin and in cut widths, so that UTM coordinates lose no precision.

use geo::{Coord, MapCoords, MultiPolygon};
use nalgebra::{Point2, Similarity2, Vector2};

use crate::geometry::xy;
use crate::model::plan::Waypoint;

/// Converts between the field's metres and the planner's cut widths. The axes are parallel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame(Similarity2<f64>);

impl Frame {
    /// The frame whose origin is at `origin` and whose unit is `unit` metres.
    pub fn new(origin: Coord, unit: f64) -> Self {
        Self(Similarity2::new(Vector2::new(origin.x, origin.y), 0.0, unit))
    }

    /// One cut width, less the overlap, in metres.
    pub fn unit(&self) -> f64 {
        self.0.scaling()
    }

    pub fn local(&self, world: Coord) -> Coord {
        let local = self.0.inverse_transform_point(&Point2::new(world.x, world.y));
        xy(local.x, local.y)
    }

    pub fn world(&self, local: Coord) -> Coord {
        let world = self.0.transform_point(&Point2::new(local.x, local.y));
        xy(world.x, world.y)
    }

    pub fn local_region(&self, world: &MultiPolygon) -> MultiPolygon {
        world.map_coords(|corner| self.local(corner))
    }

    pub fn local_course(&self, world: &[Waypoint]) -> Vec<Waypoint> {
        world.iter().map(|w| moved(w, self.local(w.coord()))).collect()
    }

    pub fn world_course(&self, local: &[Waypoint]) -> Vec<Waypoint> {
        local.iter().map(|w| moved(w, self.world(w.coord()))).collect()
    }
}

fn moved(waypoint: &Waypoint, to: Coord) -> Waypoint {
    Waypoint { x: to.x, y: to.y, ..*waypoint }
}
