//! A tour as passes and the links between them, with a ledger of what each cuts.

use super::ledger::{Ledger, Owner, Wanted};
use super::workshop::Workshop;
use crate::motion::{Path, Pose};

/// A lap is kept in pieces of about this length, between any two of which the tour may leave it and come back.
const PIECE: f64 = 5.0;

/// What may be done to a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It stays as it is.
    Fixed,
    /// It may be cut back or left out, as long as nothing is left uncut.
    Lane,
}

/// A path, and its name in the ledger.
#[derive(Clone)]
pub(super) struct Piece {
    pub path: Path,
    pub owner: Owner,
    pub cost: f64,
}

#[derive(Clone)]
pub(super) struct Visit {
    pub pass: Piece,
    pub role: Role,
    /// On to the next pass, or to the tour's end.
    pub link: Piece,
}

/// Its first pass is only the pose in which it begins.
#[derive(Clone)]
pub(super) struct Tour<'a> {
    pub shop: &'a Workshop<'a>,
    pub visits: Vec<Visit>,
    pub ledger: Ledger<'a>,
    /// Where it ends, unless that may be anywhere.
    to: Option<Pose>,
}

impl<'a> Tour<'a> {
    /// The tour of `passes` in their order. One that the robot cannot get to is left out.
    pub fn new(
        shop: &'a Workshop<'a>,
        wanted: &'a Wanted,
        (from, to): (Pose, Option<Pose>),
        passes: &[(&Path, Role)],
    ) -> Option<Self> {
        let mut tour = Self { shop, visits: Vec::new(), ledger: Ledger::new(wanted), to };
        let mut last = (Path::of(from, []), Role::Fixed);
        for &(pass, role) in passes {
            if let Some(link) = shop.link(last.0.last_pose(), pass.first_pose(), f64::INFINITY) {
                let (before, its_role) = std::mem::replace(&mut last, (pass.clone(), role));
                let visits = tour.visits_of(before, its_role, link);
                tour.visits.extend(visits);
            }
        }
        let exit = last.0.last_pose();
        let home = shop.link(exit, to.unwrap_or(exit), f64::INFINITY)?;
        let visits = tour.visits_of(last.0, last.1, home);
        tour.visits.extend(visits);
        Some(tour)
    }

    /// The poses that the link of visit `index` must join. At an open end there is no second.
    pub fn ends_of_link(&self, index: usize) -> (Pose, Option<Pose>) {
        let next = self.visits.get(index + 1).map(|next| next.pass.path.first_pose());
        (self.visits[index].pass.path.last_pose(), next.or(self.to))
    }

    /// Puts `pass` into the link of visit `index`, between the links `to_it` and `from_it`.
    pub fn insert(&mut self, index: usize, [to_it, pass, from_it]: [Path; 3], role: Role) {
        self.set_link(index, to_it);
        let visits = self.visits_of(pass, role, from_it);
        self.visits.splice(index + 1..index + 1, visits);
    }

    /// Takes out visit `index`, and gives the one before it `link`.
    pub fn remove(&mut self, index: usize, link: Path) {
        let visit = self.visits.remove(index);
        [visit.pass.owner, visit.link.owner].into_iter().for_each(|owner| self.ledger.strike(owner));
        self.set_link(index - 1, link);
    }

    pub fn set_link(&mut self, index: usize, link: Path) {
        self.ledger.strike(self.visits[index].link.owner);
        self.visits[index].link = self.piece(link);
    }

    pub fn set_pass(&mut self, index: usize, pass: Path) {
        self.ledger.strike(self.visits[index].pass.owner);
        self.visits[index].pass = self.piece(pass);
    }

    pub fn cost(&self) -> f64 {
        self.visits.iter().map(|visit| visit.pass.cost + visit.link.cost).sum()
    }

    pub fn path(&self) -> Path {
        let mut path = Path::default();
        self.visits.iter().flat_map(|visit| [&visit.pass, &visit.link]).for_each(|piece| path.join(&piece.path));
        path
    }

    fn piece(&mut self, path: Path) -> Piece {
        Piece { owner: self.ledger.enter(&self.shop.sweeps(&path)), cost: self.shop.cost(&path), path }
    }

    /// `pass` in pieces, and `link` after the last.
    fn visits_of(&mut self, pass: Path, role: Role, link: Path) -> Vec<Visit> {
        let (mut visits, mut first, mut length) = (Vec::new(), 0, 0.0);
        for (index, drive) in pass.drives().enumerate().take(pass.len().saturating_sub(2)) {
            length += drive.length();
            // The tour may only leave where the robot has the room to come back.
            if length > PIECE && self.shop.clearway().holds(pass[index + 1].pose()) {
                let mut piece = Path(pass[first..=index + 1].to_vec());
                piece.last_mut().into_iter().for_each(|last| last.bend = 0.0);
                let stay = Path::of(piece.last_pose(), []);
                visits.push(Visit { pass: self.piece(piece), role, link: self.piece(stay) });
                (first, length) = (index + 1, 0.0);
            }
        }
        visits.push(Visit { pass: self.piece(Path(pass[first..].to_vec())), role, link: self.piece(link) });
        visits
    }
}
