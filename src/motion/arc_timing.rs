//! How long a mower takes over lines and arcs.

use crate::{Mower, PlanSegment};

/// How far a jump in curvature may take the mower from its plan, in cut widths.
const JUMP_TOLERANCE: f64 = 0.005;

impl Mower {
    /// The seconds that this mower needs to drive `segments`.
    ///
    /// It keeps to its turn rate on each arc, stops at each change of gear, and slows down where the curvature jumps,
    /// since its turn rate cannot.
    pub(crate) fn duration_of_segments(&self, segments: &[PlanSegment]) -> f64 {
        let top = |segment: &PlanSegment| self.speed.min(self.turn_rate / segment.curvature.abs());
        // For each joint, the speed there and the distance on either side over which that is held.
        let joint = |pair: &[PlanSegment]| {
            let (jump, alpha) = ((pair[1].curvature - pair[0].curvature).abs(), self.turn_acceleration());
            let limit = (24.0 * JUMP_TOLERANCE * self.cut_width * alpha * alpha / jump.powi(3)).powf(0.25);
            let speed =
                if pair[0].length * pair[1].length < 0.0 { 0.0 } else { limit.min(top(&pair[0])).min(top(&pair[1])) };
            (speed, speed * speed * jump / (2.0 * alpha))
        };
        let joints: Vec<(f64, f64)> =
            [(0.0, 0.0)].into_iter().chain(segments.windows(2).map(joint)).chain([(0.0, 0.0)]).collect();
        let stretches = segments.iter().zip(joints.windows(2)).flat_map(|(segment, ends)| {
            let [first, last] = [ends[0], ends[1]].map(|(speed, reach)| (reach.min(segment.length.abs() / 2.0), speed));
            [first, ((segment.length.abs() - first.0 - last.0).max(0.0), top(segment)), last]
        });
        super::timing::driving_time(&stretches.collect::<Vec<_>>(), self.acceleration)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Body;

    fn seconds(stretches: &[(f64, f64)]) -> f64 {
        let segment = |&(length, curvature): &(f64, f64)| PlanSegment {
            x: 0.0,
            y: 0.0,
            yaw: 0.0,
            length,
            curvature,
            blade: true,
        };
        Mower::new(0.2, Body::Disc(0.2)).duration_of_segments(&stretches.iter().map(segment).collect::<Vec<_>>())
    }

    #[test]
    fn the_turn_rate_caps_an_arc_and_a_change_of_gear_is_a_stop() {
        // At 0.4 m/s and 0.5 m/s², starting and stopping lose 0.8 s together. At 1 rad/s, a radius of 0.2 allows 0.2 m/s.
        assert!((seconds(&[(2.0, 0.0), (2.0, 0.0)]) - 10.8).abs() < 1e-9);
        assert!((seconds(&[(2.0, 0.0), (-2.0, 0.0)]) - 11.6).abs() < 1e-9);
        assert!((seconds(&[(2.0, 5.0)]) - 10.4).abs() < 1e-9);
        assert!(seconds(&[(2.0, 2.0), (2.0, -2.0)]) > seconds(&[(2.0, 2.0), (2.0, 2.0)]) + 0.1);
    }
}
