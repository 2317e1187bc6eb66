//! The lawn's edges, indexed for local questions.

use geo::orient::Direction;
use geo::{Coord, MultiPolygon, Orient, Rect};

use super::cells::Cells;
use crate::geometry::{Vector, sides};

/// An edge of the lawn, which lies to its left.
#[derive(Clone, Copy)]
pub(super) struct LawnEdge {
    pub from: Coord,
    pub to: Coord,
    /// Whether the lawn has a convex corner at `from`.
    pub starts_at_tip: bool,
}

pub(super) struct LawnEdges {
    edges: Vec<LawnEdge>,
    cells: Cells<u32>,
    rows: Cells<u32>,
}

impl LawnEdges {
    pub fn new(lawn: &MultiPolygon, bounds: Rect) -> Self {
        let mut outline = Self { edges: Vec::new(), cells: Cells::new(bounds), rows: Cells::rows(bounds) };
        for polygon in &lawn.orient(Direction::Default) {
            for ring in std::iter::once(polygon.exterior()).chain(polygon.interiors()) {
                let mut corners = ring.0.clone();
                corners.dedup();
                corners.pop();
                let Some(mut before) = corners.last().copied() else { continue };
                for (from, to) in sides(&corners) {
                    let index = outline.edges.len() as u32;
                    outline.edges.push(LawnEdge { from, to, starts_at_tip: (from - before).cross(to - from) > 0.0 });
                    outline.cells.insert(index, from, to);
                    outline.rows.insert(index, from, to);
                    before = from;
                }
            }
        }
        outline
    }

    /// Whether the point is lawn. On an edge the answer may be either.
    pub fn contains(&self, point: Coord) -> bool {
        let crossings = self.rows.at(point).iter().filter(|&&index| {
            let LawnEdge { from, to, .. } = self.edges[index as usize];
            (from.y > point.y) != (to.y > point.y) && ((to - from).cross(point - from) > 0.0) == (to.y > from.y)
        });
        crossings.count() % 2 == 1
    }

    /// Every edge within `reach` of one of the segments, and some beyond.
    pub fn edges_near(&self, segments: &[[Coord; 2]], reach: f64) -> Vec<LawnEdge> {
        self.cells.near(segments, reach).into_iter().map(|index| self.edges[index as usize]).collect()
    }
}
