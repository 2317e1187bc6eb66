//! A local change to the ring that has not been made yet.

use geo::Coord;

use super::ring::{Edit, FIRST_DRAFTED, Id, JOINT, Ring, RingLeg, Vertex, legs_at};
use crate::geometry::{Vector, distance_to, nearest_fraction, turn_between};
use crate::motion::Objective;

/// A link that has been cut and not yet joined again.
const LOOSE_END: Id = Id::MAX;
/// A leg that lies on another to within this cuts the same grass.
const SAME_LINE: f64 = 1e-11;

/// The ring as it would be after some edits.
#[derive(Clone)]
pub(super) struct Draft<'a> {
    pub ring: &'a Ring,
    pub edits: Vec<Edit>,
    next_id: Id,
}

/// What a draft adds to the tour.
#[derive(Clone, Copy, Default)]
pub(super) struct Change {
    /// By the objective.
    pub cost: f64,
    pub turning: f64,
    pub vertices: f64,
}

impl<'a> Draft<'a> {
    pub fn new(ring: &'a Ring) -> Self {
        Self::with(ring, Vec::with_capacity(24))
    }

    /// A finished draft's edits, seen against `ring`.
    pub fn with(ring: &'a Ring, edits: Vec<Edit>) -> Self {
        Self { ring, edits, next_id: FIRST_DRAFTED }
    }

    pub fn get(&self, id: Id) -> Option<Vertex> {
        self.edits.iter().find(|edit| edit.0 == id).map_or_else(|| self.ring.get(id), |edit| edit.1)
    }

    fn vertex(&self, id: Id) -> Vertex {
        self.get(id).expect("links lead to living vertices")
    }

    pub fn at(&self, id: Id) -> Coord {
        self.vertex(id).at
    }

    pub fn links(&self, id: Id) -> [Id; 2] {
        self.vertex(id).links
    }

    /// The neighbour of `id` that is not `from`.
    pub fn beyond(&self, from: Id, id: Id) -> Id {
        let links = self.links(id);
        if links[0] == from { links[1] } else { links[0] }
    }

    /// Whether the vertex exists and is neither the joint nor an end of a path.
    pub fn may_move(&self, id: Id) -> bool {
        id != JOINT && self.get(id).is_some_and(|vertex| !vertex.links.contains(&JOINT))
    }

    /// The living vertices that have been edited.
    pub fn edited(&self) -> impl Iterator<Item = Id> + '_ {
        self.edits.iter().filter(|edit| edit.1.is_some()).map(|edit| edit.0)
    }

    fn set(&mut self, id: Id, vertex: Option<Vertex>) {
        match self.edits.iter_mut().find(|edit| edit.0 == id) {
            Some(edit) => edit.1 = vertex,
            None => self.edits.push((id, vertex)),
        }
    }

    fn relink(&mut self, id: Id, from: Id, to: Id) {
        let mut vertex = self.vertex(id);
        vertex.links[usize::from(vertex.links[0] != from)] = to;
        self.set(id, Some(vertex));
    }

    pub fn shift(&mut self, id: Id, to: Coord) {
        self.set(id, Some(Vertex { at: to, ..self.vertex(id) }));
    }

    /// Puts a new vertex into a leg.
    pub fn insert(&mut self, [a, b]: [Id; 2], at: Coord) -> Id {
        let id = self.next_id;
        self.next_id += 1;
        self.edits.push((id, Some(Vertex { at, links: [a, b] })));
        self.relink(a, b, id);
        self.relink(b, a, id);
        id
    }

    /// Joins a vertex's neighbours directly, unless it must stay or the ring would have fewer than three vertices.
    pub fn remove(&mut self, id: Id) -> bool {
        if !self.may_move(id) {
            return false;
        }
        let [a, b] = self.links(id);
        if a == b || self.links(a).contains(&b) {
            return false;
        }
        self.relink(a, id, b);
        self.relink(b, id, a);
        self.set(id, None);
        true
    }

    /// Replaces the legs `a`-`b` and `c`-`d` by `a`-`c` and `b`-`d`.
    pub fn exchange(&mut self, [a, b]: [Id; 2], [c, d]: [Id; 2]) {
        for (id, old) in [(a, b), (b, a), (c, d), (d, c)] {
            self.relink(id, old, LOOSE_END);
        }
        for (id, new) in [(a, c), (c, a), (b, d), (d, b)] {
            self.relink(id, LOOSE_END, new);
        }
    }

    /// Every leg within `reach` of one of the segments, and some beyond, with its ends.
    pub fn legs_near(&self, segments: &[[Coord; 2]], reach: f64) -> Vec<RingLeg> {
        let mut legs = self.new_legs();
        let kept = |id: Id| self.ring.get(id).filter(|_| self.edits.iter().all(|edit| edit.0 != id));
        let old = self.ring.legs_near(segments, reach).into_iter();
        legs.extend(old.filter_map(|leg| Some((leg, [kept(leg[0])?.at, kept(leg[1])?.at]))));
        legs
    }

    /// The legs that meet an edited vertex.
    fn new_legs(&self) -> Vec<RingLeg> {
        legs_at(self.edited(), |id| self.get(id))
    }

    /// The ends of the legs that meet an edited vertex.
    pub fn new_segments(&self) -> Vec<[Coord; 2]> {
        self.new_legs().into_iter().map(|leg| leg.1).collect()
    }

    /// The ring's legs that meet an edited vertex.
    pub fn old_legs(&self) -> Vec<RingLeg> {
        legs_at(self.edits.iter().map(|edit| edit.0), |id| self.ring.get(id))
    }

    /// The stretches that the ring drives and none of the legs `kept` does. Only near them can grass be left.
    pub fn given_up(&self, kept: &[[Coord; 2]]) -> Vec<[Coord; 2]> {
        self.old_legs().into_iter().flat_map(|(_, leg)| not_along(leg, kept)).collect()
    }

    /// The edited vertices and their neighbours: all whose legs or turn may differ.
    pub fn touched(&self) -> Vec<Id> {
        let links = self.edits.iter().filter_map(|edit| edit.1).flat_map(|vertex| vertex.links);
        let mut ids: Vec<Id> = self.edits.iter().map(|edit| edit.0).chain(links).filter(|&id| id != JOINT).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    /// The positions from `next` on, away from its neighbour `id`, to the end of the path or once round.
    pub fn onward(&self, id: Id, next: Id) -> impl Iterator<Item = Coord> + Clone + '_ {
        walk(id, next, |id| self.get(id)).map(|(_, at)| at)
    }

    pub fn change(&self, objective: &Objective) -> Change {
        let mut change = Change::default();
        for id in self.affected(objective.horizon()) {
            change.count(id, 1.0, objective, |id| self.get(id));
            change.count(id, -1.0, objective, |id| self.ring.get(id));
        }
        change
    }

    /// The touched vertices, and those within `horizon` of one along the tour.
    fn affected(&self, horizon: f64) -> Vec<Id> {
        let mut ids = self.touched();
        let touched = ids.len();
        for index in (0..touched).filter(|_| horizon > 0.0) {
            let Some(Vertex { at, links }) = self.get(ids[index]) else { continue };
            for link in links {
                let (mut last, mut gone) = (at, 0.0);
                for (id, at) in walk(ids[index], link, |id| self.get(id)) {
                    (last, gone) = (at, gone + last.distance(at));
                    if gone >= horizon || ids[..touched].contains(&id) {
                        break;
                    }
                    ids.push(id);
                }
            }
        }
        ids.sort_unstable();
        ids.dedup();
        ids
    }
}

/// The stretches of the leg `p`-`q` that lie on none of the legs `kept`.
pub(super) fn not_along([p, q]: [Coord; 2], kept: &[[Coord; 2]]) -> Vec<[Coord; 2]> {
    let mut shared: Vec<[f64; 2]> = Vec::new();
    for &[a, b] in kept {
        let (s, t) = (nearest_fraction(a, p, q), nearest_fraction(b, p, q));
        if s != t && [s, t].iter().all(|&end| distance_to(p.lerp(q, end), a, b) <= SAME_LINE) {
            shared.push([s.min(t), s.max(t)]);
        }
    }
    shared.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let (mut stretches, mut reached) = (Vec::new(), 0.0);
    for [from, to] in shared.into_iter().chain([[1.0, 1.0]]) {
        if from > reached {
            stretches.push([p.lerp(q, reached), p.lerp(q, from)]);
        }
        reached = to.max(reached);
    }
    stretches
}

/// The vertices from `next` on, away from its neighbour `start`, up to the joint or to `start` again.
fn walk(start: Id, next: Id, get: impl Fn(Id) -> Option<Vertex> + Clone) -> impl Iterator<Item = (Id, Coord)> + Clone {
    let (mut from, mut id) = (start, next);
    std::iter::from_fn(move || {
        let Vertex { at, links } = get(id).filter(|_| id != JOINT && id != start)?;
        (from, id) = (id, links[usize::from(links[0] == from)]);
        Some((from, at))
    })
}

impl Change {
    /// Adds `sign` times the vertex's share.
    fn count(&mut self, id: Id, sign: f64, objective: &Objective, get: impl Fn(Id) -> Option<Vertex> + Copy) {
        let Some(Vertex { at, links }) = get(id) else { return };
        let [behind, ahead] = links.map(|link| walk(id, link, get).map(|(_, at)| at));
        let [before, after] = [behind.clone(), ahead.clone()].map(|mut others| others.next().unwrap_or(at));
        self.cost += sign * objective.at_vertex(behind, at, ahead);
        self.turning += sign * turn_between(at - before, after - at);
        self.vertices += sign;
    }
}
