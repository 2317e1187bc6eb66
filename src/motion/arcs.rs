//! Paths of lines and arcs: making them, cutting them, and the chords that stand for them in a plan's waypoints.

use std::f64::consts::PI;

use super::path::{Path, Step};
use super::pose::Pose;
use super::segment::Segment;
use crate::geometry::{Vector, wrap};

/// Lines whose headings differ by fewer radians are one line. Steering is true to a tenth of this.
const IN_LINE: f64 = 1e-6;
/// A cut this near to a step falls on the step, so that it leaves no drive of next to no length.
const AT_THE_STEP: f64 = 1e-7;

impl Path {
    /// `drives` in a row from `from`, with the blade on.
    pub fn of(from: Pose, drives: impl IntoIterator<Item = Segment>) -> Self {
        let mut path = Self(vec![Step::new(from.at, from.yaw)]);
        drives.into_iter().for_each(|drive| path.drive(drive, true));
        path
    }

    /// Goes on with `drive`, which begins where this ends.
    pub fn drive(&mut self, drive: Segment, blade: bool) {
        let (start, end) = (drive.start(), drive.end());
        self.pop();
        self.extend([(start, drive.turn()), (end, 0.0)].map(|(Pose { at, yaw }, bend)| Step { at, yaw, blade, bend }));
    }

    /// The lines and arcs, without the pivots.
    pub fn drives(&self) -> impl Iterator<Item = Segment> + '_ {
        self.windows(2).map(|leg| leg[0].drive_to(leg[1].at))
    }

    pub fn has_arcs(&self) -> bool {
        self.iter().any(|step| step.bend != 0.0)
    }

    /// The pose in which it begins. It must have a step.
    pub fn first_pose(&self) -> Pose {
        self[0].pose()
    }

    /// The pose in which it ends. It must have a step.
    pub fn last_pose(&self) -> Pose {
        self[self.len() - 1].pose()
    }

    /// The same ground from the other end, with the robot turned round.
    pub fn flipped(&self) -> Self {
        self.retraced().iter().map(|step| Step { yaw: step.yaw + PI, ..*step }).collect()
    }

    /// The stretch between two distances from the beginning. It must have a step.
    pub fn between(&self, from: f64, to: f64) -> Self {
        let (mut stretch, mut begins) = (Self::default(), 0.0);
        for (step, drive) in self.iter().zip(self.drives()) {
            let length = drive.length();
            let share = |distance: f64| match distance - begins {
                within if within < AT_THE_STEP => 0.0,
                within if within > length - AT_THE_STEP => 1.0,
                within => within / length,
            };
            let (first, last) = (share(from), share(to));
            if first < last {
                stretch.drive(drive.part(first, last), step.blade);
            } else if first < 1.0 {
                return if stretch.is_empty() { Self::of(drive.pose_at(first), []) } else { stretch };
            }
            begins += length;
        }
        if stretch.is_empty() { Self::of(self.last_pose(), []) } else { stretch }
    }

    /// Poses at most `spacing` apart, each with its distance from the beginning. Every step but the last is one.
    pub fn samples(&self, spacing: f64) -> Vec<(f64, Pose)> {
        let (mut samples, mut begins) = (Vec::new(), 0.0);
        for drive in self.drives() {
            let count = (drive.length() / spacing).ceil();
            let shares = (0..count as u32).map(|index| f64::from(index) / count);
            samples.extend(shares.map(|share| (begins + share * drive.length(), drive.pose_at(share))));
            begins += drive.length();
        }
        samples
    }

    /// The same motion without drives of no length, and with one line for each that goes straight on from another.
    pub fn merged(&self) -> Self {
        let mut merged = Self::default();
        for (index, step) in self.iter().enumerate() {
            let Some(next) = self.get(index + 1) else {
                merged.push(*step);
                break;
            };
            let goes_on = |last: &Step| {
                let (middle, end) = (last.pose().see(step.at), last.pose().see(next.at));
                [last.bend, step.bend] == [0.0; 2]
                    && last.blade == step.blade
                    && wrap(step.yaw - last.yaw).abs() < IN_LINE / 2.0
                    && end.y.abs() < IN_LINE
                    && middle.x * (end.x - middle.x) > 0.0
            };
            if (step.at.distance(next.at) > IN_LINE || step.bend.abs() > IN_LINE) && !merged.last().is_some_and(goes_on)
            {
                merged.push(*step);
            }
        }
        merged
    }

    /// The path of lines and pivots that stands for this one, with chords as [`Segment::chord_count`] gives them.
    pub fn chords(&self, arc_step: f64) -> Self {
        if !self.has_arcs() {
            return self.clone();
        }
        let mut chords = Self::default();
        for (step, drive) in self.iter().zip(self.drives()) {
            let count = f64::from(drive.chord_count(arc_step));
            chords.extend((0..count as u32).map(f64::from).map(|chord| Step {
                at: drive.pose_at(chord / count).at,
                yaw: step.yaw + step.bend * (chord + 0.5) / count,
                blade: step.blade,
                bend: 0.0,
            }));
        }
        chords.extend(self.last());
        chords
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;

    /// Two ahead, half a circle of radius 2 to the left, and one back.
    fn hook() -> Path {
        let mut path = Path::of(Pose { at: xy(0.0, 0.0), yaw: 0.0 }, []);
        for (length, turn) in [(2.0, 0.0), (2.0 * PI, PI), (-1.0, 0.0)] {
            Segment::drives(path.last_pose(), length, turn).for_each(|drive| path.drive(drive, true));
        }
        path
    }

    #[test]
    fn a_path_cut_anywhere_joins_up_again() {
        let (path, length) = (hook(), 3.0 + 2.0 * PI);
        assert!(path.exit().distance(xy(3.0, 4.0)) < 1e-12 && (path.length() - length).abs() < 1e-12);
        for cut in [0.0, 1.0, 2.0, 2.0 + PI, 6.0, length - 0.5, length] {
            let (head, tail) = (path.between(0.0, cut), path.between(cut, length));
            assert!((head.length() - cut).abs() < 1e-9 && (tail.length() + cut - length).abs() < 1e-9);
            assert!(head.exit().distance(tail.entry()) < 1e-9);
            assert!((head.turning() + tail.turning() - PI).abs() < 1e-9);
        }
    }

    #[test]
    fn flipping_and_retracing_keep_the_ground_and_add_no_pivot() {
        for other in [hook().flipped(), hook().retraced()] {
            assert!(other.between(0.0, 1.0 + PI).exit().distance(xy(4.0, 2.0)) < 1e-9);
            assert!((other.turning() - PI).abs() < 1e-9 && other.exit().length() < 1e-12);
        }
    }

    #[test]
    fn chords_run_along_their_headings_and_turn_by_a_step_at_most() {
        let chords = hook().chords(0.25);
        assert!(!chords.has_arcs() && (chords.turning() - PI).abs() < 1e-9);
        assert!(chords.windows(2).all(|leg| leg[0].pose().see(leg[1].at).y.abs() < 1e-9));
        assert!(chords.segments().all(|segment| segment.turn().abs() <= 0.25));
    }
}
