//! Moves the vertices around a change to their best places, in rounds of finding witnesses and solving.

use geo::Coord;
use rand::RngExt;

use super::fences::{fences, length_fences};
use super::moves::{Move, Proposal};
use super::prices::Prices;
use super::ring::{FIRST_DRAFTED, Id};
use super::solver::Solver;
use super::tuning::{LEAST_GAIN, LOOSE_NEIGHBOURS, MERGING_DISTANCE, NEIGHBOURHOOD, ROUNDS, SMALL_MOVE, WORK_PER_LEG};
use super::window::{Freedom, Window};
use super::witnesses::witnesses;
use crate::geometry::{RADIUS, Vector, distance_to, turn_between};

#[derive(Clone, Copy)]
struct Round {
    /// How far from its legs a witness is looked for.
    horizon: f64,
    /// What the later rounds may still gain.
    hope: f64,
    /// Where the solver starts.
    barrier: f64,
}

impl Round {
    const AFTER_BOLD_MOVE: Self = Self { horizon: 1.0, hope: 0.1, barrier: 3e-3 };
    const AFTER_MILD_MOVE: Self = Self { horizon: 0.7, hope: 0.01, barrier: 1e-3 };

    fn next(self) -> Self {
        Self { horizon: 0.65, hope: self.hope / 5.0, barrier: 1e-3 }
    }
}

impl Proposal<'_> {
    /// Makes the draft allowed at a price of at most `limit`, if it can, and counts the work.
    pub fn refit(&mut self, kind: Move, limit: f64, work: &mut u64) -> Option<()> {
        let rules = self.rules;
        if kind == Move::Shortcut {
            return (rules.price(&self.draft) < limit && rules.allow(&self.draft)).then_some(());
        }
        let mut round = if kind.is_bold() { Round::AFTER_BOLD_MOVE } else { Round::AFTER_MILD_MOVE };
        if !matches!(kind, Move::Relax | Move::Bend) && !rules.is_within_repair(&self.draft, round.horizon, self.rail) {
            return None;
        }
        let mut loose = self.loose();
        // Round a tight curve of the edge no leg can be stretched, and the attempt would spoil every trial there.
        let stretches = rules.objective.bends.is_some() && self.rng.random_bool(0.5);
        for number in 0..ROUNDS {
            let Round { horizon, hope, barrier } = round;
            let mut window = Window::new(&self.draft, &loose, self.rail, 2.0 * horizon);
            *work += WORK_PER_LEG * window.legs.len() as u64;
            let before = window.points[..window.freedoms.len()].to_vec();
            let mut fences = fences(&window, rules.ground);
            fences.extend(length_fences(
                &window,
                rules.objective.bends.map_or(0.0, |bends| bends.shortest_leg),
                stretches,
            ));
            let prices = Prices::new(&window, &self.draft, rules, &mut self.rng);
            let witnesses = witnesses(&mut window, &rules.outline, horizon);
            let mut solver = Solver::new(window, witnesses, fences, prices, barrier);
            let price = rules.price(&self.draft);
            // New vertices that turn out idle will go again.
            let refund = rules.vertex_price * loose.iter().filter(|&&id| id >= FIRST_DRAFTED).count() as f64;
            let refund = solver.price_of_short_legs(rules.objective) + if number == 0 { refund } else { 0.0 };
            let rise = solver.estimate(limit - price + hope + refund);
            *work += std::mem::take(&mut solver.work);
            let rise = rise?;
            solver.window.write_to(&mut self.draft);
            // The solver sees neither a bend that it has made nor one that it has saved.
            let is_modelled = rules.objective.bends.is_none();
            let expected = if is_modelled { price + rise } else { rules.price(&self.draft) + solver.owed() };
            let moved = before.iter().zip(&solver.window.points).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
            let is_settled = !self.tidy(&mut loose) && (moved < SMALL_MOVE || number >= 2);
            if is_settled {
                let is_promising = expected < limit && expected.abs() > LEAST_GAIN;
                if !is_promising {
                    return None;
                }
                let finished = solver.finish();
                *work += solver.work + WORK_PER_LEG * solver.window.legs.len() as u64;
                finished?;
                solver.window.write_to(&mut self.draft);
                if rules.price(&self.draft) >= limit {
                    return None;
                }
                if rules.allow(&self.draft) {
                    return Some(());
                }
                // Fresh witnesses can mend only what this round's own motion spoilt.
                let is_mendable = moved > MERGING_DISTANCE && rules.reaches(&self.draft, RADIUS + moved / 2.0);
                if !is_mendable {
                    return None;
                }
            }
            round = round.next();
        }
        None
    }

    /// The edited vertices, and those nearest to a focus.
    fn loose(&mut self) -> Vec<Id> {
        let draft = &self.draft;
        let foci: Vec<[Coord; 2]> = self.foci.iter().map(|&focus| [focus; 2]).collect();
        let mut ids: Vec<Id> = draft.legs_near(&foci, NEIGHBOURHOOD).into_iter().flat_map(|leg| leg.0).collect();
        ids.sort_unstable();
        ids.dedup();
        let edited: Vec<Id> = draft.edited().collect();
        let mut ranked: Vec<(f64, Id)> = (ids.into_iter().filter(|id| !edited.contains(id)))
            .map(|id| {
                let distance = self.foci.iter().map(|focus| focus.distance(draft.at(id))).fold(f64::MAX, f64::min);
                let is_linked = draft.links(id).iter().any(|link| edited.contains(link));
                (if is_linked { distance / 2.0 } else { distance }, id)
            })
            .filter(|&(distance, _)| distance <= NEIGHBOURHOOD)
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let count = self.rng.random_range(LOOSE_NEIGHBOURS);
        edited.into_iter().chain(ranked.into_iter().take(count).map(|entry| entry.1)).collect()
    }

    /// Removes the loose vertices that have come to do nothing, and tells whether there were any.
    fn tidy(&mut self, loose: &mut Vec<Id>) -> bool {
        let count = loose.len();
        loose.retain(|&id| !self.remove_if_idle(id));
        loose.len() < count
    }

    fn remove_if_idle(&mut self, id: Id) -> bool {
        if !self.draft.may_move(id) {
            return false;
        }
        let (at, links) = (self.draft.at(id), self.draft.links(id));
        let [a, b] = links.map(|link| self.draft.at(link));
        let offset = distance_to(at, a, b);
        let (near, far) = if a.distance(at) < b.distance(at) { (links[0], b) } else { (links[1], a) };
        let gap = self.draft.at(near).distance(at);
        // A vertex at the optimum saves about as much as its own detour adds.
        let worth = a.distance(at) + at.distance(b) - a.distance(b)
            + self.rules.turn_price * 0.1 * turn_between(at - a, b - at);
        let is_idle = offset < 1e-9
            || gap < MERGING_DISTANCE
            || (id >= FIRST_DRAFTED && worth < 0.5 * self.rules.vertex_price)
            || (self.rules.ground.is_anywhere() && offset < 1e-3);
        if !is_idle {
            return false;
        }
        if offset < 1e-12 || far.distance(at) <= self.rail {
            return self.draft.remove(id);
        }
        // The rail keeps its line, so the neighbour steps onto it.
        let is_removed = Freedom::of(&self.draft, near, self.rail) == Freedom::Free && self.draft.remove(id);
        if is_removed {
            let along = (at - far).unit();
            self.draft.shift(near, at + along * along.dot(self.draft.at(near) - at));
        }
        is_removed
    }
}
