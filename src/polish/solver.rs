//! A primal-dual interior-point method for one window: least cost, with every witness tied and every fence kept.
//!
//! ```text
//! minimise    sum of price x |p(i+1) - p(i)|  +  sum of weight x |angle at p(i) - offset|
//! over        the loose vertices p and the witnesses w
//! subject to  distance(w, leg) <= radius    for each tie of a witness to a leg
//!             depth(p) <= 0                 for each fence
//! ```
//!
//! The method is that of Nocedal and Wright, *Numerical Optimization*, chapter 19, with the witnesses eliminated by a
//! Schur complement. A constraint's `force` is its multiplier and its `excess` its residual.
//!
//! The start need not be feasible. Each constraint gives a little under load, and less as the barrier falls, which
//! keeps the multipliers finite where lanes touch exactly and the constraints leave no interior.

use geo::Coord;

use super::fences::{Fence, Overstep};
use super::prices::{Prices, TurnTerm};
use super::system::{Blend, Block, System, between};
use super::tuning::{
    FINISHING_STEPS, FIRST_SLACK, GIVE, LAST_BARRIER, LONGEST_STEP, OVERSHOOT, ROUGH_BARRIER, ROUGH_STEPS, SHORT_LEG,
    SPRING, STIFFEST_SPRING, WITNESS_SPRING,
};
use super::window::{Freedom, Window};
use super::witnesses::{Tie, Witness};
use crate::geometry::{Vector, nearest_fraction, xy};
use crate::motion::Objective;

/// Ties aim this far beyond their radius, so that a tour with an error of rounding still counts as feasible.
const TIE_ALLOWANCE: f64 = 2e-8;
/// Fences aim this far inside the ground.
const FENCE_MARGIN: f64 = 2e-6;
/// A solve is finished when no constraint is broken by more than this.
const FEASIBLE: f64 = 2e-7;

/// The state of one constraint `excess <= 0`.
#[derive(Clone, Copy)]
struct Constraint {
    excess: f64,
    slack: f64,
    force: f64,
    /// By the linear model, the force after a step is `pull` + `stiffness` x the growth of the excess.
    pull: f64,
    stiffness: f64,
    growth: f64,
}

impl Constraint {
    fn new(excess: f64, barrier: f64) -> Self {
        let slack = (-excess).max(0.0) + FIRST_SLACK;
        Self { excess, slack, force: 3.0 * barrier / slack, pull: 0.0, stiffness: 0.0, growth: 0.0 }
    }

    fn linearise(&mut self, excess: f64, barrier: f64) {
        let give = GIVE * barrier;
        self.excess = excess;
        self.slack = self.slack.max(-excess);
        let compliance = (self.slack + give * self.force).recip();
        self.stiffness = self.force * compliance;
        self.pull = (self.force * (self.slack + excess) + barrier) * compliance;
    }

    /// The changes of the slack and the force in a full step.
    fn step(&self, barrier: f64) -> (f64, f64) {
        let force = self.pull + self.stiffness * self.growth;
        ((barrier - self.slack * force) / self.force, force - self.force)
    }

    fn advance(&mut self, share: f64, barrier: f64) {
        let (slack, force) = self.step(barrier);
        self.slack = (self.slack + share * slack).max(0.01 * self.slack);
        self.force = (self.force + share * force).max(0.05 * self.force);
    }
}

/// A tie at the present positions.
#[derive(Clone, Copy, Default)]
struct Contact {
    /// The segment's nearest point.
    point: Blend,
    /// The gradient of the excess in the witness's position.
    outward: Coord,
    hessian: Block,
}

/// A witness's own part of a Newton step.
#[derive(Clone, Copy, Default)]
struct Elimination {
    contacts: [Contact; 3],
    gradient: Coord,
    whitening: Block,
    step: Coord,
}

pub(super) struct Solver {
    pub window: Window,
    witnesses: Vec<Witness>,
    eliminations: Vec<Elimination>,
    fences: Vec<Fence>,
    /// Those of the witnesses' ties in order, then those of the fences.
    bounds: Vec<Constraint>,
    /// For each turn, the dual of its absolute value: between -1 and 1.
    senses: Vec<f64>,
    /// For each turn, the slope and the curvature in the present step.
    turn_models: Vec<(f64, f64)>,
    system: System,
    prices: Prices,
    /// The price of a radian at an ordinary bend.
    turn_cost: f64,
    barrier: f64,
    first_cost: f64,
    /// The steps taken times the size of the problem.
    pub work: u64,
}

impl Solver {
    pub fn new(window: Window, witnesses: Vec<Witness>, fences: Vec<Fence>, prices: Prices, barrier: f64) -> Self {
        let points = &window.points;
        let ties = witnesses
            .iter()
            .flat_map(|witness| witness.ties().iter().map(|tie| Touch::new(witness, tie, points).excess));
        let excesses = ties.chain(fences.iter().map(|fence| fence.overstep(points).depth));
        let mut solver = Self {
            bounds: excesses.map(|excess| Constraint::new(excess, barrier)).collect(),
            senses: prices.turns.iter().map(|turn| (angle(points, turn) * 5.0).clamp(-0.9, 0.9)).collect(),
            turn_models: vec![(0.0, 0.0); prices.turns.len()],
            eliminations: vec![Elimination::default(); witnesses.len()],
            system: System::new(&window.freedoms),
            window,
            witnesses,
            fences,
            turn_cost: prices.turns.iter().map(|turn| turn.weight).reduce(f64::min).unwrap_or(0.0),
            prices,
            barrier,
            first_cost: 0.0,
            work: 0,
        };
        solver.first_cost = solver.cost();
        solver
    }

    /// Solves roughly and returns the expected rise in cost, unless that will clearly be above `limit`.
    pub fn estimate(&mut self, limit: f64) -> Option<f64> {
        for _ in 0..ROUGH_STEPS {
            let (share, stride) = self.step(SPRING)?;
            let fall = if share > 0.6 { 0.2 } else { 1.0 - share };
            // The Lagrangian nearly bounds the cost from below, the more nearly the shorter the step.
            let dual: f64 = self.bounds.iter().map(|bound| bound.force * bound.excess).sum();
            if share > 0.5 && self.cost() - self.first_cost + dual - stride > limit {
                return None;
            }
            if self.barrier <= ROUGH_BARRIER {
                break;
            }
            // The barrier stays above the error that the model made in a step of this length.
            let settled = 0.1 * stride * stride;
            self.barrier = settled.clamp(fall * self.barrier, fall.max(0.7) * self.barrier).max(ROUGH_BARRIER);
        }
        Some(self.cost() - self.first_cost + self.owed()).filter(|&rise| rise <= limit)
    }

    /// What closing the broken constraints will cost.
    pub fn owed(&self) -> f64 {
        self.bounds.iter().map(|bound| bound.force * bound.excess.max(0.0)).sum()
    }

    /// What `objective` charges for the legs that are too short now and that a solve will stretch.
    pub fn price_of_short_legs(&self, objective: Objective) -> f64 {
        let is_short = |fence: &&Fence| match **fence {
            Fence::Length { least, .. } => fence.overstep(&self.window.points).depth > 0.03 * least,
            _ => false,
        };
        objective.bends.map_or(0.0, |bends| bends.short_leg_price())
            * self.fences.iter().filter(is_short).count() as f64
    }

    /// Goes on from `estimate` until the constraints hold, with ever stiffer springs against further motion.
    pub fn finish(&mut self) -> Option<()> {
        let mut stiffness = SPRING;
        for _ in 0..FINISHING_STEPS {
            let (share, stride) = self.step(stiffness)?;
            let is_feasible = self.bounds.iter().all(|bound| bound.excess + share * bound.growth <= FEASIBLE);
            let is_done = is_feasible && stride < 1e-3 && self.barrier < ROUGH_BARRIER / 4.0;
            let is_stuck = self.barrier == LAST_BARRIER && share > 0.9 && stride < 2e-5;
            if is_done || is_stuck {
                break;
            }
            self.barrier = (self.barrier * (1.0 - 0.85 * share)).max(LAST_BARRIER);
            stiffness = f64::min(stiffness * 2.0, STIFFEST_SPRING);
        }
        Some(())
    }

    fn cost(&self) -> f64 {
        let Window { points, legs, .. } = &self.window;
        let driving = legs.iter().zip(&self.prices.legs).map(|(&[a, b], price)| price * points[a].distance(points[b]));
        driving.sum::<f64>() + self.prices.turns.iter().map(|turn| turn.weight * angle(points, turn).abs()).sum::<f64>()
    }

    /// One Newton step. Returns the share of it that was taken and the longest move in it, if those are numbers.
    fn step(&mut self, stiffness: f64) -> Option<(f64, f64)> {
        self.work += (self.bounds.len() + 4 * self.window.freedoms.len()) as u64;
        self.system.reset(stiffness);
        self.model_length();
        self.model_turning();
        self.model_constraints(stiffness * WITNESS_SPRING);
        self.system.solve();
        self.predict_growth();

        let moving = self.window.freedoms.len();
        let stride = (0..moving).map(|point| self.system.step(point).length()).fold(0.0, f64::max);
        let mut share = (LONGEST_STEP / stride).min(1.0);
        for bound in &self.bounds {
            let slack = bound.step(self.barrier).0;
            if share * slack < -OVERSHOOT * bound.slack {
                share = -OVERSHOOT * bound.slack / slack;
            }
        }
        self.bounds.iter_mut().for_each(|bound| bound.advance(share, self.barrier));
        self.advance_senses(share);
        for (point, at) in self.window.points[..moving].iter_mut().enumerate() {
            *at = *at + self.system.step(point) * share;
        }
        for (witness, elimination) in self.witnesses.iter_mut().zip(&self.eliminations) {
            witness.at = witness.at + elimination.step * share;
        }
        self.window.points[..moving].iter().all(|p| (p.x + p.y).is_finite()).then_some((share, stride))
    }

    fn model_length(&mut self) {
        let Window { points, legs, .. } = &self.window;
        for (&leg, &price) in legs.iter().zip(&self.prices.legs) {
            let along = points[leg[1]] - points[leg[0]];
            let (length, along) = (along.length().max(1e-6), along.unit());
            // The model fails where a leg changes by its own length, so short legs are made stiff.
            let turning = 0.3 * self.turn_cost / (length * length);
            let shortness = 1.0 / (1.0 + (length / SHORT_LEG).powi(2));
            let hessian = Block::springs(along, price * shortness / length + turning, price / length + turning);
            self.system.add([(leg[0], -1.0), (leg[1], 1.0)], along * price, hessian);
        }
    }

    /// The slope and the curvature of a turn's rounded absolute value.
    fn turn_model(&self, index: usize) -> (f64, f64) {
        let angle = angle(&self.window.points, &self.prices.turns[index]);
        let size = xy(angle, (10.0 * self.barrier).max(1e-4)).length();
        (angle / size, (1.0 - self.senses[index] * angle / size) / size)
    }

    fn model_turning(&mut self) {
        for index in 0..self.senses.len() {
            let (slope, curvature) = self.turn_model(index);
            self.turn_models[index] = (slope, curvature);
            let TurnTerm { points, weight, .. } = self.prices.turns[index];
            let gradient = angle_gradient(&self.window.points, points);
            let terms = gradient.map(|(point, part)| (point, Block::outer(part, xy(1.0, 0.0))));
            self.system.add_square(&terms, xy(weight * slope, 0.0), weight * curvature);
        }
    }

    fn advance_senses(&mut self, share: f64) {
        for index in 0..self.senses.len() {
            let (slope, curvature) = self.turn_models[index];
            let gradient = angle_gradient(&self.window.points, self.prices.turns[index].points);
            let swing: f64 = gradient.iter().map(|&(point, part)| part.dot(self.system.step(point))).sum();
            let sense = &mut self.senses[index];
            let (least, most) = (-1.0 + 0.1 * (*sense + 1.0), 1.0 - 0.1 * (1.0 - *sense));
            *sense = (*sense + share * (slope + curvature * swing - *sense)).max(least).min(most);
        }
    }

    /// Adds the constraints to the system, with each witness's own motion eliminated.
    fn model_constraints(&mut self, witness_stiffness: f64) {
        let (points, moving) = (&self.window.points, self.window.freedoms.len());
        let mut bounds = self.bounds.iter_mut();
        for (witness, own) in self.witnesses.iter().zip(&mut self.eliminations) {
            let mut hessian = Freedom::Free.axes() * witness_stiffness;
            own.gradient = xy(0.0, 0.0);
            for ((tie, contact), bound) in witness.ties().iter().zip(&mut own.contacts).zip(&mut bounds) {
                *contact = Touch::new(witness, tie, points).linearise(bound, self.barrier);
                self.system.add(contact.point, contact.outward * -bound.pull, contact.hessian);
                own.gradient = own.gradient + contact.outward * bound.pull;
                hessian = hessian + contact.hessian;
            }
            // What the witness relieves by moving is taken out again.
            own.whitening = hessian.whitening(witness.freedom.axes());
            let (mut terms, mut count) = ([(0, Block::default()); 6], 0);
            for contact in &own.contacts[..witness.ties().len()] {
                let coupling = contact.hessian.against(own.whitening);
                for (point, weight) in contact.point.into_iter().filter(|term| term.0 < moving && term.1 != 0.0) {
                    let place = terms[..count].iter().position(|term| term.0 == point).unwrap_or(count);
                    terms[place] = (point, terms[place].1 + coupling * weight);
                    count = count.max(place + 1);
                }
            }
            self.system.add_square(&terms[..count], own.whitening.apply(own.gradient), -1.0);
        }
        for (fence, bound) in self.fences.iter().zip(bounds) {
            let Overstep { depth, outward, point } = fence.overstep(points);
            bound.linearise(depth + FENCE_MARGIN, self.barrier);
            self.system.add(point, outward * bound.pull, Block::outer(outward * bound.stiffness, outward));
        }
    }

    /// Finds the witnesses' steps, and the growth of each excess.
    fn predict_growth(&mut self) {
        let mut bounds = self.bounds.iter_mut();
        for (witness, own) in self.witnesses.iter().zip(&mut self.eliminations) {
            let contacts = &own.contacts[..witness.ties().len()];
            let (mut motions, mut load) = ([xy(0.0, 0.0); 3], -own.gradient);
            for (contact, motion) in contacts.iter().zip(&mut motions) {
                *motion = self.system.motion(contact.point);
                load = load + contact.hessian.apply(*motion);
            }
            own.step = own.whitening.transposed().apply(own.whitening.apply(load));
            for ((contact, motion), bound) in contacts.iter().zip(motions).zip(&mut bounds) {
                bound.growth = contact.outward.dot(own.step - motion);
            }
        }
        for (fence, bound) in self.fences.iter().zip(bounds) {
            let overstep = fence.overstep(&self.window.points);
            bound.growth = overstep.outward.dot(self.system.motion(overstep.point));
        }
    }
}

/// Where a witness is nearest to the segment of one of its ties.
struct Touch {
    tie: Tie,
    fraction: f64,
    segment: Coord,
    offset: Coord,
    /// Smooth, and near the radius equal to the distance beyond it.
    excess: f64,
}

impl Touch {
    #[inline]
    fn new(witness: &Witness, &tie: &Tie, points: &[Coord]) -> Self {
        let [a, b] = tie.ends.map(|end| points[end]);
        let fraction = nearest_fraction(witness.at, a, b);
        let (offset, radius) = (witness.at - a.lerp(b, fraction), tie.radius + TIE_ALLOWANCE);
        Self { tie, fraction, segment: b - a, offset, excess: (offset.dot(offset) - radius * radius) / (2.0 * radius) }
    }

    #[inline]
    fn linearise(self, bound: &mut Constraint, barrier: f64) -> Contact {
        bound.linearise(self.excess, barrier);
        let curvature = (self.tie.radius + TIE_ALLOWANCE).recip();
        let (outward, bend) = (self.offset * curvature, bound.force * curvature);
        let mut hessian = Block::outer(outward * bound.stiffness, outward) + Freedom::Free.axes() * bend;
        if self.fraction > 0.0 && self.fraction < 1.0 {
            let squared = self.segment.dot(self.segment);
            let flatness = 1.0 - roundness(squared.sqrt(), self.fraction, barrier / bound.force);
            hessian = hessian - Block::outer(self.segment * (bend * flatness / squared), self.segment);
        }
        Contact { point: between(self.tie.ends, self.fraction), outward, hessian }
    }
}

/// How much of the curvature of a leg's round end the model gives to a contact at `fraction` along its flat side.
/// Some stands in for the leg's swing, and more keeps a witness with this much `play` from running past the end.
fn roundness(length: f64, fraction: f64, play: f64) -> f64 {
    let to_end = length * fraction.min(1.0 - fraction);
    (play / (play + 2.0 * to_end * to_end)).max(0.1 / length).min(1.0)
}

/// The signed turn at the term's middle point, less its offset.
fn angle(points: &[Coord], &TurnTerm { points: [a, b, c], offset, .. }: &TurnTerm) -> f64 {
    let (arriving, leaving) = (points[b] - points[a], points[c] - points[b]);
    arriving.cross(leaving).atan2(arriving.dot(leaving)) - offset
}

fn angle_gradient(points: &[Coord], [a, b, c]: [usize; 3]) -> [(usize, Coord); 3] {
    let swing = |leg: Coord| leg.perp() / leg.dot(leg).max(1e-12);
    let (arriving, leaving) = (swing(points[b] - points[a]), swing(points[c] - points[b]));
    [(a, arriving), (b, -arriving - leaving), (c, leaving)]
}
