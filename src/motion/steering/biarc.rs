//! The biarc with tangents of equal length: the gentle way between two poses of a smooth curve.

use super::costs::Steering;
use super::curve::{Curve, NO_PART};
use crate::geometry::{Vector, heading, wrap};
use crate::motion::pose::{Pose, chord_share};

impl Steering {
    /// Two arcs, or a line, forwards from `from` to `to`, unless `to` is not ahead or an arc is tighter than `radius`.
    pub(super) fn biarc(&self, from: Pose, to: Pose, radius: f64) -> Option<Curve> {
        let (apart, leaving, arriving) = (to.at - from.at, heading(from.yaw), heading(to.yaw));
        let (ahead, squared) = (apart.dot(leaving + arriving), apart.dot(apart));
        if ahead < NO_PART {
            return None;
        }
        let turn = wrap(to.yaw - from.yaw);
        if turn.abs() < NO_PART && leaving.cross(apart).abs() < NO_PART {
            return Some(Curve::new(self, from, [(apart.length(), 0.0), (0.0, 0.0), (0.0, 0.0)]));
        }
        let tangent = squared / (ahead + (ahead * ahead + 2.0 * (1.0 - leaving.dot(arriving)) * squared).sqrt());
        let to_joint = (apart + (leaving - arriving) * tangent) / 2.0;
        let first = 2.0 * leaving.cross(to_joint).atan2(leaving.dot(to_joint));
        let arcs = [(to_joint, first), (apart - to_joint, wrap(turn - first))];
        let [a, b] = arcs.map(|(chord, turn)| (chord.length() / chord_share(turn), turn));
        let is_gentle = |(length, turn): (f64, f64)| turn.abs() * radius <= length;
        (is_gentle(a) && is_gentle(b) && first.abs() < 3.0).then(|| Curve::new(self, from, [a, b, (0.0, 0.0)]))
    }
}
