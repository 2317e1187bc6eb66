//! The lawns that are toured one after another, and the verges that are cut from beside them.

use geo::orient::Direction;
use geo::{Area, BooleanOps, Coord, Distance, Euclidean, MultiPolygon, Point, Polygon, Simplify, unary_union};

use super::strokes::{closed_paths, stretches_where};
use crate::freespace::FreeSpace;
use crate::geometry::{CRACK, HAIR, RADIUS, ROUNDING, edge_index, offset, parts_near, path_length};

/// What laps leave beyond the grass's own ground is a verge if it is twice this wide, or this long and more than
/// rounding. Less is left to the repair.
const THINNEST_VERGE: f64 = 0.004;
const LONG_VERGE: f64 = 3.0;

/// A connected part of the ground that lies on grass. Each has a tour of its own.
pub(crate) struct Patch {
    /// Where the base may go here. Empty for a free mower, and for verges alone.
    pub base: MultiPolygon,
    /// What is cut from there, with the verges.
    pub lawn: MultiPolygon,
    /// Stretches of the ground's edge from which the cutter reaches grass that the base cannot get onto.
    pub verges: Vec<Vec<Coord>>,
    /// The plots that it is made of, by their index.
    pub plots: Vec<usize>,
}

impl Patch {
    /// A point of its ground. None for a free mower.
    fn anchor(&self) -> Option<Coord> {
        self.base.0.first().map(|part| part.exterior()[0]).or(self.verges.first().map(|verge| verge[0]))
    }

    /// Whether the point `p` of the ground can get here without a corridor.
    pub fn is_in_the_room_of(&self, p: Coord, space: &FreeSpace) -> bool {
        self.anchor().is_none_or(|anchor| space.rooms.are_one(p, anchor))
    }
}

/// Areas that touch make one patch, unless they differ in their turn or their pattern.
pub(crate) fn patches(space: &FreeSpace) -> Vec<Patch> {
    let (problem, reached) = (&space.problem, &space.rooms.reached);
    let plots = &problem.site.plots;
    let kind = |index: &usize| (plots[*index].rank, plots[*index].laps.is_rings);
    let mut order: Vec<usize> = (0..plots.len()).collect();
    order.sort_by_key(kind);
    let groups: Vec<&[usize]> = order.chunk_by(|a, b| kind(a) == kind(b)).collect();
    let is_plain = groups.len() == 1 && !problem.site.has_paths();
    if groups.len() == 1 && (space.ground.is_anywhere() || (is_plain && reached.0.len() == 1)) {
        return vec![Patch {
            base: reached.clone(),
            lawn: problem.reachable.clone(),
            verges: Vec::new(),
            plots: order,
        }];
    }
    let (mut patches, mut grass_left) = (Vec::new(), problem.site.grass.clone());
    for group in &groups {
        let mut grass = grass_left.clone();
        if groups.len() > 1 {
            let own = unary_union(&group.iter().map(|&index| offset(&plots[index].shape, CRACK)).collect::<Vec<_>>());
            (grass, grass_left) = (grass_left.intersection(&own), grass_left.difference(&own));
        }
        if space.ground.is_anywhere() {
            let lawn = offset(&grass, HAIR);
            patches.push(Patch { base: MultiPolygon::empty(), lawn, verges: Vec::new(), plots: group.to_vec() });
            continue;
        }
        let bases = if is_plain { reached.clone() } else { reached.intersection(&grass) };
        let mut own: Vec<Patch> = bases.into_iter().filter_map(|base| patch_on(base.into(), group, space)).collect();
        if !is_plain {
            add_verges(&mut own, &grass, group, space);
        }
        patches.append(&mut own);
    }
    patches
}

fn patch_on(base: MultiPolygon, group: &[usize], space: &FreeSpace) -> Option<Patch> {
    let problem = &space.problem;
    if offset(&base, -problem.configuration.band).0.is_empty() {
        return None;
    }
    let reach = problem.reach_from(&base);
    let lawn = reach.intersection(&parts_near(&problem.reachable, &reach));
    let has_a_share = |index: &usize| {
        let near = parts_near(&problem.site.plots[*index].shape, &base);
        !near.0.is_empty() && near.intersection(&base).unsigned_area() > 0.1
    };
    let mut plots: Vec<usize> = group.iter().copied().filter(|index| group.len() == 1 || has_a_share(index)).collect();
    if plots.is_empty() {
        plots.push(group[0]);
    }
    Some(Patch { base, lawn, verges: Vec::new(), plots })
}

/// Gives what the laps of `patches` leave of `grass` to the nearest of them, with passes along the ground's edge.
fn add_verges(patches: &mut Vec<Patch>, grass: &MultiPolygon, group: &[usize], space: &FreeSpace) {
    let (problem, band) = (&space.problem, space.problem.configuration.band);
    let lapped: Vec<_> = patches.iter().map(|patch| offset(&offset(&patch.base, -band), RADIUS)).collect();
    // The lawn may lie just beside a verge that only the overlap reaches.
    let grass = offset(grass, problem.robot.true_radius - RADIUS);
    let left = problem.lawn.intersection(&grass).difference(&unary_union(&lapped));
    let verges: MultiPolygon = left.into_iter().filter(is_a_verge).collect();
    if verges.0.is_empty() {
        return;
    }
    let near = edge_index(&verges);
    let direction = if problem.robot.edge_side.y > 0.0 { Direction::Reversed } else { Direction::Default };
    let reach = RADIUS + problem.robot.cutter.offset.x.abs();
    let edge = closed_paths(&offset(&space.rooms.reached, -0.6 * band).simplify(0.35 * band), direction);
    let passes = edge.iter().flat_map(|ring| stretches_where(ring, |a, b| near.within(a, b, reach).next().is_some()));
    for pass in passes.map(|pass| space.ground.confine(&pass)).filter(|pass| pass.len() > 1) {
        let in_room = (0..patches.len()).filter(|&index| patches[index].is_in_the_room_of(pass[0], space));
        let distance = |index: usize| {
            let ends = [pass[0], pass[pass.len() - 1]].map(Point);
            ends.iter().map(|end| Euclidean.distance(&patches[index].lawn, end)).fold(f64::INFINITY, f64::min)
        };
        let nearest = in_room.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or_else(|| {
            let empty = MultiPolygon::empty;
            patches.push(Patch { base: empty(), lawn: empty(), verges: Vec::new(), plots: vec![group[0]] });
            patches.len() - 1
        });
        let strip = geo::Buffer::buffer(&geo::LineString::new(pass.clone()), reach);
        patches[nearest].lawn = patches[nearest].lawn.union(&verges.intersection(&strip));
        patches[nearest].verges.push(pass);
    }
}

fn is_a_verge(part: &Polygon) -> bool {
    let length = path_length(&part.exterior().0) / 2.0;
    (length > LONG_VERGE && part.unsigned_area() > ROUNDING * length)
        || !offset(&part.clone().into(), -THINNEST_VERGE).0.is_empty()
}
