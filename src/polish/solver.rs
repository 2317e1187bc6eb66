//! A primal-dual interior-point method for one window: least cost, with every witness tied and every fence kept.
//!
//! The start need not be feasible. Each constraint gives a little under load, and less as the barrier falls, which
//! keeps the multipliers finite where lanes touch exactly and the constraints leave no interior.

use geo::Coord;

use super::fences::Fence;
use super::system::{Row, System, apart, between};
use super::window::{Freedom, Window};
use super::witnesses::{Tie, Witness};
use crate::geometry::{Vector, nearest_fraction, xy};

/// Ties aim this far beyond their radius, so that a tour with an error of rounding still counts as feasible.
const TIE_ALLOWANCE: f64 = 1e-7;
/// Fences aim this far inside the ground.
const FENCE_MARGIN: f64 = 2e-7;
/// A solve is finished when no constraint is broken by more than this.
const FEASIBLE: f64 = 2.1e-7;
/// At this barrier the cost is known well enough to decide on a trial.
const ROUGH_BARRIER: f64 = 2e-5;
const LAST_BARRIER: f64 = 1e-11;
/// No vertex moves further in one step.
const LONGEST_STEP: f64 = 0.3;

/// The state of one constraint `excess <= 0`.
#[derive(Clone, Copy)]
struct Bound {
    excess: f64,
    slack: f64,
    force: f64,
    /// By the linear model, the force after a step is `pull` + `stiffness` x the growth of the excess.
    pull: f64,
    stiffness: f64,
    growth: f64,
}

impl Bound {
    fn new(excess: f64, barrier: f64) -> Self {
        let slack = (-excess).max(0.0) + 0.03;
        Self { excess, slack, force: 3.0 * barrier / slack, pull: 0.0, stiffness: 0.0, growth: 0.0 }
    }

    fn linearise(&mut self, excess: f64, barrier: f64) {
        let give = 0.1 * barrier;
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
    ends: [usize; 2],
    fraction: f64,
    /// From the segment's nearest point towards the witness.
    outward: Coord,
    /// The growth of the excess for each unit of motion outward.
    rate: f64,
    /// How the witness's two decoupled unknowns follow that nearest point.
    coupling: [Coord; 2],
}

/// A witness's own part of a Newton step: a Cholesky factor applied to its axes, and to its gradient.
#[derive(Clone, Copy, Default)]
struct Elimination {
    axes: [Coord; 2],
    gradient: [f64; 2],
    contacts: [Contact; 3],
    step: Coord,
}

pub(super) struct Solver {
    pub window: Window,
    witnesses: Vec<Witness>,
    eliminations: Vec<Elimination>,
    fences: Vec<Fence>,
    /// Those of the witnesses' ties in order, then those of the fences.
    bounds: Vec<Bound>,
    /// For each turn, the dual of its absolute value: between -1 and 1.
    senses: Vec<f64>,
    system: System,
    turn_cost: f64,
    barrier: f64,
    first_cost: f64,
    /// The steps taken times the size of the problem.
    pub work: u64,
}

impl Solver {
    pub fn new(window: Window, witnesses: Vec<Witness>, fences: Vec<Fence>, turn_cost: f64, barrier: f64) -> Self {
        let points = &window.points;
        let ties = witnesses.iter().flat_map(|witness| witness.ties().iter().map(|tie| touch(witness, tie, points).0));
        let excesses = ties.chain(fences.iter().map(|fence| fence.overstep(points).depth));
        let mut solver = Self {
            bounds: excesses.map(|excess| Bound::new(excess, barrier)).collect(),
            senses: window.turns.iter().map(|&turn| (angle(points, turn) * 5.0).clamp(-0.9, 0.9)).collect(),
            eliminations: vec![Elimination::default(); witnesses.len()],
            system: System::new(&window.freedoms),
            window,
            witnesses,
            fences,
            turn_cost,
            barrier,
            first_cost: 0.0,
            work: 0,
        };
        solver.first_cost = solver.cost();
        solver
    }

    /// Solves roughly and returns the expected rise in cost, unless that will clearly be above `limit`.
    pub fn estimate(&mut self, limit: f64) -> Option<f64> {
        for _ in 0..25 {
            let (share, stride) = self.step(0.02)?;
            let fall = if share > 0.6 { 0.2 } else { 1.0 - share };
            let dual: f64 = self.bounds.iter().map(|bound| bound.force * bound.excess).sum();
            if share > 0.5 && self.cost() - self.first_cost + dual - 1.0 * stride > limit {
                return None;
            }
            if self.barrier <= ROUGH_BARRIER {
                break;
            }
            let settled = 0.1 * stride * stride;
            self.barrier = settled.clamp(fall * self.barrier, fall.max(0.7) * self.barrier).max(ROUGH_BARRIER);
        }
        let owed: f64 = self.bounds.iter().map(|bound| bound.force * bound.excess.max(0.0)).sum();
        Some(self.cost() - self.first_cost + owed).filter(|&rise| rise <= limit)
    }

    /// Goes on from `estimate` until the constraints hold, with ever stiffer springs against further motion.
    pub fn finish(&mut self) -> Option<()> {
        let mut stiffness = 0.05;
        for _ in 0..30 {
            let (share, stride) = self.step(stiffness)?;
            let is_feasible = self.bounds.iter().all(|bound| bound.excess + share * bound.growth <= FEASIBLE);
            if is_feasible && stride < 1e-4 && self.barrier < 1e-6 {
                break;
            }
            self.barrier = (self.barrier * (1.0 - 0.85 * share)).max(LAST_BARRIER);
            stiffness *= 2.0;
        }
        Some(())
    }

    fn cost(&self) -> f64 {
        let Window { points, legs, moving_legs, turns, .. } = &self.window;
        let length: f64 = legs[..*moving_legs].iter().map(|&[a, b]| points[a].distance(points[b])).sum();
        let turning = || turns.iter().map(|&turn| angle(points, turn).abs()).sum::<f64>();
        length + if self.turn_cost > 0.0 { self.turn_cost * turning() } else { 0.0 }
    }

    /// One Newton step. Returns the share of it that was taken and the longest move in it, if those are numbers.
    fn step(&mut self, stiffness: f64) -> Option<(f64, f64)> {
        self.work += (self.bounds.len() + 4 * self.window.freedoms.len()) as u64;
        self.system.reset(stiffness);
        self.model_length();
        if self.turn_cost > 0.0 {
            self.model_turning();
        }
        self.model_constraints(stiffness * 0.05);
        self.system.solve();
        self.predict_growth();

        let moving = self.window.freedoms.len();
        let stride = (0..moving).map(|point| self.system.step(point).length()).fold(0.0, f64::max);
        let mut share = (LONGEST_STEP / stride).min(1.0);
        for bound in &self.bounds {
            let slack = bound.step(self.barrier).0;
            if share * slack < -0.95 * bound.slack {
                share = -0.95 * bound.slack / slack;
            }
        }
        self.bounds.iter_mut().for_each(|bound| bound.advance(share, self.barrier));
        if self.turn_cost > 0.0 {
            self.advance_senses(share);
        }
        for (point, at) in self.window.points[..moving].iter_mut().enumerate() {
            *at = *at + self.system.step(point) * share;
        }
        for (witness, elimination) in self.witnesses.iter_mut().zip(&self.eliminations) {
            witness.at = witness.at + elimination.step * share;
        }
        self.window.points[..moving].iter().all(|p| (p.x + p.y).is_finite()).then_some((share, stride))
    }

    fn model_length(&mut self) {
        let Window { points, legs, moving_legs, .. } = &self.window;
        for &leg in &legs[..*moving_legs] {
            let along = points[leg[1]] - points[leg[0]];
            let (length, along) = (along.length().max(1e-6), along.unit());
            // The model fails where a leg changes by its own length, so short legs are made stiff.
            let turning = 0.3 * self.turn_cost / (length * length);
            let shortness = 1.0 / (1.0 + (length / 0.15).powi(2));
            self.system.add(apart(leg, along), 1.0, shortness / length + turning);
            self.system.add(apart(leg, along.perp()), 0.0, 1.0 / length + turning);
        }
    }

    /// The slope and the curvature of a turn's rounded absolute value.
    fn turn_model(&self, index: usize) -> (f64, f64) {
        let angle = angle(&self.window.points, self.window.turns[index]);
        let size = angle.hypot((10.0 * self.barrier).max(1e-4));
        (angle / size, (1.0 - self.senses[index] * angle / size) / size)
    }

    fn model_turning(&mut self) {
        for index in 0..self.senses.len() {
            let (slope, curvature) = self.turn_model(index);
            let row = turn_row(&self.window.points, self.window.turns[index]);
            self.system.add(row, self.turn_cost * slope, self.turn_cost * curvature);
        }
    }

    fn advance_senses(&mut self, share: f64) {
        for index in 0..self.senses.len() {
            let (slope, curvature) = self.turn_model(index);
            let swing = self.system.value(turn_row(&self.window.points, self.window.turns[index]));
            let sense = &mut self.senses[index];
            let (least, most) = (-1.0 + 0.1 * (*sense + 1.0), 1.0 - 0.1 * (1.0 - *sense));
            *sense = (*sense + share * (slope + curvature * swing - *sense)).max(least).min(most);
        }
    }

    /// Adds the constraints to the system, with each witness's own motion eliminated.
    fn model_constraints(&mut self, witness_stiffness: f64) {
        let points = &self.window.points;
        let mut bounds = self.bounds.iter_mut();
        for (witness, own) in self.witnesses.iter().zip(&mut self.eliminations) {
            let mut springs = [[(xy(0.0, 0.0), 0.0); 2]; 3];
            let mut gradient = xy(0.0, 0.0);
            for (index, (tie, bound)) in witness.ties().iter().zip(&mut bounds).enumerate() {
                let (excess, contact) = touch(witness, tie, points);
                bound.linearise(excess, self.barrier);
                let Contact { ends, fraction, outward, rate, .. } = contact;
                let length = points[ends[0]].distance(points[ends[1]]);
                let bend = bound.force / tie.radius;
                let across = bound.stiffness * rate * rate + bend;
                let along = bend * roundness(length, fraction, self.barrier / bound.force);
                self.system.add(between(ends, fraction, outward), -bound.pull * rate, across);
                self.system.add(between(ends, fraction, outward.perp()), 0.0, along);
                springs[index] = [(outward, across), (outward.perp(), along)];
                gradient = gradient + outward * (bound.pull * rate);
                own.contacts[index] = contact;
            }
            if witness.freedom != Freedom::Fixed {
                own.eliminate(witness, &springs, gradient, witness_stiffness, &mut self.system);
            }
        }
        for (fence, bound) in self.fences.iter().zip(bounds) {
            let overstep = fence.overstep(points);
            bound.linearise(overstep.depth + FENCE_MARGIN, self.barrier);
            self.system.add(between(overstep.ends, overstep.fraction, overstep.outward), bound.pull, bound.stiffness);
        }
    }

    /// Finds the witnesses' steps, and the growth of each excess.
    fn predict_growth(&mut self) {
        let system = &self.system;
        let mut bounds = self.bounds.iter_mut();
        for (witness, own) in self.witnesses.iter().zip(&mut self.eliminations) {
            let contacts = &own.contacts[..witness.ties().len()];
            let mut moves = [xy(0.0, 0.0); 3];
            let mut unknowns = own.gradient.map(|slope| -slope);
            for (contact, motion) in contacts.iter().zip(&mut moves) {
                *motion = system.step(contact.ends[0]).lerp(system.step(contact.ends[1]), contact.fraction);
                unknowns[0] += contact.coupling[0].dot(*motion);
                unknowns[1] += contact.coupling[1].dot(*motion);
            }
            own.step = own.axes[0] * unknowns[0] + own.axes[1] * unknowns[1];
            for ((contact, motion), bound) in contacts.iter().zip(moves).zip(&mut bounds) {
                bound.growth = contact.rate * contact.outward.dot(own.step - motion);
            }
        }
        for (fence, bound) in self.fences.iter().zip(bounds) {
            let overstep = fence.overstep(&self.window.points);
            bound.growth = system.value(between(overstep.ends, overstep.fraction, overstep.outward));
        }
    }
}

impl Elimination {
    /// Takes from the system what the witness relieves by moving. Each tie holds it by two springs.
    fn eliminate(
        &mut self,
        witness: &Witness,
        springs: &[[(Coord, f64); 2]; 3],
        gradient: Coord,
        stiffness: f64,
        system: &mut System,
    ) {
        let load = |tie: &[(Coord, f64); 2], motion: Coord| {
            tie[0].0 * (tie[0].1 * tie[0].0.dot(motion)) + tie[1].0 * (tie[1].1 * tie[1].0.dot(motion))
        };
        let total = |motion: Coord| springs.iter().fold(motion * stiffness, |sum, tie| sum + load(tie, motion));
        let scaled = |axis: Coord| axis / total(axis).dot(axis).max(1e-300).sqrt();
        let [first, second] = witness.freedom.axes();
        let first = scaled(first);
        self.axes = [first, scaled(second - first * total(first).dot(second))];
        for axis in 0..if witness.freedom == Freedom::Free { 2 } else { 1 } {
            self.gradient[axis] = gradient.dot(self.axes[axis]);
            let mut row: Row<6> = [(usize::MAX, xy(0.0, 0.0)); 6];
            for (index, contact) in self.contacts[..witness.ties().len()].iter_mut().enumerate() {
                contact.coupling[axis] = load(&springs[index], self.axes[axis]);
                row[2 * index..][..2].copy_from_slice(&between(contact.ends, contact.fraction, contact.coupling[axis]));
            }
            system.add(row, self.gradient[axis], -1.0);
        }
    }
}

/// A tie's excess, which is smooth and near the radius equals the distance beyond it, and its contact.
fn touch(witness: &Witness, tie: &Tie, points: &[Coord]) -> (f64, Contact) {
    let [a, b] = tie.ends.map(|end| points[end]);
    let fraction = nearest_fraction(witness.at, a, b);
    let offset = witness.at - a.lerp(b, fraction);
    let (distance, radius) = (offset.length(), tie.radius + TIE_ALLOWANCE);
    let outward = if distance > 0.0 { offset / distance } else { xy(1.0, 0.0) };
    let contact = Contact { ends: tie.ends, fraction, outward, rate: distance / radius, ..Contact::default() };
    ((distance + radius) * (distance - radius) / (2.0 * radius), contact)
}

/// How much of the curvature of a leg's round end the model gives to a contact at `fraction` along its flat side.
/// Some stands in for the leg's swing, and more keeps a witness with this much `play` from running past the end.
fn roundness(length: f64, fraction: f64, play: f64) -> f64 {
    let to_end = length * fraction.min(1.0 - fraction);
    (play / (play + 2.0 * to_end * to_end)).max(0.2 / length).min(1.0)
}

/// The signed turn at the middle point.
fn angle(points: &[Coord], [a, b, c]: [usize; 3]) -> f64 {
    let (arriving, leaving) = (points[b] - points[a], points[c] - points[b]);
    arriving.cross(leaving).atan2(arriving.dot(leaving))
}

/// The gradient of `angle`.
fn turn_row(points: &[Coord], [a, b, c]: [usize; 3]) -> Row<3> {
    let swing = |leg: Coord| leg.perp() / leg.dot(leg).max(1e-12);
    let (arriving, leaving) = (swing(points[b] - points[a]), swing(points[c] - points[b]));
    [(a, arriving), (b, -arriving - leaving), (c, leaving)]
}
