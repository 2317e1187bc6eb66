//! Where the walls stand, and where the mower begins.

use geo::{
    Area, BooleanOps, Buffer, Closest, ClosestPoint, Contains, Coord, InteriorPoint, Line, LineString, MultiPolygon,
    Polygon, unary_union,
};

use crate::geometry::{Vector, heading};
use crate::model::error::{Error, ErrorKind, Result};
use crate::problem::Regions;
use crate::{Body, Mower, Outline, Place, Settings};

/// Buffers are polygons inside their true arcs. This factor on the radius puts them outside.
const AROUND_ARCS: f64 = 1.01;
/// The room, in cut widths, that a chosen start and a dock's bay leave around the turning circle.
const ELBOW_ROOM: f64 = 0.1;

/// The ground inside the walls.
pub(super) struct Yard {
    pub shape: MultiPolygon,
    /// Each mow area's name, and what its keep-outs leave of it.
    pub lawns: Vec<(String, MultiPolygon)>,
    /// The position and the yaw of the mower's base.
    pub start: (Coord, f64),
}

impl Yard {
    pub fn of(regions: &Regions, start: Option<Place>, mower: &Mower, settings: &Settings) -> Result<Self> {
        let lawns: Vec<_> =
            regions.mow.iter().map(|mow| (mow.name.clone(), mow.shape.difference(&regions.keep_out))).collect();
        let grass = unary_union(lawns.iter().map(|(_, lawn)| lawn));
        let mut shape = grass.union(&regions.drive.difference(&regions.keep_out));
        let radius = mower.circumradius();
        if settings.outline == Outline::Driven && radius > 0.0 {
            shape = shape.buffer(radius * AROUND_ARCS);
        }

        let margin = settings.boundary_margin.max(settings.obstacle_margin);
        let clearance = radius * AROUND_ARCS + ELBOW_ROOM * mower.cut_width;
        let room = shape.buffer(-clearance - margin);
        let start = match start {
            Some(place) => (place.position.coord(), place.yaw.unwrap_or(0.0)),
            None => (middle(&room.intersection(&grass))?, 0.0),
        };
        // A dock at the edge gets a bay, so that the mower does not begin inside a wall.
        if body_at(mower, start).is_some_and(|body| !shape.contains(&body)) {
            let entrance = match room.closest_point(&start.0.into()) {
                Closest::Intersection(point) | Closest::SinglePoint(point) => point.0,
                Closest::Indeterminate => return Err(no_room()),
            };
            shape = shape.union(&Line::new(start.0, entrance).buffer(clearance));
        }
        Ok(Self { shape, lawns, start })
    }
}

fn no_room() -> Error {
    let message = "the mower has no room to turn anywhere on the lawn; check its size, the margins and the units";
    Error::new(ErrorKind::NoRoom, message)
}

/// A point well inside the largest part of `room`, rounded to the millimetre so that it can be given as a start.
fn middle(room: &MultiPolygon) -> Result<Coord> {
    let largest = room.iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
    let point = largest.and_then(InteriorPoint::interior_point).ok_or_else(no_room)?;
    Ok(Coord { x: (point.x() * 1e3).round() / 1e3, y: (point.y() * 1e3).round() / 1e3 })
}

fn body_at(mower: &Mower, (position, yaw): (Coord, f64)) -> Option<MultiPolygon> {
    match &mower.body {
        Body::Free => None,
        Body::Disc(radius) => Some(geo::Point(position).buffer(radius.max(1e-3))),
        Body::Footprint(points) => {
            let corners = crate::geometry::hull(points.iter().map(|p| position + p.coord().turned(heading(yaw))));
            Some(Polygon::new(LineString(corners), Vec::new()).into())
        }
    }
}
