//! Laps along the edge of the ground: contour-parallel paths, each an inward offset of the last.

use geo::buffer::{BufferStyle, LineCap, LineJoin};
use geo::orient::Direction;
use geo::{BooleanOps, Buffer, Coord, LineString, MultiLineString, MultiPolygon, Simplify};

use super::patches::Patch;
use super::strokes::{closed_paths, stretches_where};
use crate::freespace::FreeSpace;
use crate::geometry::{HAIR, RADIUS, Vector, corners, edge_index, offset, ring_area};

/// The first lap runs this far across the band, and may stray by [`BAND_SMOOTHING`] of it to drop vertices.
const BAND_MIDDLE: f64 = 0.6;
const BAND_SMOOTHING: f64 = 0.35;
/// An inner lap may stray this far to drop vertices, and runs that much nearer to the one outside it.
const INNER_SMOOTHING: f64 = 0.03;
/// Laps this far apart leave nothing in a right-angled corner: (1 + √2) / 2√2. Rings need that, as they are driven as
/// they are, and so does a cutter off the turning centre, which swings wide at each bend.
const TIGHT_SPACING: f64 = 0.85;

/// A coarse lap runs this far inside the ground, and may stray nearly as far to drop vertices.
const COARSE_DEPTH: f64 = 0.12;

/// How many laps to lay.
#[derive(Clone, Copy)]
pub(crate) struct LapCounts {
    pub edge: u32,
    pub obstacles: u32,
    /// The lanes run over this many of the innermost.
    pub overlap: u32,
}

impl LapCounts {
    /// Laps until nothing is left.
    pub const RINGS: Self = Self::everywhere(u32::MAX);

    pub const fn everywhere(count: u32) -> Self {
        Self { edge: count, obstacles: count, overlap: 0 }
    }
}

/// Laps on one patch, and what they leave.
#[derive(Clone)]
pub(crate) struct Laps {
    /// Closed paths, outermost first, with the robot's edge side to the edge; and then the verges' open ones.
    pub paths: Vec<Vec<Coord>>,
    /// The lawn that is left for lanes. Where there is a lap, a centred cutter anywhere over it is on the ground.
    pub core: MultiPolygon,
    /// What the innermost laps enclose.
    inside: MultiPolygon,
    /// How many of `paths` run along the edge itself.
    outermost: usize,
}

impl Laps {
    /// The laps of `patch`: fewer than `counts` if it has no room for them, more if an offset cutter needs them to
    /// reach the lanes, and none for a free mower.
    pub fn new(space: &FreeSpace, patch: &Patch, counts: LapCounts) -> Self {
        let mut laps = Self { paths: Vec::new(), core: patch.lawn.clone(), inside: patch.base.clone(), outermost: 0 };
        if space.ground.is_anywhere() {
            return laps;
        }
        let (robot, band) = (&space.problem.robot, space.problem.configuration.band);
        let direction = if robot.edge_side.y > 0.0 { Direction::Reversed } else { Direction::Default };
        let (is_centred, is_rings) = (robot.cutter.is_centred(), counts.edge == u32::MAX);
        let (aside, away) = (robot.cutter.offset.dot(robot.edge_side), robot.cutter.offset.length());
        let spacing = if is_centred && !is_rings { 1.0 - INNER_SMOOTHING - 0.003 } else { TIGHT_SPACING };
        // Lanes can only begin where the base stays on the ground at any heading of the cutter.
        let needed = 1 + ((away + aside) / spacing - 0.5).ceil().max(0.0) as u32;
        let [edge, obstacles] =
            [counts.edge, counts.obstacles].map(|count| if count == 0 { 0 } else { count.max(needed) });
        let before_lanes = edge.max(obstacles).saturating_sub(counts.overlap).max(needed);
        if edge.min(obstacles) == 0 || patch.base.0.is_empty() {
            laps.core = offset(&patch.base, -band);
        }

        for lap in 0..edge.max(obstacles) {
            let (depth, smoothing) =
                if lap == 0 { (BAND_MIDDLE * band, BAND_SMOOTHING * band) } else { (spacing, INNER_SMOOTHING) };
            let inside = offset(&laps.inside, -depth).simplify(smoothing);
            if inside.0.is_empty() {
                break;
            }
            let mut paths = closed_paths(&inside, direction);
            let is_outer = |path: &[Coord]| (ring_area(path) > 0.0) == (robot.edge_side.y < 0.0);
            paths.retain(|path| lap < if is_outer(path) { edge } else { obstacles });
            let is_everywhere = lap < edge.min(obstacles);
            if is_everywhere && (lap == 0 || !is_centred) && lap < before_lanes {
                laps.core = offset(&inside, aside - RADIUS + 2.0 * HAIR);
            } else if is_centred && !is_rings && lap < before_lanes {
                laps.core = less_cut_by(&laps.core, &paths);
            }
            laps.paths.extend(paths.iter().map(|path| space.ground.confine(path)).filter(|path| path.len() > 1));
            laps.inside = inside;
            if lap == 0 {
                laps.outermost = laps.paths.len();
            }
        }
        if is_rings && is_centred {
            laps.core = less_cut_by(&laps.core, &laps.paths[laps.outermost..]);
        }
        laps.paths.extend(patch.verges.iter().cloned());
        laps
    }

    /// What other laps leave of `patch` when the cutter's centre follows `traces` on them: the core, and stretches of
    /// the first lap wherever they stop short of the ground.
    pub fn within(space: &FreeSpace, patch: &Patch, traces: &[Vec<Coord>]) -> Self {
        let (mut left, mut paths) = (less_cut_by(&patch.lawn, traces), Vec::new());
        // A coarse lap has few bends, and mostly reaches far enough. The first lap always does.
        let coarse = offset(&patch.base, -COARSE_DEPTH).simplify(0.95 * COARSE_DEPTH);
        let direction = if space.problem.robot.edge_side.y > 0.0 { Direction::Reversed } else { Direction::Default };
        let coarse = closed_paths(&coarse, direction).iter().map(|lap| space.ground.confine(lap)).collect();
        let fine = Self::new(space, patch, LapCounts::everywhere(1)).outermost().to_vec();
        for laps in [coarse, fine].iter().filter(|_| space.problem.robot.cutter.is_centred()) {
            let beyond = edge_index(&left.difference(&patch.base));
            let is_needed = |a: Coord, b: Coord| beyond.within(a, b, RADIUS - 0.02).next().is_some();
            let needed: Vec<_> =
                laps.iter().flat_map(|lap| stretches_where(lap, is_needed)).map(|it| corners(&it)).collect();
            left = less_cut_by(&left, &needed);
            paths.extend(needed);
        }
        let core = left.intersection(&patch.base);
        paths.extend(patch.verges.iter().cloned());
        Self { paths, inside: offset(&core, RADIUS), core, outermost: 0 }
    }

    /// The laps along the edge itself.
    pub fn outermost(&self) -> &[Vec<Coord>] {
        &self.paths[..self.outermost]
    }

    /// The closed paths that would run `depth` inside the innermost laps, give or take `smoothing`.
    pub fn next_paths(&self, depth: f64, smoothing: f64) -> Vec<Vec<Coord>> {
        closed_paths(&offset(&self.inside, -depth).simplify(smoothing), Direction::Default)
    }
}

/// `region` without what a centred cutter surely cuts along `paths`.
pub(crate) fn less_cut_by(region: &MultiPolygon, paths: &[Vec<Coord>]) -> MultiPolygon {
    region.difference(&cut_by(paths))
}

/// What a centred cutter surely cuts along `paths`.
pub(crate) fn cut_by(paths: &[Vec<Coord>]) -> MultiPolygon {
    let lines: MultiLineString = paths.iter().map(|path| LineString::new(path.clone())).collect();
    let style = BufferStyle::new(RADIUS - 2.0 * HAIR).line_join(LineJoin::Round(0.2)).line_cap(LineCap::Round(0.2));
    lines.buffer_with_style(style)
}
