//! The tour as a ring of linked vertices, with an index of its legs.

use geo::{Coord, Rect};

use super::cells::Cells;
use crate::geometry::xy;

/// A vertex's name, which it keeps while the tour changes around it.
pub(super) type Id = u32;

/// The vertex that joins the two ends of a path into a ring. It is nowhere, and its legs are not driven.
pub(super) const JOINT: Id = 0;
/// Names from here on are a draft's own, until the ring adopts it.
pub(super) const FIRST_DRAFTED: Id = 1 << 30;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Vertex {
    pub at: Coord,
    /// The two neighbours, in no order.
    pub links: [Id; 2],
}

/// A leg's two vertices and their positions.
pub(super) type RingLeg = ([Id; 2], [Coord; 2]);

/// A vertex's new state, or `None` to remove it.
pub(super) type Edit = (Id, Option<Vertex>);

pub(super) struct Ring {
    vertices: Vec<Option<Vertex>>,
    unused: Vec<Id>,
    /// Each leg once, the lower name first.
    legs: Cells<[Id; 2]>,
    /// The vertices as they are driven, and each one's place in that list, as of the last `renumber`.
    order: Vec<Id>,
    places: Vec<usize>,
}

impl Ring {
    /// The ring through `points`, by way of the joint if `is_path`.
    pub fn new(points: &[Coord], is_path: bool, bounds: Rect) -> Self {
        let order: Vec<Id> = (Id::from(!is_path)..=points.len() as Id).collect();
        let mut vertices = vec![None; points.len() + 1];
        for (place, &id) in order.iter().enumerate() {
            let at = if id == JOINT { xy(0.0, 0.0) } else { points[id as usize - 1] };
            let links = [order[(place + order.len() - 1) % order.len()], order[(place + 1) % order.len()]];
            vertices[id as usize] = Some(Vertex { at, links });
        }
        let mut ring = Self { vertices, unused: Vec::new(), legs: Cells::new(bounds), order, places: Vec::new() };
        for (leg, [a, b]) in ring.legs_at(&ring.order) {
            ring.legs.insert(leg, a, b);
        }
        ring.renumber();
        ring
    }

    pub fn get(&self, id: Id) -> Option<Vertex> {
        self.vertices.get(id as usize).copied().flatten()
    }

    pub fn order(&self) -> &[Id] {
        &self.order
    }

    pub fn place(&self, id: Id) -> usize {
        self.places[id as usize]
    }

    /// The vertex that is driven to after `id`.
    pub fn next(&self, id: Id) -> Id {
        self.order[(self.place(id) + 1) % self.order.len()]
    }

    /// The vertices' positions as they are driven. A closed tour's first is not repeated.
    pub fn points(&self) -> Vec<Coord> {
        self.order.iter().filter(|&&id| id != JOINT).filter_map(|&id| self.get(id)).map(|vertex| vertex.at).collect()
    }

    /// Every leg within `reach` of one of the segments, and some beyond.
    pub fn legs_near(&self, segments: &[[Coord; 2]], reach: f64) -> Vec<[Id; 2]> {
        self.legs.near(segments, reach)
    }

    /// The driven legs that meet these vertices, once each, with their ends.
    fn legs_at(&self, ids: &[Id]) -> Vec<RingLeg> {
        legs_at(ids.iter().copied(), |id| self.get(id))
    }

    /// Makes the edits, which must leave one ring.
    pub fn adopt(&mut self, edits: &[Edit]) {
        let old: Vec<Id> = edits.iter().map(|edit| edit.0).collect();
        for (leg, [a, b]) in self.legs_at(&old) {
            self.legs.remove(leg, a, b);
        }
        let new: Vec<Id> = old.iter().map(|&id| if id < FIRST_DRAFTED { id } else { self.allocate() }).collect();
        let renamed = |id: Id| old.iter().position(|&other| other == id).map_or(id, |index| new[index]);
        for (&id, (_, vertex)) in new.iter().zip(edits) {
            self.vertices[id as usize] = vertex.map(|vertex| Vertex { links: vertex.links.map(renamed), ..vertex });
            if vertex.is_none() {
                self.unused.push(id);
            }
        }
        for (leg, [a, b]) in self.legs_at(&new) {
            self.legs.insert(leg, a, b);
        }
    }

    fn allocate(&mut self) -> Id {
        self.unused.pop().unwrap_or_else(|| {
            self.vertices.push(None);
            self.vertices.len() as Id - 1
        })
    }

    /// Brings `order` and `place` up to date. A path starts at the joint, and keeps its direction.
    pub fn renumber(&mut self) {
        let mut living = self.vertices.iter().enumerate().filter_map(|(id, vertex)| Some((id as Id, (*vertex)?)));
        let Some((first, vertex)) = living.next() else { return };
        self.order.clear();
        self.places.resize(self.vertices.len(), 0);
        let (mut before, mut id) = (vertex.links[0], first);
        while let Some(Vertex { links, .. }) = self.get(id) {
            self.places[id as usize] = self.order.len();
            self.order.push(id);
            (before, id) = (id, if links[0] == before { links[1] } else { links[0] });
            if id == first {
                break;
            }
        }
        debug_assert_eq!(self.order.len(), self.vertices.iter().flatten().count(), "the tour is one ring");
    }
}

/// The driven legs that meet these vertices, once each and the lower name first, with their ends.
pub(super) fn legs_at(ids: impl Iterator<Item = Id>, get: impl Fn(Id) -> Option<Vertex>) -> Vec<RingLeg> {
    let mut legs: Vec<[Id; 2]> = Vec::with_capacity(32);
    for id in ids {
        legs.extend(get(id).iter().flat_map(|vertex| vertex.links).map(|link| [id.min(link), id.max(link)]));
    }
    legs.sort_unstable();
    legs.dedup();
    let driven = legs.into_iter().filter(|leg| leg[0] != JOINT);
    driven.filter_map(|leg| Some((leg, [get(leg[0])?.at, get(leg[1])?.at]))).collect()
}
