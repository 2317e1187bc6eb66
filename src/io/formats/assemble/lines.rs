//! Lines that are outlines, and keep-outs for what has no area of its own.

use std::f64::consts::{PI, TAU};

use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{Buffer, LineString};

use crate::geometry::{Vector, heading};
use crate::io::formats::draft::{Feature, Notes, Shape};
use crate::io::formats::marks::Role;
use crate::io::formats::source::MapFormat;
use crate::{AreaKind, Point};

/// A line is closed if its ends are nearer than this share of its length, and than this many metres.
const WIDEST_GAP_SHARE: f64 = 0.1;
const WIDEST_GAP: f64 = 5.0;
/// A gap of fewer metres is rounding.
const UNNOTICED_GAP: f64 = 0.001;
/// The width in metres of the keep-out along a wall's line: the body and the margins give the real distance.
const WALL_WIDTH: f64 = 0.004;
/// A wall is widened in pieces of this many edges, so that a scribble's crossings take no quadratic time.
const WALL_PIECE: usize = 64;
const CIRCLE_CORNERS: u32 = 32;

/// Which unmarked lines are outlines.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Closing {
    None,
    /// Those that end near their start.
    Closed,
    /// Also those whose gap is no longer than their longest edge: corners that were walked or clicked.
    Corners,
}

impl Closing {
    /// GPX has no polygons, and Google Earth's users draw with its path tool. Elsewhere a line is a last resort.
    pub fn of(format: MapFormat, has_polygons: bool) -> Self {
        match format {
            MapFormat::Gpx => Self::Corners,
            MapFormat::Kml => Self::Closed,
            _ if has_polygons => Self::None,
            _ => Self::Closed,
        }
    }
}

/// Turns the lines of a feature that are outlines into polygons.
pub(super) fn close_outlines(feature: &mut Feature, closing: Closing, notes: &mut Notes) {
    let (label, role) = (feature.label(), feature.role);
    for shape in &mut feature.shapes {
        let Shape::Line(points) = shape else { continue };
        if !is_outline(points, role, closing) {
            continue;
        }
        if gap(points) > UNNOTICED_GAP {
            notes.list("closed lines by joining their ends", &format!("{label} across {:.2} m", gap(points)));
        } else if matches!(role, Role::Unknown | Role::Surroundings) && closing != Closing::Corners {
            notes.list("took closed lines for outlines", &label);
        }
        *shape = Shape::Polygon(vec![std::mem::take(points)]);
    }
}

fn is_outline(points: &[Point], role: Role, closing: Closing) -> bool {
    if points.len() < 3 {
        return false;
    }
    let edges = || points.windows(2).map(|edge| edge[0].coord().distance(edge[1].coord()));
    let is_closed = gap(points) <= (WIDEST_GAP_SHARE * edges().sum::<f64>()).min(WIDEST_GAP);
    let lacks_one_edge = gap(points) <= edges().fold(0.0, f64::max) + UNNOTICED_GAP;
    match role {
        // The line runs along the edge of what it encloses, unless it encloses nothing.
        Role::Stated(AreaKind::KeepOut) => !is_straight(points),
        Role::Stated(_) => true,
        Role::Lawn => is_closed || lacks_one_edge,
        Role::Guessed(_) | Role::Passage => is_closed,
        Role::Unknown | Role::Surroundings => match closing {
            Closing::None => false,
            Closing::Closed => is_closed,
            Closing::Corners => is_closed || lacks_one_edge,
        },
        _ => false,
    }
}

fn is_straight(points: &[Point]) -> bool {
    let start = points[0].coord();
    let away = points.iter().map(|point| point.coord() - start);
    let farthest = away.clone().max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
    away.into_iter().all(|offset| farthest.cross(offset).abs() <= WALL_WIDTH * farthest.length())
}

/// The distance between a line's ends.
pub(super) fn gap(points: &[Point]) -> f64 {
    points.first().zip(points.last()).map_or(0.0, |(first, last)| first.coord().distance(last.coord()))
}

/// Thin polygons that together cover a line, each as its outline and its holes.
pub(super) fn wall(points: &[Point]) -> Vec<Vec<Vec<Point>>> {
    let style = BufferStyle::new(WALL_WIDTH / 2.0).line_cap(LineCap::Square).line_join(LineJoin::Bevel);
    let mut polygons = Vec::new();
    for from in (0..points.len().saturating_sub(1)).step_by(WALL_PIECE) {
        let piece = &points[from..points.len().min(from + WALL_PIECE + 1)];
        let origin = piece[0].coord();
        let line: LineString = piece.iter().map(|point| point.coord() - origin).collect();
        let ring = |ring: &LineString| ring.coords().map(|corner| Point::at(*corner + origin)).collect();
        for part in line.buffer_with_style(style.clone()) {
            polygons.push(std::iter::once(part.exterior()).chain(part.interiors()).map(ring).collect());
        }
    }
    polygons
}

/// A ring around a circle if it `is_obstacle`, and otherwise inside it.
pub(super) fn circle(centre: Point, radius: f64, is_obstacle: bool) -> Vec<Point> {
    let corners = f64::from(CIRCLE_CORNERS);
    let reach = if is_obstacle { radius / (PI / corners).cos() } else { radius };
    (0..CIRCLE_CORNERS)
        .map(|corner| Point::at(centre.coord() + heading(f64::from(corner) * TAU / corners) * reach))
        .collect()
}
