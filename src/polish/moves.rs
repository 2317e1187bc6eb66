//! The changes of shape that a trial begins with. They may leave grass: `refit` then wins it back, or gives up.

use std::f64::consts::TAU;

use geo::Coord;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::draft::Draft;
use super::ring::{Id, JOINT, RingLeg};
use super::rules::Rules;
use super::tuning::{BEND_CHANCE, DEAREST_RECONNECTION, HOOK, NEXT_LANE, SHALLOW, VERTEX_SPACING};
use crate::geometry::{Vector, distance_to, heading, nearest_fraction, nearest_on};

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Move {
    /// Leave out some vertices and move no other.
    Shortcut,
    /// Only move the vertices.
    Relax,
    /// Put new vertices into nearby legs.
    Bend,
    /// Make one vertex of two.
    Merge,
    /// Leave out some vertices, and let nearby legs bend to cut their grass.
    Drop,
    /// Push a vertex aside.
    Shake,
    /// Exchange the ends of two legs, which reverses the tour between them.
    Reverse,
    /// Pinch off a loop and join it in again elsewhere.
    Rejoin,
}

impl Move {
    pub const ALL: [Self; 8] =
        [Self::Shortcut, Self::Relax, Self::Bend, Self::Merge, Self::Drop, Self::Shake, Self::Reverse, Self::Rejoin];

    /// Whether it can lead to a different kind of tour, for which a small loss may be worth taking.
    pub fn is_bold(self) -> bool {
        matches!(self, Self::Drop | Self::Shake | Self::Reverse | Self::Rejoin)
    }
}

/// A draft in the making.
pub(super) struct Proposal<'a> {
    pub draft: Draft<'a>,
    /// The places around which vertices are set loose.
    pub foci: Vec<Coord>,
    /// Legs longer than this keep their line.
    pub rail: f64,
    pub rules: &'a Rules<'a>,
    pub rng: Pcg64Mcg,
}

impl Proposal<'_> {
    /// Makes a move of this kind at the vertex `id`, if one is to be had.
    pub fn make(&mut self, kind: Move, id: Id) -> Option<()> {
        self.foci.push(self.draft.at(id));
        match kind {
            Move::Shortcut => self.shortcut(id),
            Move::Relax => Some(()),
            Move::Bend => self.bend_beside(id),
            Move::Merge => self.merge(id),
            Move::Drop => self.drop_stretch(id),
            Move::Shake => self.shake(id),
            Move::Reverse | Move::Rejoin => (0..8).find_map(|_| self.reconnect(id, kind == Move::Rejoin)),
        }
    }

    /// Removes up to `most` vertices in a row, and returns the leg that replaces them.
    fn leave_out(&mut self, id: Id, most: usize) -> Option<[Id; 2]> {
        let mut leg = self.draft.links(id);
        if !self.draft.remove(id) {
            return None;
        }
        for _ in 1..self.rng.random_range(1..=most) {
            let end = self.rng.random_range(0..2);
            let (beyond, at) = (self.draft.beyond(leg[1 - end], leg[end]), self.draft.at(leg[end]));
            if self.draft.remove(leg[end]) {
                leg[end] = beyond;
                self.foci.push(at);
            }
        }
        Some(leg)
    }

    fn shortcut(&mut self, id: Id) -> Option<()> {
        let most = if self.rng.random_bool(0.5) { 1 } else { 4 };
        self.leave_out(id, most).map(drop)
    }

    fn drop_stretch(&mut self, id: Id) -> Option<()> {
        let [a, b] = self.leave_out(id, 4)?.map(|end| self.draft.at(end));
        let depth = self.foci.iter().map(|&focus| distance_to(focus, a, b)).fold(0.0, f64::max);
        (depth < SHALLOW || self.rules.ground.is_clear(a, b)).then(|| self.bend_near_foci())
    }

    fn merge(&mut self, id: Id) -> Option<()> {
        let at = self.draft.at(id);
        let mut links = self.draft.links(id);
        links.sort_by(|&a, &b| self.draft.at(a).distance(at).total_cmp(&self.draft.at(b).distance(at)));
        let [other, before] = links;
        if !self.draft.may_move(id) || !self.draft.may_move(other) {
            return None;
        }
        let [p, q, r] = [before, other, self.draft.beyond(id, other)].map(|id| self.draft.at(id));
        // Where the outer legs meet they keep their lines, and pass round whatever the two vertices did.
        let meeting = at + (at - p) * ((q - at).cross(r - q) / (at - p).cross(r - q));
        let is_near = meeting.distance(at.lerp(q, 0.5)) < at.distance(q).min(1.5) + 0.1;
        let merged = if is_near { meeting } else { at };
        (at.distance(q) < 3.0 && self.draft.remove(other)).then(|| self.draft.shift(id, merged))
    }

    fn shake(&mut self, id: Id) -> Option<()> {
        let push = heading(self.rng.random_range(0.0..TAU)) * self.rng.random_range(0.3..1.0);
        let link = *self.draft.links(id).choose(&mut self.rng)?;
        for id in [id, link].into_iter().take(self.rng.random_range(1..=2)) {
            if !self.draft.may_move(id) {
                return None;
            }
            for link in self.draft.links(id) {
                if self.draft.at(link).distance(self.draft.at(id)) > self.rail {
                    self.split([id, link], HOOK);
                }
            }
            self.draft.shift(id, self.draft.at(id) + push);
        }
        self.bend_near_foci();
        self.rules.is_clear(&self.draft).then_some(())
    }

    /// Puts a vertex into a leg at `distance` from its first end, unless that is too near an end.
    fn split(&mut self, leg: [Id; 2], distance: f64) -> Option<Id> {
        let [a, b] = leg.map(|end| self.draft.at(end));
        let length = a.distance(b);
        (distance >= VERTEX_SPACING && distance <= length - VERTEX_SPACING)
            .then(|| self.draft.insert(leg, a.lerp(b, distance / length)))
    }

    /// Gives the legs at a vertex, and at one neighbour, a joint each near that end.
    fn bend_beside(&mut self, id: Id) -> Option<()> {
        let neighbour = *self.draft.links(id).choose(&mut self.rng)?;
        let is_near = neighbour != JOINT && self.draft.at(neighbour).distance(self.draft.at(id)) < 2.0;
        let mut legs = self.draft.links(id).map(|link| [id, link]).to_vec();
        if is_near {
            legs.push([neighbour, self.draft.beyond(id, neighbour)]);
        }
        for leg in legs.into_iter().filter(|leg| leg[1] != JOINT) {
            let length = self.draft.at(leg[0]).distance(self.draft.at(leg[1]));
            if self.rng.random_bool((length * 0.6).min(0.9)) {
                let distance = self.rng.random_range(0.3..0.9) * length.min(HOOK);
                self.split(leg, distance);
            }
        }
        self.bend_near_foci();
        (!self.draft.edits.is_empty()).then_some(())
    }

    /// Gives some of the legs that pass a focus a joint there.
    fn bend_near_foci(&mut self) {
        for focus in self.foci.clone() {
            for (leg, [a, b]) in self.legs_within(focus, NEXT_LANE) {
                let (length, fraction) = (a.distance(b), nearest_fraction(focus, a, b));
                let distance = length * fraction;
                if distance.min(length - distance) < 0.35 || !self.rng.random_bool(BEND_CHANCE) {
                    continue;
                }
                let Some(joint) = self.split(leg, distance) else { continue };
                // A joint between two rails cannot move, so it gets a short leg on each side.
                for (end, rest) in [(leg[0], distance), (leg[1], length - distance)] {
                    if rest > self.rail {
                        self.split([joint, end], HOOK);
                    }
                }
            }
        }
    }

    fn legs_within(&self, p: Coord, reach: f64) -> Vec<RingLeg> {
        let mut legs = self.draft.legs_near(&[[p, p]], reach);
        legs.retain(|&(_, [a, b])| distance_to(p, a, b) <= reach);
        legs
    }

    /// One try at a reconnection that adds little before it is refitted.
    fn reconnect(&mut self, id: Id, rejoin: bool) -> Option<()> {
        let ring = self.draft.ring;
        self.draft = Draft::new(ring);
        self.foci.clear();
        let (first, focus) = self.spot_beside(id)?;
        let second = self.partner(focus, |leg| !leg.iter().any(|end| first.contains(end)))?;
        let [first, second] = [first, second].map(|[a, b]| if ring.next(a) == b { [a, b] } else { [b, a] });
        let (one, [c, d]) = (self.open(first, focus), self.open(second, focus));
        if rejoin {
            self.draft.exchange(one, [d, c]);
            self.rejoin(ring.place(first[0]), ring.place(second[0]))?;
        } else {
            self.draft.exchange(one, [c, d]);
        }
        let allowed = self.rng.random_range(0.0..DEAREST_RECONNECTION) * (1.0 + self.rules.turn_price);
        let is_promising = self.rules.price_of_shape(self.draft.change(&self.rules.objective)) < allowed;
        (is_promising && self.rules.is_clear(&self.draft)).then(|| self.bend_near_foci())
    }

    /// Joins the loop of the vertices after place `one` up to place `other` to the rest of the tour.
    fn rejoin(&mut self, one: usize, other: usize) -> Option<()> {
        let ring = self.draft.ring;
        let (count, span) = (ring.order().len(), one.abs_diff(other));
        let start = if self.rng.random_bool(0.6) {
            self.legs_within(self.foci[0], NEXT_LANE).choose(&mut self.rng)?.0[self.rng.random_range(0..2)]
        } else {
            let (after, smaller) =
                if 2 * span < count { (one.min(other), span) } else { (one.max(other), count - span) };
            ring.order()[(after + self.rng.random_range(1..=smaller)) % count]
        };
        let (first, focus) = self.spot_beside(start)?;
        let draft = self.draft.clone();
        let in_loop = |[mut from, mut id]: [Id; 2]| {
            while ring.get(id).is_none() {
                (from, id) = (id, draft.beyond(from, id));
            }
            (one.min(other) + 1..=one.max(other)).contains(&ring.place(id))
        };
        let second = self.partner(focus, |leg| in_loop(leg) != in_loop(first))?;
        let ([a, b], [c, d]) = (self.open(first, focus), self.open(second, focus));
        let gap = |p: Id, q: Id| self.draft.at(p).distance(self.draft.at(q));
        let is_shorter = gap(a, c) + gap(b, d) < gap(a, d) + gap(b, c) + self.rng.random_range(-0.3..0.3);
        self.draft.exchange([a, b], if is_shorter { [c, d] } else { [d, c] });
        Some(())
    }

    /// One of a vertex's legs, and a point on it near the vertex.
    fn spot_beside(&mut self, id: Id) -> Option<([Id; 2], Coord)> {
        let leg = [id, *self.draft.links(id).choose(&mut self.rng)?];
        let [a, b] = leg.map(|end| self.draft.at(end));
        let spot = a.lerp(b, self.rng.random::<f64>() * (2.0 / a.distance(b)).min(1.0));
        (!leg.contains(&JOINT)).then_some((leg, spot))
    }

    /// A suitable leg near the focus.
    fn partner(&mut self, focus: Coord, suits: impl Fn([Id; 2]) -> bool) -> Option<[Id; 2]> {
        let reach = if self.rng.random_bool(0.8) { NEXT_LANE } else { 2.0 * NEXT_LANE };
        let mut legs = self.legs_within(focus, reach);
        legs.retain(|leg| suits(leg.0));
        legs.choose(&mut self.rng).map(|leg| leg.0)
    }

    /// The part of a leg that a reconnection takes out: all of it, or a stretch by the focus.
    fn open(&mut self, [first, last]: [Id; 2], focus: Coord) -> [Id; 2] {
        let [a, b] = [first, last].map(|end| self.draft.at(end));
        let foot = nearest_on(focus, a, b);
        self.foci.push(foot);
        if self.rng.random_bool((0.8 / a.distance(b)).clamp(0.2, 0.9)) {
            return [first, last];
        }
        let half = self.rng.random_range(0.1..0.6);
        let first = self.split([first, last], foot.distance(a) - half).unwrap_or(first);
        [first, self.split([last, first], foot.distance(b) - half).unwrap_or(last)]
    }
}
