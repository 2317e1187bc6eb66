//! A grid as a field's areas.

use geo::bool_ops::FillRule;
use geo::{
    Area as _, BooleanOps, BoundingRect, Coord, LineString, MapCoords, MultiPolygon, OpType, Orient, Polygon, Rect,
    orient::Direction,
};

use super::{Grid, outline};
use crate::{Area, AreaKind, Error, ErrorKind, Field, Point};

/// How much free ground a straightened edge may give up, in cells. A straight wall's staircase is up to √2 deep.
const TOLERANCE_CELLS: f64 = 1.5;
/// The same in metres, so that on a coarse grid a path one cell wide stays open.
const TOLERANCE_METRES: f64 = 0.15;
/// Square metres. A smaller piece that straightening has cut off holds no mower.
const SMALLEST_PIECE: f64 = 0.01;

impl Grid {
    /// The free region about `start` as a field, with warnings. Without a start it is the one about the boundary's
    /// dock, or else the largest.
    ///
    /// With a `boundary`, the result is that field with its mow and drive areas cut down to the region.
    pub fn field(&self, start: Option<Point>, boundary: Option<&Field>) -> Result<(Field, Vec<String>), Error> {
        boundary.map(Field::validate).transpose()?;
        let start = start.or(boundary.and_then(|boundary| boundary.dock).map(|dock| dock.position));
        let window = self.window(boundary);
        let region =
            self.region(start, &|cell| window.holds((cell % self.width) as i64, (cell / self.width) as i64))?;
        let is_lawn = |x, y| window.holds(x, y) && self.index(x, y).is_some_and(|cell| region.holds[cell]);
        let free = self.ground(is_lawn)?;

        let mut warnings = self.warnings.clone();
        let left_out = region.left_out as f64 * self.resolution().powi(2);
        if left_out >= SMALLEST_PIECE {
            let lawn = if start.is_some() { "the start" } else { "the largest free region; give a start to choose" };
            warnings.push(format!("left out {left_out:.2} m² of free cells that are not connected to {lawn}"));
        }
        let field = match boundary {
            Some(boundary) => cut_down(boundary, &free, &mut warnings),
            None => Field::new(pieces(&free).map(|piece| area(AreaKind::Mow, piece))),
        };
        if !field.areas.iter().any(|area| area.kind == AreaKind::Mow) {
            let place = if boundary.is_some() { "has no part inside the boundary" } else { "is too small to mow" };
            return Err(Error::new(ErrorKind::InvalidField, format!("the grid's free region {place}")));
        }
        field.validate()?;
        Ok((field, warnings))
    }

    /// This grid as a keep-out mask: areas that hold every cell that is not free. Beyond its edge it forbids nothing.
    pub fn keep_outs(&self) -> Result<Vec<Area>, Error> {
        let rings = self.obstacles(|x, y| self.index(x, y).is_none_or(|cell| self.free[cell]))?;
        let merged = rings.boolean_op_with_fill_rule(&MultiPolygon::empty(), OpType::Union, FillRule::NonZero);
        let merged = merged.map_coords(|at| self.to_metres(at));
        Ok(merged.iter().map(|part| area(AreaKind::KeepOut, part).named("keep-out mask")).collect())
    }

    /// The ground of these cells, in metres.
    fn ground(&self, is_lawn: impl Fn(i64, i64) -> bool) -> Result<MultiPolygon, Error> {
        let frame = Rect::new((-1.0, -1.0), (self.width as f64 + 1.0, self.height as f64 + 1.0));
        let frame = frame.to_polygon().orient(Direction::Default);
        // With the frame, these rings wind at least once about every obstacle, even where they have come to cross.
        let mut blocked = self.obstacles(is_lawn)?;
        blocked.0.push(frame.clone());
        let free = frame.boolean_op_with_fill_rule(&blocked, OpType::Difference, FillRule::NonZero);
        Ok(free.map_coords(|at| self.to_metres(at)))
    }

    fn obstacles(&self, is_free: impl Fn(i64, i64) -> bool) -> Result<MultiPolygon, Error> {
        outline::obstacles(
            (self.width, self.height),
            is_free,
            TOLERANCE_CELLS.min(TOLERANCE_METRES / self.resolution()),
        )
    }

    /// The cells that matter to a boundary. A large map's clutter beyond them does not count towards the limits.
    fn window(&self, boundary: Option<&Field>) -> Window {
        let areas = boundary.iter().flat_map(|field| &field.areas).filter(|area| area.kind != AreaKind::KeepOut);
        let corners: LineString = areas.flat_map(|area| &area.outline).map(|&point| self.to_cells(point)).collect();
        Window(corners.bounding_rect())
    }
}

/// A box in cells, or all of the grid.
struct Window(Option<Rect>);

impl Window {
    /// It reaches so far beyond its box that straightening its own edge takes nothing from inside.
    fn holds(&self, x: i64, y: i64) -> bool {
        let is_between = |at: i64, low: f64, high: f64| {
            let rim = TOLERANCE_CELLS + 1.0;
            (low - rim..=high + rim).contains(&(at as f64 + 0.5))
        };
        self.0.is_none_or(|it| is_between(x, it.min().x, it.max().x) && is_between(y, it.min().y, it.max().y))
    }
}

/// `boundary` with only those parts of its mow and drive areas that are `free`.
fn cut_down(boundary: &Field, free: &MultiPolygon, warnings: &mut Vec<String>) -> Field {
    let mut field = boundary.clone();
    field.areas.retain(|area| area.kind == AreaKind::KeepOut);
    for (index, given) in boundary.areas.iter().enumerate().filter(|(_, area)| area.kind != AreaKind::KeepOut) {
        let outline = given.outline.iter().map(|point| Coord { x: point.x, y: point.y }).collect();
        let inside = Polygon::new(outline, Vec::new()).intersection(free);
        let mut own_holes = given.holes.clone();
        let before = field.areas.len();
        for piece in pieces(&inside) {
            let Area { outline, mut holes, .. } = area(given.kind, piece);
            holes.append(&mut own_holes);
            let margin = given.margin.map(|margin| margin.max(0.0));
            field.areas.push(Area { outline, holes, margin, ..given.clone() });
        }
        if field.areas.len() == before {
            warnings.push(format!("no part of the boundary's {} is free on the grid", given.label(index)));
        } else if given.margin.is_some_and(|margin| margin < 0.0) {
            warnings.push(format!("the mower may not overhang {}: the grid may have a wall there", given.label(index)));
        }
    }
    field
}

fn pieces(ground: &MultiPolygon) -> impl Iterator<Item = &Polygon> {
    ground.iter().filter(|piece| piece.unsigned_area() >= SMALLEST_PIECE)
}

fn area(kind: AreaKind, polygon: &Polygon) -> Area {
    let points = |ring: &LineString| ring.0[1..].iter().map(|at| Point::new(at.x, at.y)).collect::<Vec<_>>();
    polygon.interiors().iter().map(points).fold(Area::new(kind, points(polygon.exterior())), Area::with_hole)
}
