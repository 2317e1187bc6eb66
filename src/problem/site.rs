//! A field's areas combined, in the planner's frame.

use geo::{Area, BooleanOps, BoundingRect, MultiPolygon, Polygon, unary_union};

use super::Frame;
use super::Regions;
use crate::geometry::{HAIR, Vector, offset, offset_fully};
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::field::{AreaKind, Field};
use crate::model::mower::Body;
use crate::model::settings::Settings;

/// The most lawn, in squares of one cut width.
const MOST_PIXELS: f64 = 5e7;
/// The longest diagonal in cut widths. Beyond it the booleans' lattice comes too near [`HAIR`].
const LONGEST_DIAGONAL: f64 = 3e4;
/// Areas that were drawn to touch leave cracks of rounding between them. Those up to twice this wide are closed.
const CRACK: f64 = 5.0 * HAIR;

/// One mow area, less its keep-outs.
pub(crate) struct Plot {
    pub name: String,
    pub shape: MultiPolygon,
    pub lane_angle: Option<f64>,
    pub edge_laps: Option<u32>,
}

pub(crate) struct Site {
    pub frame: Frame,
    pub plots: Vec<Plot>,
    /// All of the plots.
    pub grass: MultiPolygon,
    /// Where the body may be: grass and drive-only areas, less the margins.
    pub space: MultiPolygon,
    pub keep_out: MultiPolygon,
    /// Whether some of the space is not to be cut.
    pub has_paths: bool,
    pub warnings: Vec<String>,
}

impl Site {
    /// `unit` is the cut width that the planner works with, in metres.
    pub fn new(field: &Field, body: &Body, settings: &Settings, unit: f64) -> Result<Self> {
        let regions = Regions::for_body(field, body)?;
        let frame = frame_for(&regions, unit)?;
        let keep_out = frame.local_region(&regions.keep_out);
        // A lone area has lost its holes already, and keeps its exact coordinates if no boolean touches it.
        let is_lone = field.areas.iter().all(|area| area.kind == AreaKind::Mow) && regions.mow.len() == 1;
        let open = |shape: &MultiPolygon| if is_lone { shape.clone() } else { shape.difference(&keep_out) };

        let mut areas: Vec<_> = regions.mow.iter().map(|area| frame.local_region(&area.shape)).collect();
        let plots = regions.mow.iter().zip(&areas).map(|(area, shape)| Plot {
            name: area.name.clone(),
            shape: open(shape),
            lane_angle: area.lane_angle,
            edge_laps: area.edge_laps,
        });
        let plots: Vec<_> = plots.collect();
        let grass = open(&joined(&areas));
        if grass.unsigned_area() == 0.0 {
            return Err(Error::new(ErrorKind::InvalidField, "keep-outs cover all of the mow areas"));
        }
        let has_paths = !regions.drive.0.is_empty();
        areas.extend(has_paths.then(|| frame.local_region(&regions.drive)));
        let mut space = if has_paths { open(&joined(&areas)) } else { grass.clone() };

        if settings.boundary_margin > 0.0 {
            let filled = areas.iter().flatten().map(|part| Polygon::new(part.exterior().clone(), vec![]).into());
            space = space
                .intersection(&offset_fully(&joined(&filled.collect::<Vec<_>>()), -settings.boundary_margin / unit));
        }
        if settings.obstacle_margin > 0.0 {
            space = space.difference(&offset_fully(&keep_out, settings.obstacle_margin / unit));
        }
        Ok(Self { frame, plots, grass, space, keep_out, has_paths, warnings: regions.warnings })
    }
}

fn joined(areas: &[MultiPolygon]) -> MultiPolygon {
    match areas {
        [only] => only.clone(),
        _ => offset(&unary_union(&areas.iter().map(|area| offset(area, CRACK)).collect::<Vec<_>>()), -CRACK),
    }
}

fn frame_for(regions: &Regions, unit: f64) -> Result<Frame> {
    let too_large = |what: String| {
        let advice = "check that the field and cut_width are both in metres, or plan the field in parts";
        Err(Error::new(ErrorKind::TooLarge, format!("{what}; {advice}")))
    };
    let parts = regions.mow.iter().flat_map(|area| &area.shape).chain(&regions.drive);
    let Some(bounds) = parts.cloned().collect::<MultiPolygon>().bounding_rect() else {
        return Err(Error::new(ErrorKind::InvalidField, "the field has no area to mow"));
    };
    let pixels = regions.mow.iter().map(|area| area.shape.unsigned_area()).sum::<f64>() / (unit * unit);
    if pixels > MOST_PIXELS {
        return too_large(format!("the lawn has {pixels:.0} pixels of one cut width, and the limit is {MOST_PIXELS}"));
    }
    let diagonal = bounds.min().distance(bounds.max()) / unit;
    if diagonal > LONGEST_DIAGONAL {
        return too_large(format!("the field is {diagonal:.0} cut widths across, and the limit is {LONGEST_DIAGONAL}"));
    }
    Ok(Frame::new(bounds.min(), unit))
}
