//! The field as a fence that the tour never breaches.
//!
//! ArduPilot tests only the position of the vehicle against its fence, and stores few points. So the fence is the
//! field, moved out where the base comes near its edge or leaves it, and simplified as far as the tour allows.

use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{
    BooleanOps, Buffer, Euclidean, Intersects, Length, LineString, MultiLineString, MultiPolygon, Polygon, Simplify,
    Validation,
};

use super::options::MissionOptions;
use crate::{Area, AreaKind, Field, Point, Waypoint};

/// The metres by which a simpler fence may differ from the field, tried in this order.
const TOLERANCES: [f64; 9] = [0.005, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.25];
/// A simpler fence keeps this share of the margin from the tour.
const KEPT_SHARE: f64 = 0.5;
/// A corner sharper than this many radians is cut off. Round corners would use up the board's points.
const SHARPEST_MITRE: f64 = 1.0;
/// A length in metres that is only the clipping's rounding.
const ROUNDING: f64 = 1e-3;

/// One polygon to stay in, since by default ArduPilot wants the vehicle inside all of them, and those to stay out of.
pub(super) struct Fence {
    /// In the field's metres, and open, as are the exclusions.
    pub inclusion: Vec<Point>,
    pub exclusions: Vec<Vec<Point>>,
    pub warnings: Vec<String>,
}

impl Fence {
    /// `waypoints` is not empty.
    pub fn round(field: &Field, waypoints: &[Waypoint], options: &MissionOptions) -> Self {
        let margin = options.fence_margin;
        let tour = tour_of(waypoints);
        let mut warnings = Vec::new();
        let mut ground = ground_of(field);
        let exposed = exposed_parts(&tour, &ground, margin);
        if Euclidean.length(&exposed) > ROUNDING {
            let style = BufferStyle::new(margin).line_join(LineJoin::Miter(SHARPEST_MITRE)).line_cap(LineCap::Square);
            ground = ground.union(&exposed.buffer_with_style(style));
            warnings.push(format!(
                "the tour comes within {margin} m (fence_margin) of the field's edge or leaves it, \
                 so the fence is moved out there"
            ));
        }
        // The tour is in one piece, and so lies in one piece of the ground.
        let whole = ground.into_iter().find(|piece| piece.intersects(&tour.0[0].0[0]));
        let whole = whole.unwrap_or_else(|| Polygon::new(LineString::new(Vec::new()), Vec::new()));
        let (fence, tolerance) = simplified(whole, &tour, options);
        if tolerance > 0.0 {
            warnings
                .push(format!("the fence is simplified to fit the board, and lies up to {tolerance} m off the field"));
        }
        if points_in(&fence) > options.fence_points {
            warnings.push(format!(
                "the fence needs {} points, more than fence_points ({}), so the board may refuse it; \
                 larger margins let it be simpler",
                points_in(&fence),
                options.fence_points
            ));
        }
        Self {
            inclusion: opened(fence.exterior()),
            exclusions: fence.interiors().iter().map(opened).collect(),
            warnings,
        }
    }
}

/// A tour that stands still gets a length, so that there is something to fence in.
fn tour_of(waypoints: &[Waypoint]) -> MultiLineString {
    let mut line: LineString = waypoints.iter().map(|waypoint| (waypoint.x, waypoint.y)).collect();
    line.0.dedup();
    if let [only] = line.0[..] {
        line.0.push((only.x + 2.0 * ROUNDING, only.y).into());
    }
    MultiLineString::new(vec![line])
}

/// The mow and drive-only areas, less their holes and the keep-outs.
fn ground_of(field: &Field) -> MultiPolygon {
    let is_keep_out = |area: &&Area| area.kind == AreaKind::KeepOut;
    let allowed = field.areas.iter().filter(|area| !is_keep_out(area));
    union_of(allowed).difference(&union_of(field.areas.iter().filter(is_keep_out)))
}

fn union_of<'a>(areas: impl Iterator<Item = &'a Area>) -> MultiPolygon {
    geo::unary_union(&areas.map(shape_of).collect::<Vec<_>>())
}

/// Holes may overlap each other and the outline.
fn shape_of(area: &Area) -> MultiPolygon {
    let holes: Vec<_> = area.holes.iter().map(|hole| filled(hole)).collect();
    filled(&area.outline).difference(&geo::unary_union(&holes))
}

/// What a ring encloses, whichever way it winds.
fn filled(ring: &[Point]) -> MultiPolygon {
    let polygon = Polygon::new(ring.iter().map(|point| (point.x, point.y)).collect(), Vec::new());
    polygon.union(&MultiPolygon::new(Vec::new()))
}

/// The parts of the tour that are outside `ground`, or nearer to its edge than `margin`.
fn exposed_parts(tour: &MultiLineString, ground: &MultiPolygon, margin: f64) -> MultiLineString {
    ground.buffer(-margin).clip(tour, true)
}

/// The closest fence with few enough points, or else the simplest that holds the tour, and how far off it may be.
fn simplified(whole: Polygon, tour: &MultiLineString, options: &MissionOptions) -> (Polygon, f64) {
    let mut best = (whole.clone(), 0.0);
    for tolerance in TOLERANCES {
        if points_in(&best.0) <= options.fence_points {
            break;
        }
        let simpler = whole.simplify(tolerance);
        let exposed = exposed_parts(tour, &simpler.clone().into(), KEPT_SHARE * options.fence_margin);
        if points_in(&simpler) < points_in(&best.0) && exposed.0.is_empty() && simpler.is_valid() {
            best = (simpler, tolerance);
        }
    }
    best
}

fn points_in(fence: &Polygon) -> usize {
    fence.interiors().iter().chain([fence.exterior()]).map(|ring| ring.lines().len()).sum()
}

fn opened(ring: &LineString) -> Vec<Point> {
    ring.lines().map(|side| Point::new(side.start.x, side.start.y)).collect()
}
