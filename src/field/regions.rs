//! Turns a field's raw rings into valid polygons.

use geo::{BooleanOps, LineString, MultiPolygon, Polygon};

use super::{AreaKind, Field, Point};
use crate::error::{Error, ErrorKind, Result};

/// One mow area as a valid polygon, with its own holes removed.
#[derive(Clone, Debug)]
pub(crate) struct MowRegion {
    /// What messages call it; never empty.
    pub name: String,
    pub shape: MultiPolygon,
    pub lane_angle: Option<f64>,
    pub edge_laps: Option<u32>,
}

/// A field as valid polygons, in its own coordinates. Keep-outs are not yet taken from the rest.
#[derive(Clone, Debug)]
pub(crate) struct Regions {
    pub mow: Vec<MowRegion>,
    /// Drive-only areas, with their own holes removed.
    pub drive: MultiPolygon,
    /// Keep-out areas and the holes of other areas.
    pub keep_out: MultiPolygon,
    /// What a repair changed.
    pub warnings: Vec<String>,
}

impl Regions {
    pub fn of(field: &Field) -> Result<Self> {
        let empty = MultiPolygon::empty;
        let fill = |ring: &[Point]| Polygon::new(ring.iter().map(|p| p.coord()).collect::<LineString>(), vec![]);
        let mut regions = Self { mow: Vec::new(), drive: empty(), keep_out: empty(), warnings: Vec::new() };
        for (index, area) in field.areas.iter().enumerate() {
            let holes = area.holes.iter().fold(empty(), |all, hole| all.union(&fill(hole)));
            let shape = fill(&area.outline).difference(&holes);
            if area.kind == AreaKind::KeepOut {
                regions.keep_out = regions.keep_out.union(&shape);
                continue;
            }
            regions.keep_out = regions.keep_out.union(&holes);
            if area.kind == AreaKind::Drive {
                regions.drive = regions.drive.union(&shape);
            } else {
                let name = if area.name.is_empty() { format!("area {}", index + 1) } else { area.name.clone() };
                regions.mow.push(MowRegion { name, shape, lane_angle: area.lane_angle, edge_laps: area.edge_laps });
            }
        }
        if regions.mow.is_empty() {
            return Err(Error::new(ErrorKind::InvalidField, "the field has no area to mow"));
        }
        Ok(regions)
    }
}
