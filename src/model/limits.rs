//! What a field must be before any geometry is computed on it.

use geo::{BoundingRect, LineString};

use super::field::{Area, AreaKind, Field, Point};
use crate::model::error::{Error, ErrorKind, Result, require};
use crate::model::settings::{FARTHEST_COORDINATE, LARGEST_MARGIN, MARGIN_RANGE, MOST_EDGE_LAPS};

/// The longest side of the box around a field, in metres.
const LARGEST_EXTENT: f64 = 100_000.0;

impl Field {
    /// The most vertices that a field may have, over all of its rings.
    pub const MOST_VERTICES: usize = 500_000;
    /// The most outlines and holes that a field may have.
    pub const MOST_RINGS: usize = 10_000;

    /// Refuses a field that is past a limit or holds a number that makes no sense. Planning does this too, and then
    /// also refuses outlines that cannot be repaired.
    pub fn validate(&self) -> Result<()> {
        let rings = || self.areas.iter().flat_map(Area::rings);
        let lines = || rings().chain(self.recorded_ways().map(|(_, points)| points));
        Self::refuse_past_limits(rings().count() + self.ways.len(), lines().map(<[Point]>::len).sum())?;
        for (name, points) in self.recorded_ways() {
            for (index, point) in points.iter().enumerate() {
                validate_point(*point, || format!("point {} of {name}", index + 1))?;
            }
        }
        for (index, area) in self.areas.iter().enumerate() {
            area.validate(index)?;
        }
        if let Some(dock) = self.dock {
            validate_point(dock.position, || "the dock".into())?;
            require(ErrorKind::InvalidField, "the dock's heading", dock.yaw.unwrap_or(0.0), true, "a finite number")?;
        }
        let bounds = lines().flatten().map(|point| point.coord()).collect::<LineString>().bounding_rect();
        let extent = bounds.map_or(0.0, |bounds| bounds.width().max(bounds.height()));
        if extent > LARGEST_EXTENT {
            let (extent, limit) = (extent / 1000.0, LARGEST_EXTENT / 1000.0);
            let message = format!(
                "the field is {extent:.0} km across, past the limit of {limit} km; look for a stray vertex or other units"
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(())
    }

    /// The way to the dock and then the ways between lawns, each with what messages call it.
    pub(crate) fn recorded_ways(&self) -> impl Iterator<Item = (String, &[Point])> {
        let between = self.ways.iter().enumerate().map(|(index, way)| (way.label(index), way.points.as_slice()));
        std::iter::once(("the way to the dock".into(), self.dock_way.as_slice())).chain(between)
    }

    pub(crate) fn refuse_past_limits(rings: usize, vertices: usize) -> Result<()> {
        for (count, most, what) in
            [(rings, Self::MOST_RINGS, "outlines and holes"), (vertices, Self::MOST_VERTICES, "vertices")]
        {
            if count > most {
                let message =
                    format!("the field has more than {most} {what}, which is the limit; simplify or split it");
                return Err(Error::new(ErrorKind::TooLarge, message));
            }
        }
        Ok(())
    }
}

impl Area {
    /// The outline, then the holes.
    pub(crate) fn rings(&self) -> impl Iterator<Item = &[Point]> {
        std::iter::once(&self.outline).chain(&self.holes).map(Vec::as_slice)
    }

    /// Its name, or its place in the field's list if it has none.
    pub(crate) fn label(&self, index: usize) -> String {
        match self.kind {
            _ if !self.name.is_empty() => self.name.clone(),
            AreaKind::KeepOut => format!("area {} (a keep-out)", index + 1),
            _ => format!("area {}", index + 1),
        }
    }

    /// What messages call one of [`Area::rings`].
    pub(crate) fn ring_label(&self, index: usize, ring: usize) -> String {
        let area = if self.name.is_empty() { self.label(index) } else { super::text::quoted(&self.name) };
        if ring == 0 { area } else { format!("hole {ring} of {area}") }
    }

    fn validate(&self, index: usize) -> Result<()> {
        for (ring, points) in self.rings().enumerate() {
            for (vertex, point) in points.iter().enumerate() {
                validate_point(*point, || format!("vertex {} of {}", vertex + 1, self.ring_label(index, ring)))?;
            }
        }
        let own = |setting| format!("the {setting} of {}", self.ring_label(index, 0));
        if let Some(angle) = self.lane_angle {
            require(ErrorKind::InvalidField, &own("lane angle"), angle, true, "a number of radians")?;
        }
        if let Some(margin) = self.margin {
            require(ErrorKind::InvalidField, &own("margin"), margin, margin.abs() < LARGEST_MARGIN, MARGIN_RANGE)?;
        }
        if let Some(laps) = self.edge_laps {
            let (holds, wanted) = (laps <= MOST_EDGE_LAPS, format!("from 0 to {MOST_EDGE_LAPS}"));
            require(ErrorKind::InvalidField, &own("number of edge laps"), laps.into(), holds, &wanted)?;
        }
        Ok(())
    }
}

fn validate_point(Point { x, y }: Point, name: impl Fn() -> String) -> Result<()> {
    let why = if !(x.is_finite() && y.is_finite()) {
        "coordinates must be finite numbers".into()
    } else if x.abs().max(y.abs()) > FARTHEST_COORDINATE {
        format!("coordinates must be within {FARTHEST_COORDINATE:e} metres of the origin")
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::InvalidField, format!("{} is at ({x:?}, {y:?}), but {why}", name())))
}
