//! Laps along the edge of the ground.

use geo::buffer::{BufferStyle, LineCap, LineJoin};
use geo::orient::Direction;
use geo::{BooleanOps, Buffer, Coord, LineString, MultiLineString, MultiPolygon, Orient, Simplify};

use crate::freespace::{Patch, Workspace};
use crate::geometry::{HAIR, RADIUS, Vector, offset, rings};

/// The first lap runs this far across the band, and may stray by [`BAND_SMOOTHING`] of it to drop vertices.
const BAND_MIDDLE: f64 = 0.6;
const BAND_SMOOTHING: f64 = 0.35;
/// An inner lap may stray this far to drop vertices, and runs that much nearer to the one outside it.
const INNER_SMOOTHING: f64 = 0.03;
/// A cutter off the turning centre swings wide at each bend, so its laps run closer together.
const OFFSET_SPACING: f64 = 0.85;

/// Laps on one patch, and what they leave.
#[derive(Clone)]
pub(crate) struct Laps {
    /// Closed paths, outermost first, with the edge on the cutter's side.
    pub paths: Vec<Vec<Coord>>,
    /// The lawn that is left for lanes. A centred cutter anywhere over it is on the ground.
    pub core: MultiPolygon,
    /// What the innermost laps enclose.
    inside: MultiPolygon,
    /// How many of `paths` run along the edge itself.
    outermost: usize,
}

impl Laps {
    /// The laps along the edge itself.
    pub fn outermost(&self) -> &[Vec<Coord>] {
        &self.paths[..self.outermost]
    }

    /// The closed paths that would run `depth` inside the innermost laps, give or take `smoothing`.
    pub fn next_paths(&self, depth: f64, smoothing: f64) -> Vec<Vec<Coord>> {
        closed_paths(&offset(&self.inside, -depth).simplify(smoothing), Direction::Default)
    }
}

impl Workspace {
    /// `count` laps on `patch`: fewer if it has no room for them, more if an offset cutter needs them to reach the
    /// lanes, and none for a free mower.
    pub fn laps(&self, patch: &Patch, count: u32) -> Laps {
        let mut laps = Laps { paths: Vec::new(), core: patch.lawn.clone(), inside: patch.base.clone(), outermost: 0 };
        if self.ground.is_anywhere() {
            return laps;
        }
        let direction = if self.edge_side().y > 0.0 { Direction::Reversed } else { Direction::Default };
        let (aside, away) = (self.cutter.offset.y.abs(), self.cutter.offset.length());
        let spacing = if self.cutter.is_centred() { 1.0 - INNER_SMOOTHING - 0.003 } else { OFFSET_SPACING };
        // Lanes can only begin where the base stays on the ground at any heading of the cutter.
        let needed = 1 + ((away + aside) / spacing - 0.5).ceil().max(0.0) as u32;

        for lap in 0..count.max(needed) {
            let (depth, smoothing) = if lap == 0 {
                (BAND_MIDDLE * self.band, BAND_SMOOTHING * self.band)
            } else {
                (spacing, INNER_SMOOTHING)
            };
            let inside = offset(&laps.inside, -depth).simplify(smoothing);
            if inside.0.is_empty() {
                break;
            }
            let paths = closed_paths(&inside, direction);
            laps.core = if lap == 0 || !self.cutter.is_centred() {
                offset(&inside, aside - RADIUS + 2.0 * HAIR)
            } else {
                less_cut_by(&laps.core, &paths)
            };
            laps.paths.extend(paths.iter().map(|path| self.ground.confine(path)).filter(|path| path.len() > 1));
            laps.inside = inside;
            if lap == 0 {
                laps.outermost = laps.paths.len();
            }
        }
        laps
    }
}

fn closed_paths(region: &MultiPolygon, direction: Direction) -> Vec<Vec<Coord>> {
    rings(&region.orient(direction)).map(|ring| ring.iter().chain(ring.first()).copied().collect()).collect()
}

/// `region` without what a centred cutter surely cuts along `paths`.
pub(crate) fn less_cut_by(region: &MultiPolygon, paths: &[Vec<Coord>]) -> MultiPolygon {
    let lines: MultiLineString = paths.iter().map(|path| LineString::new(path.clone())).collect();
    let style = BufferStyle::new(RADIUS - 2.0 * HAIR).line_join(LineJoin::Round(0.2)).line_cap(LineCap::Round(0.2));
    region.difference(&lines.buffer_with_style(style))
}
