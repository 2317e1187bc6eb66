//! The line or the arc that one point of the robot draws on the ground.

use geo::Coord;

use super::segment::Segment;
use crate::geometry::{Vector, circle_crossings, distance_between, distance_to, nearest_on};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trail {
    pub from: Coord,
    pub to: Coord,
    /// For an arc, which is less than half a circle: its centre, its radius, and 1 if it runs anticlockwise, else -1.
    round: Option<(Coord, f64, f64)>,
}

impl Trail {
    /// What `point` of the robot's frame draws on `drive`, which is a line or an arc.
    pub fn new(drive: Segment, point: Coord) -> Self {
        let (start, end) = (drive.start(), drive.end());
        let (from, to) =
            if point == Coord::zero() { (start.at, end.at) } else { (start.place(point), end.place(point)) };
        let round = drive.centre().map(|centre| start.place(centre));
        Self { from, to, round: round.map(|centre| (centre, centre.distance(from), drive.turn().signum())) }
    }

    /// No point of it is farther from its chord.
    pub fn bulge(&self) -> f64 {
        self.round.map_or(0.0, |(centre, radius, _)| radius - centre.distance(self.from.lerp(self.to, 0.5)))
    }

    pub fn distance(&self, p: Coord) -> f64 {
        match self.round {
            None => distance_to(p, self.from, self.to),
            Some((centre, radius, _)) if self.faces(p) => (p.distance(centre) - radius).abs(),
            Some(_) => p.distance(self.from).min(p.distance(self.to)),
        }
    }

    /// The distance to the segment `a`-`b`.
    pub fn distance_to_segment(&self, a: Coord, b: Coord) -> f64 {
        let Some((centre, radius, _)) = self.round else { return distance_between(self.from, self.to, a, b) };
        if circle_crossings(a, b, centre, radius).any(|hit| self.faces(hit)) {
            return 0.0;
        }
        // The nearest pair has an end of one of the two, or else lies on the radius that is square to the segment.
        let to_arc = [a, b, nearest_on(centre, a, b)].map(|p| self.distance(p));
        to_arc.into_iter().chain([self.from, self.to].map(|end| distance_to(end, a, b))).fold(f64::INFINITY, f64::min)
    }

    /// Whether `p` is in the arc's sector.
    fn faces(&self, p: Coord) -> bool {
        self.round.is_some_and(|(centre, _, way)| {
            let (from, to, p) = (self.from - centre, self.to - centre, p - centre);
            way * from.cross(p) >= 0.0 && way * p.cross(to) >= 0.0 && p.dot(from + to) > 0.0
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::xy;
    use crate::model::budget::Budget;
    use crate::motion::Pose;

    #[test]
    fn distances_agree_with_dense_samples() {
        let mut rng = Budget::untimed(3).rng(0);
        for _ in 0..500 {
            let mut number = || rng.random_range(-1.5..1.5);
            let from = Pose { at: xy(number(), number()), yaw: 2.0 * number() };
            let arc = Segment::Arc { from, length: 2.0 * number(), turn: number() };
            let [point, a, b] = [(); 3].map(|()| xy(number(), number()));
            let samples = (0..=2000).map(|step| arc.pose_at(f64::from(step) / 2000.0).place(point));
            let sampled = samples.map(|p| distance_to(p, a, b)).fold(f64::INFINITY, f64::min);
            let exact = Trail::new(arc, point).distance_to_segment(a, b);
            assert!((-1e-9..2e-3).contains(&(sampled - exact)), "{exact} for {sampled}");
        }
    }
}
