//! Finds where rings cross themselves, and refuses tangles that polygon operations could not finish.

use geo::{Coord, Line, LineIntersection, line_intersection::line_intersection};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};

use super::ring::Ring;
use crate::geometry::sides;
use crate::model::error::{Error, ErrorKind, Result};

/// The most crossings between all of a field's edges.
const MOST_CROSSINGS: usize = 200_000;
/// The most pairs of edges whose boxes overlap.
const MOST_NEAR_PAIRS: usize = 10_000_000;
/// Edges are indexed in chains of this many, which is faster than one by one.
const CHAIN: usize = 4;

#[derive(Clone, Copy)]
struct Edge {
    ring: usize,
    index: usize,
    line: Line,
}

/// For each ring, a point where it crosses or touches itself, if it does.
pub(super) fn self_crossings(rings: &[Ring]) -> Result<Vec<Option<Coord>>> {
    let edges: Vec<Vec<Edge>> = rings.iter().enumerate().map(|(index, ring)| edges(index, ring)).collect();
    let chains = edges.iter().flat_map(|edges| edges.chunks(CHAIN));
    let tree = RTree::bulk_load(chains.map(|chain| GeomWithData::new(bounds(chain), chain)).collect());
    let mut found = vec![None; rings.len()];
    let (mut pairs, mut crossings) = (0, 0);
    for chain in &tree {
        let near = tree.locate_in_envelope_intersecting(chain.envelope()).flat_map(|other| other.data);
        for (a, b) in near.flat_map(|b| chain.data.iter().map(move |a| (a, b))) {
            if (a.ring, a.index + 1) >= (b.ring, b.index)
                || (a.ring == b.ring && b.index - a.index + 1 == edges[a.ring].len())
            {
                continue;
            }
            pairs += 1;
            if let Some(at) = meeting(a.line, b.line) {
                crossings += 1;
                if a.ring == b.ring {
                    found[a.ring].get_or_insert(at);
                }
            }
            if pairs > MOST_NEAR_PAIRS || crossings > MOST_CROSSINGS {
                return Err(tangled(a.line.start));
            }
        }
    }
    Ok(found)
}

fn edges(ring: usize, of: &Ring) -> Vec<Edge> {
    sides(&of.corners).enumerate().map(|(index, (from, to))| Edge { ring, index, line: Line::new(from, to) }).collect()
}

fn bounds(chain: &[Edge]) -> Rectangle<[f64; 2]> {
    let ends: Vec<[f64; 2]> = chain.iter().flat_map(|edge| [edge.line.start.into(), edge.line.end.into()]).collect();
    rstar::AABB::from_points(&ends).into()
}

fn meeting(a: Line, b: Line) -> Option<Coord> {
    line_intersection(a, b).map(|found| match found {
        LineIntersection::SinglePoint { intersection, .. } => intersection,
        LineIntersection::Collinear { intersection } => intersection.start,
    })
}

fn tangled(near: Coord) -> Error {
    let message = format!(
        "the outlines are too tangled near ({:.2}, {:.2}): the limits are {MOST_CROSSINGS} crossings and \
         {MOST_NEAR_PAIRS} pairs of edges that pass each other; check that the vertices are in order",
        near.x, near.y
    );
    Error::new(ErrorKind::TooLarge, message)
}
