//! The planner's own frame: near the origin and in cut widths, so that UTM coordinates lose no precision.

use geo::{Coord, MapCoords, MultiPolygon};
use nalgebra::{Point2, Similarity2, Vector2};

use super::path::{Path, Step};
use super::pose::{Pose, Stand};
use super::segment::Segment;
use crate::geometry::xy;
use crate::{Place, PlanSegment, Waypoint};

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

    pub fn stand(&self, place: Place) -> Stand {
        Stand { at: self.local(place.position.coord()), yaw: place.yaw }
    }

    /// How a message gives the position `local`.
    pub fn name(&self, local: Coord) -> String {
        let at = self.world(local);
        format!("({:.2}, {:.2})", at.x, at.y)
    }

    /// The path that `waypoints` describe.
    pub fn import(&self, waypoints: &[Waypoint]) -> Path {
        waypoints.iter().map(|w| Step { blade: w.blade, ..Step::new(self.local(w.coord()), w.yaw) }).collect()
    }

    /// The path of `segments`, each of which begins where the one before it ends.
    pub fn import_segments(&self, segments: &[PlanSegment]) -> Path {
        let mut path = Path::default();
        for it in segments {
            let from = Pose { at: self.local(xy(it.x, it.y)), yaw: it.yaw };
            Segment::drives(from, it.length / self.unit(), it.length * it.curvature)
                .for_each(|drive| path.drive(drive, it.blade));
        }
        path
    }

    /// The lines and arcs of `path`, whose arcs are no tighter than `radius` but for rounding.
    pub fn export_segments(&self, path: &Path, radius: f64) -> Vec<PlanSegment> {
        let segment = |(step, drive): (&Step, Segment)| {
            let (at, most) = (self.world(step.at), 1.0 / radius);
            let curvature = if step.bend == 0.0 { 0.0 } else { (step.bend / drive.advance()).clamp(-most, most) };
            let (length, curvature) = (drive.advance() * self.unit(), curvature / self.unit());
            PlanSegment { x: at.x, y: at.y, yaw: step.yaw, length, curvature, blade: step.blade }
        };
        path.iter().zip(path.drives()).map(segment).collect()
    }

    /// `path`, which has no arcs, as it leaves the library.
    pub fn export(&self, path: &Path) -> Vec<Waypoint> {
        let waypoint = |step: &Step| {
            let at = self.world(step.at);
            Waypoint::new(at.x, at.y, step.yaw, step.blade)
        };
        path.iter().map(waypoint).collect()
    }
}
