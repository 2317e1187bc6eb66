//! The part of a draft that one solve sees: the vertices that may move, and the legs around them.

use geo::Coord;

use super::draft::Draft;
use super::ring::{Id, JOINT};
use super::tuning::RAIL_TIP;
use crate::geometry::Vector;

/// How a point may move.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Freedom {
    Fixed,
    /// Along this unit vector.
    Slides(Coord),
    Free,
}

impl Freedom {
    /// The freedom of a vertex, when legs longer than `rail` keep their line.
    pub fn of(draft: &Draft, id: Id, rail: f64) -> Self {
        if !draft.may_move(id) {
            return Self::Fixed;
        }
        let legs = draft.links(id).map(|link| draft.at(link) - draft.at(id));
        match legs.map(|leg| (leg.length() > rail).then(|| leg.unit())) {
            [None, None] => Self::Free,
            [Some(along), None] | [None, Some(along)] => Self::Slides(along),
            [Some(_), Some(_)] => Self::Fixed,
        }
    }
}

pub(super) struct Window {
    /// The vertices, those that move first.
    pub ids: Vec<Id>,
    /// Their positions, and after them any fixed points that constraints refer to.
    pub points: Vec<Coord>,
    /// One for each vertex that moves.
    pub freedoms: Vec<Freedom>,
    /// The legs as indices of points. The first `moving_legs` have an end that moves.
    pub legs: Vec<[usize; 2]>,
    pub moving_legs: usize,
    /// The parts of the moving legs that can change what they cut, each with its leg.
    pub spans: Vec<(usize, [Coord; 2])>,
    /// The turns that can change: the point before, the vertex and the point after.
    pub turns: Vec<[usize; 3]>,
}

impl Window {
    /// The window in which the vertices `loose` move, with every leg within `reach` of theirs.
    pub fn new(draft: &Draft, loose: &[Id], rail: f64, reach: f64) -> Self {
        let (ids, freedoms): (Vec<Id>, Vec<Freedom>) = (loose.iter())
            .map(|&id| (id, Freedom::of(draft, id, rail)))
            .filter(|(_, freedom)| *freedom != Freedom::Fixed)
            .unzip();
        let points = ids.iter().map(|&id| draft.at(id)).collect();
        let moving = ids.len();
        let mut window = Self { ids, points, freedoms, legs: vec![], moving_legs: 0, spans: vec![], turns: vec![] };
        for index in 0..moving {
            for link in draft.links(window.ids[index]) {
                let other = window.index(link, draft.at(link));
                if other > index {
                    window.add_moving_leg([index, other], rail);
                }
            }
        }
        for index in 0..window.ids.len() {
            let links = draft.links(window.ids[index]);
            if !links.contains(&JOINT) {
                let [before, after] = links.map(|link| window.index(link, draft.at(link)));
                window.turns.push([before, index, after]);
            }
        }
        for (leg, [a, b]) in draft.legs_near(&window.stretches(), reach) {
            let ends = [window.index(leg[0], a), window.index(leg[1], b)];
            if ends.iter().all(|&end| end >= moving) {
                window.legs.push(ends);
            }
        }
        window
    }

    fn index(&mut self, id: Id, at: Coord) -> usize {
        self.ids.iter().position(|&other| other == id).unwrap_or_else(|| {
            self.ids.push(id);
            self.points.push(at);
            self.ids.len() - 1
        })
    }

    fn add_moving_leg(&mut self, ends: [usize; 2], rail: f64) {
        let (leg, [a, b]) = (self.legs.len(), ends.map(|end| self.points[end]));
        self.legs.push(ends);
        self.moving_legs += 1;
        if a.distance(b) <= rail.max(2.0 * RAIL_TIP) {
            self.spans.push((leg, [a, b]));
            return;
        }
        let tip = (b - a).unit() * RAIL_TIP;
        self.spans.push((leg, [a, a + tip]));
        if ends[1] < self.freedoms.len() {
            self.spans.push((leg, [b - tip, b]));
        }
    }

    /// The spans without their legs.
    pub fn stretches(&self) -> Vec<[Coord; 2]> {
        self.spans.iter().map(|span| span.1).collect()
    }

    /// Adds a fixed point and returns its index.
    pub fn pin(&mut self, at: Coord) -> usize {
        self.points.push(at);
        self.points.len() - 1
    }

    /// Moves the draft's vertices to where they are here.
    pub fn write_to(&self, draft: &mut Draft) {
        for (&id, &at) in self.ids.iter().zip(&self.points).take(self.freedoms.len()) {
            draft.shift(id, at);
        }
    }
}
