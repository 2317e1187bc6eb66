//! Leaves out the passes that the rest of the tour makes needless, and ends the others as early as coverage allows.

use super::tour::{Piece, Role, Tour};
use crate::model::budget::Budget;
use crate::motion::{Path, Segment};

/// The steps in which the ends of two passes are moved, in cut widths.
const STEPS: [f64; 4] = [1.0, 0.4, 0.15, 0.05];
/// How a step moves the end of the pass before a link, and the beginning of the one after it. Positive is shorter.
const MOVES: [(f64, f64); 5] = [(1.0, 1.0), (1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)];
/// The most that an end moves in one round, in radii or cut widths.
const LONGEST_MOVE: f64 = 2.5;
/// A longer pass, in circles, is not tried for leaving out: something needs it.
const LONGEST_NEEDLESS: f64 = 1.5;
/// A smaller gain is not worth a change.
const LEAST_GAIN: f64 = 0.01;

impl Tour<'_> {
    /// One round over the whole tour.
    pub fn tighten(&mut self, budget: &Budget) {
        for index in (1..self.visits.len()).rev() {
            if !budget.is_spent() {
                self.leave_out(index);
            }
        }
        for index in (0..self.visits.len()).take_while(|_| !budget.is_spent()) {
            self.move_ends(index);
        }
    }

    fn leave_out(&mut self, index: usize) {
        let (shop, before, visit) = (self.shop, &self.visits[index - 1], &self.visits[index]);
        if visit.role == Role::Fixed || visit.pass.cost > LONGEST_NEEDLESS * shop.steering().circle_cost() {
            return;
        }
        let (pieces, from) = ([&before.link, &visit.pass, &visit.link], before.pass.path.last_pose());
        let limit = pieces.iter().map(|piece| piece.cost).sum::<f64>() - LEAST_GAIN;
        let Some(curve) =
            shop.clearway().steer_if(from, self.ends_of_link(index).1.unwrap_or(from), |curve| curve.cost < limit)
        else {
            return;
        };
        if self.ends_of_link(index).1.is_none() && !shop.curved.may_leave(from) {
            return;
        }
        let link = shop.bladed(curve.path());
        let duty = self.ledger.duty(
            &pieces.map(|piece| shop.sweeps(&piece.path)).concat(),
            &pieces.map(|piece| piece.owner),
            &[],
        );
        if duty.is_met_by(&shop.sweeps(&link)) {
            self.remove(index, link);
        }
    }

    /// Moves both ends of link `index` along the lines that it joins, by coordinate descent.
    fn move_ends(&mut self, index: usize) {
        let Some(next) = self.visits.get(index + 1) else { return };
        let (shop, visit) = (self.shop, &self.visits[index]);
        let longest = LONGEST_MOVE * shop.steering().radius.max(1.0);
        let (tail, head) =
            (End::new(&visit.pass, visit.role, false, longest), End::new(&next.pass, next.role, true, longest));
        if visit.link.cost == 0.0 || tail.play + head.play == 0.0 {
            return;
        }
        let sweeps = |link: &Path, (a, b): (f64, f64)| {
            [&tail.loose(a), link, &head.loose(b)].map(|path| shop.sweeps(path)).concat()
        };
        let duty = std::cell::LazyCell::new(|| {
            let kept = [shop.sweeps(&tail.moved(tail.play)), shop.sweeps(&head.moved(head.play))].concat();
            self.ledger.duty(
                &sweeps(&visit.link.path, (0.0, 0.0)),
                &[visit.pass.owner, visit.link.owner, next.pass.owner],
                &kept,
            )
        });
        let attempt = |(a, b): (f64, f64), limit: f64| {
            let (from, to) = (tail.pose(a)?, head.pose(b)?);
            let is_longer = [(&tail, a), (&head, b)].into_iter().filter(|(_, by)| *by < 0.0);
            let curve = shop.clearway().steer_if(from, to, |curve| curve.cost - a - b < limit - LEAST_GAIN)?;
            let link = shop.bladed(curve.path());
            let is_clear = is_longer.into_iter().all(|(end, by)| {
                shop.clearway().clears(end.loose(by).drives())
                    && shop.bladed(end.loose(by)).iter().all(|step| step.blade)
            });
            (is_clear && duty.is_met_by(&sweeps(&link, (a, b)))).then_some((curve.cost - a - b, link))
        };
        let (mut cost, mut best, mut at) = (visit.link.cost, None, (0.0, 0.0));
        for step in STEPS {
            let moved = |at: (f64, f64), (a, b): (f64, f64)| (at.0 + a * step, at.1 + b * step);
            while let Some((to, found)) =
                MOVES.into_iter().find_map(|by| Some((moved(at, by), attempt(moved(at, by), cost)?)))
            {
                (at, cost, best) = (to, found.0, Some(found.1));
            }
        }
        let Some(link) = best else { return };
        let (before, after) = (tail.moved(at.0), head.moved(at.1));
        drop(duty);
        self.set_pass(index, before);
        self.set_link(index, link);
        self.set_pass(index + 1, after);
    }
}

/// One end of a pass, which may move if the pass ends in a line.
struct End {
    pass: Path,
    is_head: bool,
    /// How far it may move, either way.
    play: f64,
}

impl End {
    fn new(pass: &Piece, role: Role, is_head: bool, longest: f64) -> Self {
        let mut drives = pass.path.iter().zip(pass.path.drives());
        let drive = if is_head { drives.next() } else { drives.last() };
        let line =
            drive.filter(|(step, drive)| role == Role::Lane && step.blade && step.bend == 0.0 && drive.advance() > 0.0);
        // A little of the line is always left, so that it keeps its direction.
        Self {
            pass: pass.path.clone(),
            is_head,
            play: line.map_or(0.0, |(_, line)| (line.length() - 0.01).clamp(0.0, longest)),
        }
    }

    fn at(&self, shorter: f64) -> crate::motion::Pose {
        if self.is_head {
            self.pass.first_pose().driven(shorter, 0.0)
        } else {
            self.pass.last_pose().driven(-shorter, 0.0)
        }
    }

    fn pose(&self, shorter: f64) -> Option<crate::motion::Pose> {
        (shorter.abs() <= self.play + 1e-12).then(|| self.at(shorter))
    }

    /// The whole pass with this end moved.
    fn moved(&self, shorter: f64) -> Path {
        let (mut pass, end) = (self.pass.clone(), if self.is_head { 0 } else { self.pass.len() - 1 });
        pass[end].at = self.at(shorter).at;
        pass
    }

    /// What the pass has beyond its shortest form, with this end moved.
    fn loose(&self, shorter: f64) -> Path {
        let (firm, end) = (self.at(self.play), self.at(shorter));
        let (from, to) = if self.is_head { (end, firm.at) } else { (firm, end.at) };
        Path::of(from, (shorter < self.play).then_some(Segment::Line { from, to }))
    }
}
