//! What the planner minimises: the follower's time, or else length plus a price for turning.
//!
//! A cost is the distance that the mower would drive at top speed in the same time, in cut widths. It is a sum over
//! the vertices, each of which looks only a short way along the path, so a local change can be priced locally. It is
//! the mean over both directions of driving, so that reversing a stretch changes nothing inside it.

use geo::Coord;

use super::path::Path;
use crate::geometry::{NO_LENGTH, Vector, path_cost, turn_between};
use crate::{Bends, Body, Mower, Settings};

/// The search counts a turn as a bend partly from the first of these shares of the follower's angle on, and wholly
/// from the second. On grass a turn just under the angle is measured as just over it half the time.
const SAFE_SHARES: (f64, f64) = (0.75, 0.9);
/// This package's follower slows more and more for a turn, between these shares of the angle at which it all but stops.
const ROLLING_SHARES: (f64, f64) = (0.25, 1.0);
/// The price of a leg that is too short, in multiples of the shortest: about a bend's, for a follower that skips it.
const SHORT_LEG_PRICE: f64 = 12.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Objective {
    /// The cost of a radian of turning.
    pub turn_cost: f64,
    /// None if the cost is length + `turn_cost` x turning.
    pub bends: Option<BendCost>,
}

/// [`Bends`] as costs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BendCost {
    /// Turns up to this angle are free.
    pub gentle: f64,
    /// Turns from this angle on are whole bends.
    pub sharp: f64,
    /// What a cut width costs more where it is driven slowly.
    pub slowness: f64,
    pub shortest_leg: f64,
    cosines: (f64, f64),
    span: f64,
    distance: f64,
    delay: f64,
}

impl Objective {
    /// `unit` is the planner's unit of length in metres.
    pub fn new(mower: &Mower, settings: &Settings, unit: f64) -> Self {
        let turn_cost = settings.turn_cost_for(mower) / unit;
        if settings.turn_cost.is_some() || (mower.body == Body::Free && mower.has_own_follower()) {
            return Self::of_turning(turn_cost);
        }
        let shares = if mower.has_own_follower() { ROLLING_SHARES } else { SAFE_SHARES };
        let bends = BendCost::new(mower.bends(), mower.speed, unit, shares);
        Self { turn_cost: mower.speed / mower.turn_rate / unit, bends: Some(bends) }
    }

    /// Length + `turn_cost` x turning.
    pub const fn of_turning(turn_cost: f64) -> Self {
        Self { turn_cost, bends: None }
    }

    /// The follower's time as it is, in metres at top speed: with no margin at its angle and no price on short legs.
    pub(super) fn estimating(mower: &Mower) -> Self {
        let bends = BendCost::new(Bends { shortest_leg: 0.0, ..mower.bends() }, mower.speed, 1.0, (0.999, 1.0));
        Self { turn_cost: mower.speed / mower.turn_rate, bends: Some(bends) }
    }

    /// How far along the path a vertex's cost looks.
    pub fn horizon(&self) -> f64 {
        self.bends.map_or(0.0, |bends| bends.distance)
    }

    /// What a half turn onto the next lane costs beyond its length.
    pub fn lane_end(&self) -> f64 {
        let far = self.horizon() + 1.0;
        let corners = [(-far, 0.0), (0.0, 0.0), (0.0, 1.0), (-far, 1.0)].map(Coord::from);
        self.of_polyline(&corners) - 2.0 * far - 1.0
    }

    /// The cost of driving `polyline` forwards.
    pub fn of_polyline(&self, polyline: &[Coord]) -> f64 {
        if self.bends.is_none() {
            return path_cost(polyline, self.turn_cost);
        }
        if polyline.windows(2).any(|leg| leg[0].distance(leg[1]) < NO_LENGTH) {
            let mut points = polyline.to_vec();
            points.dedup_by(|next, kept| next.distance(*kept) < NO_LENGTH);
            return self.of_polyline(&points);
        }
        let at = |index: usize| {
            self.at_vertex(
                polyline[..index].iter().rev().copied(),
                polyline[index],
                polyline[index + 1..].iter().copied(),
            )
        };
        (0..polyline.len()).map(at).sum()
    }

    pub fn of(&self, path: &Path) -> f64 {
        if self.bends.is_none() {
            return path.length() + self.turn_cost * path.turning();
        }
        // Turns that the positions do not show, as in backing up, are charged as turning; hidden ones are refunded.
        let positions = path.positions();
        let unseen = path.turning() - (path_cost(&positions, 1.0) - path.length());
        self.of_polyline(&positions) + self.turn_cost * unseen
    }

    /// The share of the vertex `at`: its turn, and half of each of its legs. The others are listed away from it.
    pub fn at_vertex(
        &self,
        behind: impl Iterator<Item = Coord> + Clone,
        at: Coord,
        ahead: impl Iterator<Item = Coord> + Clone,
    ) -> f64 {
        let (before, after) = (behind.clone().next().unwrap_or(at), ahead.clone().next().unwrap_or(at));
        let lengths = [before.distance(at), after.distance(at)];
        let (length, turn) = ((lengths[0] + lengths[1]) / 2.0, turn_between(at - before, after - at));
        let Some(bends) = &self.bends else { return length + self.turn_cost * turn };
        let slow = bends.slow_part(before, at, ahead) + bends.slow_part(after, at, behind);
        // A turn is free only while the mower drives anyway.
        let free = bends.gentle.min(lengths[0].min(lengths[1]) * (1.0 + bends.slowness) / self.turn_cost);
        let short = lengths.iter().filter(|&&leg| leg > 0.0 && leg < bends.shortest_leg).count() as f64;
        length
            + self.turn_cost * (turn - free).max(0.0)
            + bends.delay * ((turn - bends.gentle) / (bends.sharp - bends.gentle)).clamp(0.0, 1.0)
            + (bends.slowness * slow + bends.short_leg_price() * short) / 2.0
    }
}

impl BendCost {
    fn new(bends: Bends, top_speed: f64, unit: f64, shares: (f64, f64)) -> Self {
        let (gentle, sharp) = (shares.0 * bends.angle, shares.1 * bends.angle);
        Self {
            gentle,
            sharp,
            slowness: (top_speed / bends.speed - 1.0).max(0.0),
            // Lanes a cut width apart must be able to join.
            shortest_leg: (bends.shortest_leg / unit).min(0.9),
            cosines: (gentle.cos(), sharp.cos()),
            span: bends.span / unit,
            distance: bends.distance / unit,
            delay: bends.delay * top_speed / unit,
        }
    }

    pub fn short_leg_price(&self) -> f64 {
        SHORT_LEG_PRICE * self.shortest_leg
    }

    /// How much of the leg `from`-`to` is driven slowly, because of a bend at its end or at a vertex `onward` of it.
    pub fn slow_part(&self, from: Coord, to: Coord, onward: impl Iterator<Item = Coord>) -> f64 {
        let length = from.distance(to);
        if length == 0.0 || self.distance == 0.0 {
            return 0.0;
        }
        let own = (to - from) / length;
        let (mut at, mut arriving, mut gone, mut slow) = (to, own, 0.0, 0.0_f64);
        for next in onward {
            let step = next.distance(at);
            if step == 0.0 {
                continue;
            }
            let leaving = (next - at) / step;
            let cosine = leaving.dot(if gone <= self.span { own } else { arriving });
            let share = ((self.cosines.0 - cosine) / (self.cosines.0 - self.cosines.1)).clamp(0.0, 1.0);
            slow = slow.max(share * (self.distance - gone).min(length));
            (at, arriving, gone) = (next, leaving, gone + step);
            if share == 1.0 || gone >= self.distance {
                break;
            }
        }
        slow
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Follower;
    use crate::geometry::{heading, xy};

    fn mower(follower: Follower) -> Mower {
        Mower::new(0.18, Body::Disc(0.2)).with_follower(follower)
    }

    /// Legs of these lengths, each after a turn of these degrees.
    fn path(legs: &[(f64, f64)]) -> Vec<Coord> {
        let (mut points, mut yaw) = (vec![xy(0.0, 0.0)], 0.0);
        for &(turn, length) in legs {
            yaw += f64::to_radians(turn);
            points.push(points[points.len() - 1] + heading(yaw) * length);
        }
        points
    }

    fn seconds_lost(follower: Follower, legs: &[(f64, f64)]) -> f64 {
        let (mower, length) = (mower(follower), legs.iter().map(|leg| leg.1).sum::<f64>());
        (Objective::estimating(&mower).of_polyline(&path(legs)) - length) / mower.speed
    }

    #[test]
    fn a_kink_a_corner_and_a_lanes_end_cost_what_they_cost_the_real_followers() {
        for (follower, spacing, losses) in
            [(Follower::OpenMower, 0.14, [3.3, 4.6, 7.1]), (Follower::Sunray, 0.18, [4.8, 7.1, 10.4])]
        {
            let shapes: [&[_]; 3] =
                [&[(0.0, 5.0), (25.0, 5.0)], &[(0.0, 5.0), (90.0, 5.0)], &[(0.0, 5.0), (90.0, spacing), (90.0, 5.0)]];
            for (shape, loss) in shapes.into_iter().zip(losses) {
                assert!((seconds_lost(follower, shape) / loss - 1.0).abs() < 0.07, "{follower:?} on {shape:?}");
            }
        }
    }

    #[test]
    fn gentle_turns_add_up_only_for_a_follower_that_looks_ahead() {
        let curve = [(0.0, 5.0), (12.0, 0.2), (12.0, 0.2), (12.0, 5.0)];
        assert!(seconds_lost(Follower::Sunray, &curve).abs() < 1e-9);
        assert!(seconds_lost(Follower::OpenMower, &curve) > 2.0);
    }

    #[test]
    fn the_search_gains_nothing_just_under_the_followers_angle() {
        let objective = Objective::new(&mower(Follower::Sunray), &Settings::default(), 0.18);
        let [gentle, under, over] =
            [14.0, 18.5, 21.0].map(|turn| objective.of_polyline(&path(&[(0.0, 9.0), (turn, 9.0)])));
        assert!((gentle - 18.0).abs() < 1e-9 && under > 25.0 && over - under < 0.2);
    }

    #[test]
    fn a_path_costs_the_same_both_ways_and_a_given_turn_cost_wins() {
        let mut points = path(&[(0.0, 3.0), (10.0, 1.0), (14.0, 0.1), (-80.0, 2.0), (17.0, 9.0)]);
        let (mower, mut settings) = (mower(Follower::OpenMower), Settings::default());
        let objective = Objective::new(&mower, &settings, 0.14);
        let forwards = objective.of_polyline(&points);
        points.reverse();
        assert!((objective.of_polyline(&points) - forwards).abs() < 1e-9);
        settings.turn_cost = Some(0.0);
        assert!((Objective::new(&mower, &settings, 0.14).of_polyline(&points) - 15.1).abs() < 1e-9);
    }
}
