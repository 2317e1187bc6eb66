//! Steering between two poses for a robot with a least turn radius, with no regard to walls.

mod biarc;
mod costs;
mod curve;
mod trace;
mod words;

pub(crate) use costs::Steering;
pub(crate) use curve::Curve;
pub(crate) use trace::Guide;

use super::pose::Pose;

impl Steering {
    /// The curves from `from` to `to`, the cheapest first. There is always one.
    pub fn curves(&self, from: Pose, to: Pose) -> Vec<Curve> {
        let mut curves = Vec::with_capacity(8);
        words::each(self, from, to, |curve| curves.push(curve));
        curves.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        curves
    }

    /// The cost of the cheapest of [`Self::curves`].
    pub fn least_cost(&self, from: Pose, to: Pose) -> f64 {
        let mut least = f64::INFINITY;
        words::each(self, from, to, |curve| least = least.min(curve.cost));
        least
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use rand::RngExt;

    use super::*;
    use crate::geometry::{Vector, wrap, xy};
    use crate::model::budget::Budget;
    use crate::motion::Segment;

    const DUBINS: Steering = Steering { radius: 1.5, may_reverse: false, turn_cost: 0.0 };
    const ORIGIN: Pose = Pose { at: xy(0.0, 0.0), yaw: 0.0 };

    fn assert_arrives(curve: &Curve, to: Pose, may_reverse: bool) {
        let end = curve.segments().last().map_or(curve.from, Segment::end);
        assert!(end.at.distance(to.at) < 1e-6 && wrap(end.yaw - to.yaw).abs() < 1e-6, "{curve:?} misses {to:?}");
        for segment in curve.segments() {
            assert!(segment.turn().abs() * DUBINS.radius <= segment.length() + 1e-9, "{curve:?} is too tight");
            assert!(may_reverse || segment.advance() > 0.0, "{curve:?} reverses");
        }
    }

    #[test]
    fn every_curve_arrives_within_the_radius() {
        let (mut rng, mut biarcs) = (Budget::untimed(1).rng(0), 0);
        for round in 0..4000 {
            // Half of the poses lie on a lattice, where circles touch and coincide.
            let step = if round % 2 == 0 { 1e-9 } else { 1.0 };
            let mut number = || (rng.random_range(-4.0..4.0_f64) / step).round() * step;
            let [from, to] = [(); 2].map(|()| Pose { at: xy(number(), number()) * 1.5, yaw: number() * PI / 2.0 });
            for may_reverse in [false, true] {
                let curves = Steering { may_reverse, ..DUBINS }.curves(from, to);
                assert!(curves.len() >= 2);
                curves.iter().for_each(|curve| assert_arrives(curve, to, may_reverse));
            }
            biarcs +=
                DUBINS.biarc(from, to, DUBINS.radius).inspect(|curve| assert_arrives(curve, to, false)).iter().count();
        }
        assert!(biarcs > 100, "only {biarcs} pairs have a biarc");
    }

    #[test]
    fn the_cheapest_curves_are_the_known_ones() {
        let back = |y: f64| Pose { at: xy(0.0, y), yaw: PI };
        assert_eq!(DUBINS.least_cost(ORIGIN, ORIGIN), 0.0);
        assert!((DUBINS.least_cost(ORIGIN, Pose { at: xy(7.0, 0.0), yaw: 0.0 }) - 7.0).abs() < 1e-12);
        assert!((DUBINS.least_cost(ORIGIN, back(3.0)) - 1.5 * PI).abs() < 1e-9);
        assert!((DUBINS.least_cost(ORIGIN, back(-5.0)) - 1.5 * PI - 2.0).abs() < 1e-9);
        // Turning round on the spot takes a bulb of 7π/3, or a three-point turn of π.
        assert!((DUBINS.least_cost(ORIGIN, back(0.0)) - 1.5 * 7.0 * PI / 3.0).abs() < 1e-9);
        let three_point = Steering { may_reverse: true, ..DUBINS }.curves(ORIGIN, back(0.0))[0];
        assert!((three_point.length() - 1.5 * PI).abs() < 1e-9);
    }
}
