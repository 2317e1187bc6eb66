//! The order and direction of strokes: an iterated Lin-Kernighan search over the links between their ends
//! (Lin and Kernighan, 1973; the kicks follow Martin, Otto and Felten, 1991).
//!
//! A move follows an alternating path, dropping a link and adding one in turn. On the way the tour may fall into
//! cycles; the move is made only where closing the path gives one tour again.

use std::collections::VecDeque;

use geo::Coord;
use rand::{Rng, RngExt};
use rstar::primitives::GeomWithData;

use super::links::Links;
use crate::freespace::Ground;
use crate::model::budget::Budget;
use crate::motion::Objective;
use crate::passes::Stroke;

/// How many new links are tried at each depth of a move: in a quick search, after a kick, and in a thorough search.
const QUICK: &[usize] = &[4, 2, 1];
const AFTER_KICK: &[usize] = &[5, 3, 1, 1, 1, 1];
const THOROUGH: &[usize] = &[6, 4, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1];
/// The same for moves that begin at a long link, which must get to the far neighbours.
const WIDE: &[usize] = &[16, 12, 2, 1];
/// A link that spans more cut widths than this leads past an end's nearest neighbours.
const LONG_LINK: f64 = 5.0;
/// The most ends that one move relinks.
const LONGEST_PATH: usize = 2 * THOROUGH.len() + 2;
/// A smaller gain is rounding, and moves that make it could go round in circles.
const NO_GAIN: f64 = 1e-7;

/// Where a path through strokes begins, and where it ends unless it may end anywhere.
pub(crate) type PathEnds = (Coord, Option<Coord>);

/// A tour through strokes.
pub(crate) struct Order<'a> {
    /// In a path, the last stroke is not driven: it stands for the jump from the path's end to its start.
    strokes: Vec<Stroke>,
    ends: Option<PathEnds>,
    links: Links<'a>,
    /// The end that each end is linked to.
    partner: Vec<usize>,
    /// The ends in the order of driving: a stroke at each even place and the next.
    sequence: Vec<usize>,
    place: Vec<usize>,
    /// The ends from which a move may still be found.
    queue: VecDeque<usize>,
}

impl<'a> Order<'a> {
    /// The nearest-neighbour tour. With `ends` it is a path; without, it is closed.
    pub fn new(mut strokes: Vec<Stroke>, ends: Option<PathEnds>, ground: &'a Ground, objective: Objective) -> Self {
        let driven = strokes.len();
        strokes.extend(ends.map(|(from, to)| vec![to.unwrap_or(from), from]));
        let anywhere = matches!(ends, Some((_, None))).then_some(2 * driven);
        let links = Links::new(&strokes, |stroke| stroke < driven, anywhere, ground, objective);
        let count = 2 * strokes.len();
        let (partner, place, queue) = (vec![0; count], vec![0; count], (0..count).collect());
        let mut order = Self { strokes, ends, links, partner, sequence: vec![], place, queue };
        if count > 0 {
            order.link_nearest();
            order.walk();
        }
        order
    }

    fn link_nearest(&mut self) {
        let mut free = self.links.tree();
        let first = self.partner.len() - 2;
        let mut entered = first;
        loop {
            for end in [entered, entered ^ 1] {
                free.remove(&GeomWithData::new(self.links.at(end).into(), end));
            }
            let left = entered ^ 1;
            let near: Vec<_> =
                free.nearest_neighbor_iter(self.links.at(left).into()).take(4).map(|entry| entry.data).collect();
            let mut best = (f64::INFINITY, first);
            for end in near {
                if self.links.least_cost(left, end) < best.0 && self.links.cost(left, end) < best.0 {
                    best = (self.links.cost(left, end), end);
                }
            }
            entered = best.1;
            self.link(left, entered);
            if entered == first {
                return;
            }
        }
    }

    fn link(&mut self, a: usize, b: usize) {
        (self.partner[a], self.partner[b]) = (b, a);
    }

    /// Lists the ends in order, from the last stroke on.
    fn walk(&mut self) {
        self.sequence.clear();
        let mut entered = self.partner.len() - 2;
        while self.sequence.len() < self.partner.len() {
            for end in [entered, entered ^ 1] {
                self.place[end] = self.sequence.len();
                self.sequence.push(end);
            }
            entered = self.partner[entered ^ 1];
        }
        debug_assert_eq!(entered, self.sequence[0], "the links make one tour");
    }

    /// The distance that the link at `end` spans.
    fn span(&self, end: usize) -> f64 {
        self.links.span(end, self.partner[end])
    }

    /// Makes the moves that pay, and only short ones without kicks. Then `kicks` times disturbs the tour, settles it,
    /// and keeps it if it is no worse.
    pub fn improve(&mut self, kicks: usize, rng: &mut impl Rng, budget: &Budget) {
        self.settle(QUICK, budget);
        self.untangle(budget);
        if kicks > 0 {
            self.queue.extend(0..self.partner.len());
            self.settle(THOROUGH, budget);
            self.untangle(budget);
        }
        for kick in 1..=kicks {
            if kick % self.strokes.len().max(1) == 0 || kick == kicks {
                self.untangle(budget);
            }
            if self.strokes.len() < 3 || budget.is_spent() {
                break;
            }
            let before = self.partner.clone();
            let Some(loss) = self.kick(rng) else { continue };
            if self.settle(AFTER_KICK, budget) < loss - NO_GAIN {
                self.partner = before;
                self.walk();
            }
        }
    }

    /// Tries the long links against each other. Their ends are seldom among each other's nearest.
    fn untangle(&mut self, budget: &Budget) {
        if budget.is_spent() {
            return;
        }
        let ends: Vec<usize> = (0..self.partner.len()).filter(|&end| self.span(end) > LONG_LINK).collect();
        self.links.introduce(&ends);
        self.queue.extend(ends);
        self.settle(WIDE, budget);
    }

    /// Makes moves until none pays, and returns what they gained.
    fn settle(&mut self, breadth: &[usize], budget: &Budget) -> f64 {
        let mut gained = 0.0;
        while let Some(end) = self.queue.pop_front() {
            if budget.is_spent() {
                self.queue.clear();
                break;
            }
            let mut path = vec![self.partner[end], end];
            let dropped = self.links.cost(path[0], path[1]);
            if let Some(gain) = self.deepen(&mut path, dropped, breadth) {
                self.exchange(&path);
                gained += gain;
            }
        }
        gained
    }

    /// Extends `path`, whose pairs are the links to drop, until closing it pays. `gain` is what it has won so far.
    fn deepen(&mut self, path: &mut Vec<usize>, gain: f64, breadth: &[usize]) -> Option<f64> {
        let (loose, depth) = (path[path.len() - 1], path.len() / 2 - 1);
        let mut tries = *breadth.get(depth)?;
        let mut rank = 0;
        while let Some((near, added)) =
            self.links.neighbour(loose, rank).filter(|(_, added)| tries > 0 && *added < gain)
        {
            rank += 1;
            if path.contains(&near) {
                continue;
            }
            tries -= 1;
            let freed = self.partner[near];
            let gain = gain - added + self.links.cost(near, freed);
            path.extend([near, freed]);
            if gain - self.links.least_cost(freed, path[0]) > NO_GAIN && self.is_one_tour(path) {
                let closed = gain - self.links.cost(freed, path[0]);
                if closed > NO_GAIN {
                    return Some(closed);
                }
            }
            if let Some(closed) = self.deepen(path, gain, breadth) {
                return Some(closed);
            }
            path.truncate(path.len() - 2);
        }
        None
    }

    /// Whether exchanging the links of the closed alternating `path` leaves one cycle.
    fn is_one_tour(&self, path: &[usize]) -> bool {
        let count = path.len();
        // Counted from the first link's far end, the cut ends pair up into the stretches that stay whole.
        let origin = self.place[path[self.place[path[0]] % 2]];
        let (mut sorted, mut across) = ([(0, 0); LONGEST_PATH], [0; LONGEST_PATH]);
        for (step, &end) in path.iter().enumerate() {
            sorted[step] = (self.place[end].wrapping_sub(origin), step);
        }
        sorted[..count].sort_unstable();
        for stretch in sorted[..count].chunks_exact(2) {
            (across[stretch[0].1], across[stretch[1].1]) = (stretch[1].1, stretch[0].1);
        }
        let linked = |step: usize| if step % 2 == 1 { (step + 1) % count } else { (step + count - 1) % count };
        let onward = std::iter::successors(Some(linked(across[0])), |&step| Some(linked(across[step])));
        onward.take_while(|&step| step != 0).count() + 1 == count / 2
    }

    fn exchange(&mut self, path: &[usize]) {
        for step in (1..path.len()).step_by(2) {
            self.link(path[step], path[(step + 1) % path.len()]);
        }
        self.queue.extend(path);
        self.walk();
    }

    /// Relinks four links that lie near each other in a random way that leaves one tour. Returns what that costs.
    fn kick(&mut self, rng: &mut impl Rng) -> Option<f64> {
        // Most links are as short as can be, so the kick goes to the longest of a few.
        let drawn = (0..rng.random_range(1..12)).map(|_| rng.random_range(0..self.partner.len()));
        let mut end = drawn.max_by(|a, b| self.span(*a).total_cmp(&self.span(*b)))?;
        let mut path: Vec<usize> = Vec::new();
        for _ in 0..24 {
            if path.len() < 8 && !path.contains(&end) {
                path.extend([self.partner[end], end]);
            }
            // Now and then the walk follows a link or a stroke, to reach a lane's far end too.
            end = match rng.random_range(0..10) {
                8 => self.partner[end],
                9 => end ^ 1,
                rank => self.links.neighbour(end, rank).map_or(end, |(near, _)| near),
            };
        }
        let count = path.len();
        (0..16).find(|_| {
            let (a, b) = (2 * rng.random_range(0..count / 2), 2 * rng.random_range(0..count / 2));
            path.swap(a, b);
            path.swap(a + 1, b + 1);
            path.swap(a, a + rng.random_range(0..2));
            count > 2 && self.is_one_tour(&path)
        })?;
        let mut loss = 0.0;
        for step in (1..count).step_by(2) {
            loss += self.links.cost(path[step], path[(step + 1) % count]) - self.links.cost(path[step - 1], path[step]);
        }
        self.exchange(&path);
        Some(loss)
    }

    /// The strokes in order, each in its direction. A path's given ends are strokes of one point, and a closed tour's
    /// first point is repeated at its end.
    pub fn strokes(&self) -> Vec<Stroke> {
        let directed = |ends: &[usize]| {
            let stroke = self.strokes[ends[0] / 2].iter().copied();
            if ends[0].is_multiple_of(2) { stroke.collect() } else { stroke.rev().collect() }
        };
        let mut strokes: Vec<Stroke> = self.sequence.chunks_exact(2).map(directed).collect();
        if let Some(first) = strokes.first_mut() {
            let closing = match self.ends {
                Some((from, to)) => {
                    *first = vec![from];
                    to
                }
                None => Some(first[0]),
            };
            strokes.extend(closing.map(|end| vec![end]));
        }
        strokes
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;

    use super::*;
    use crate::geometry::{path_length, xy};
    use crate::routing::join;

    fn shortest(ends: Option<PathEnds>) -> Vec<Coord> {
        let (ground, budget) = (Ground::anywhere(), Budget::untimed(3));
        let mut lanes: Vec<_> = (0..12).map(|k| vec![xy(0.0, f64::from(k)), xy(20.0, f64::from(k))]).collect();
        lanes.shuffle(&mut budget.rng(0));
        let mut order = Order::new(lanes, ends, &ground, Objective::of_turning(0.0));
        order.improve(50, &mut budget.rng(1), &budget);
        join(&order.strokes(), &ground)
    }

    #[test]
    fn shuffled_lanes_are_driven_back_and_forth_and_then_home() {
        let tour = shortest(None);
        assert_eq!(tour.first(), tour.last());
        assert!((path_length(&tour) - (240.0 + 22.0)).abs() < 1e-9);
    }

    #[test]
    fn a_path_runs_between_its_fixed_ends() {
        let path = shortest(Some((xy(0.0, -1.0), Some(xy(0.0, 12.0)))));
        assert_eq!((path[0], path[path.len() - 1]), (xy(0.0, -1.0), xy(0.0, 12.0)));
        assert!((path_length(&path) - (240.0 + 13.0)).abs() < 1e-9);
    }

    #[test]
    fn a_path_that_may_end_anywhere_has_no_way_home() {
        for (from, links) in [(-1.0, 12.0), (3.0, 14.0)] {
            assert!((path_length(&shortest(Some((xy(0.0, from), None)))) - (240.0 + links)).abs() < 1e-9);
        }
    }
}
