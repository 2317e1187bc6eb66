//! What the margins take from the field, or add to it where they are negative.

use geo::{BooleanOps, MultiPolygon, Polygon, unary_union};

use super::repair::Regions;
use crate::geometry::{offset, offset_fully};
use crate::model::error::Result;
use crate::motion::Frame;
use crate::{Area, AreaKind, Field, Settings};

/// Outlines that share a margin.
struct Group {
    shape: MultiPolygon,
    margin: f64,
}

pub(super) struct Margins {
    /// The mow and drive-only areas, their holes filled.
    boundaries: Vec<Group>,
    obstacles: Vec<Group>,
    tracking_error: f64,
    crack: f64,
}

impl Margins {
    /// `areas` are the mow and drive-only areas, and `keep_out` the obstacles, in `frame`. None if there is no margin.
    pub fn new(
        field: &Field,
        settings: &Settings,
        frame: &Frame,
        areas: &[MultiPolygon],
        keep_out: &MultiPolygon,
        crack: f64,
    ) -> Result<Option<Self>> {
        let has_own = field.areas.iter().any(|area| area.margin.is_some());
        if !has_own && [settings.boundary_margin, settings.obstacle_margin, settings.tracking_error] == [0.0; 3] {
            return Ok(None);
        }
        let group = |shape, metres: f64| Group { shape, margin: metres / frame.unit() };
        let mut margins = Self {
            boundaries: vec![],
            obstacles: vec![],
            tracking_error: settings.tracking_error / frame.unit(),
            crack,
        };
        if !has_own {
            margins.boundaries.push(group(filled(areas, crack), settings.boundary_margin));
            margins.obstacles.push(group(keep_out.clone(), settings.obstacle_margin));
            return Ok(Some(margins));
        }
        let mut plain = field.clone();
        plain.areas.retain(|area| area.kind != AreaKind::KeepOut || area.margin.is_none());
        margins.obstacles.push(group(frame.local_region(&Regions::of(&plain)?.keep_out), settings.obstacle_margin));
        for area in &field.areas {
            match (area.kind, area.margin) {
                (AreaKind::KeepOut, None) => {}
                (AreaKind::KeepOut, Some(margin)) => {
                    margins.obstacles.push(group(frame.local_region(&Regions::shape_of(area)), margin));
                }
                (_, margin) => {
                    let outline = frame.local_region(&Regions::shape_of(&Area { holes: vec![], ..area.clone() }));
                    margins.boundaries.push(group(outline, margin.unwrap_or(settings.boundary_margin)));
                }
            }
        }
        Ok(Some(margins))
    }

    /// The obstacles, shrunk where their margins are negative.
    pub fn bare_obstacles(&self) -> MultiPolygon {
        unary_union(&self.obstacles.iter().map(|it| offset(&it.shape, it.margin.min(0.0))).collect::<Vec<_>>())
    }

    /// The obstacles with their margins and the tracking error.
    pub fn obstacles(&self) -> MultiPolygon {
        // An offset falls short, which is the safe side for one that shrinks.
        let grown = |it: &Group| match it.margin + self.tracking_error {
            distance if distance < 0.0 => offset(&it.shape, distance),
            distance => moved(&it.shape, distance),
        };
        unary_union(&self.obstacles.iter().map(grown).collect::<Vec<_>>())
    }

    /// All that the outlines enclose, grown where their margins are negative.
    pub fn bare_outline(&self) -> MultiPolygon {
        joined(
            &self.boundaries.iter().map(|it| offset(&it.shape, (-it.margin).max(0.0))).collect::<Vec<_>>(),
            self.crack,
        )
    }

    /// `bare_outline` less the margins and the tracking error. A border between two areas is no boundary.
    pub fn outline(&self, bare_outline: &MultiPolygon) -> MultiPolygon {
        let mut depths: Vec<f64> = self.boundaries.iter().map(|it| it.margin).filter(|margin| *margin > 0.0).collect();
        depths.sort_by(f64::total_cmp);
        depths.dedup();
        let mut inside = moved(bare_outline, -self.tracking_error);
        for margin in depths {
            let depth = margin + self.tracking_error;
            let owners: Vec<_> = self
                .boundaries
                .iter()
                .filter(|it| it.margin == margin)
                .map(|it| offset(&it.shape, self.crack))
                .collect();
            inside = inside.difference(&unary_union(&owners).difference(&offset_fully(bare_outline, -depth)));
        }
        inside
    }
}

/// `region` grown by at least `distance`, or shrunk by at least as much.
fn moved(region: &MultiPolygon, distance: f64) -> MultiPolygon {
    if region.0.is_empty() { region.clone() } else { offset_fully(region, distance) }
}

fn filled(areas: &[MultiPolygon], crack: f64) -> MultiPolygon {
    let outlines = areas.iter().flatten().map(|part| Polygon::new(part.exterior().clone(), vec![]).into());
    joined(&outlines.collect::<Vec<_>>(), crack)
}

/// The union of `areas`, without the cracks, of up to twice `crack`, between those that were drawn to touch.
pub(super) fn joined(areas: &[MultiPolygon], crack: f64) -> MultiPolygon {
    match areas {
        [only] => only.clone(),
        _ => offset(&unary_union(&areas.iter().map(|area| offset(area, crack)).collect::<Vec<_>>()), -crack),
    }
}
