//! The body stays inside the field and its margins, and off the keep-outs and the station.
//!
//! A robot stands where it stands, so the manoeuvres at a path's ends have exceptions, and there are no others:
//!
//! - A recorded way may be followed with the blade off, whatever the map says. A least turn radius rounds its corners.
//! - Until it first has room to turn, the body may be in the margins.
//! - One straight leg with the blade off may cross the boundary, from a place that is outside or from a recorded way.
//! - One straight leg with the blade off leads out of the station, and one into it.

use std::cell::OnceCell;

use geo::{Coord, MultiPolygon};

use super::finding::{Finding, MOST_FAULTS};
use crate::geometry::{ROUNDING, Vector, distance_to, subdivided};
use crate::motion::{Path, Pose, Segment, Shape, Stand, Step};
use crate::problem::{Collider, Problem};

/// A leg is held against a recorded way, or against the boundary, in steps of this length.
const STRIDE: f64 = 0.05;
/// Headings that differ by fewer radians are the same, in a file written with six decimals too.
const SAME_HEADING: f64 = 1e-5;

#[derive(Clone, Copy)]
enum Escape {
    KeepOut,
    Station,
    Boundary,
    Margin,
}

pub(super) fn escapes(path: &Path, problem: &Problem, rounding: f64) -> Vec<Finding> {
    let Some(judge) = Judge::new(problem, rounding) else { return Vec::new() };
    // The robot turns from the heading that it has, whatever the first waypoint says.
    let standing = problem.ends.from.and_then(Stand::pose).map(|pose| Step::new(path.entry(), pose.yaw).idle());
    let added = usize::from(standing.is_some());
    let path: Path = standing.into_iter().chain(path.iter().copied()).collect();

    let finding = |(index, escape): (usize, Escape)| {
        let what =
            format!("{} on the move from waypoint {}", judge.words(escape, &path, index), index.saturating_sub(added));
        Finding { at: path[index].at, what }
    };
    judge.escapes(&path, true).take(MOST_FAULTS).map(finding).collect()
}

/// The same check for parts of a path of lines and arcs, as the planner makes them.
pub(crate) struct Clearance<'a>(Option<Judge<'a>>);

impl<'a> Clearance<'a> {
    pub fn of_own_paths(problem: &'a Problem) -> Self {
        Self(Judge::new(problem, ROUNDING))
    }

    /// Whether the body is where it may be all along `path`, and along its chords.
    ///
    /// Unless it `is_whole`, more will follow it, so that its end has none of the exceptions of a plan's end.
    pub fn holds(&self, path: &Path, is_whole: bool) -> bool {
        self.0.as_ref().is_none_or(|judge| {
            let chords = path.chords(judge.problem.robot.cutter.arc_step);
            [path, &chords].into_iter().all(|form| judge.escapes(form, is_whole).next().is_none())
        })
    }
}

struct Judge<'a> {
    problem: &'a Problem,
    rounding: f64,
    shape: Shape,
    inside: Collider,
    /// The body in the field without its margins.
    bare: OnceCell<Collider>,
}

impl<'a> Judge<'a> {
    /// None for a free mower.
    fn new(problem: &'a Problem, rounding: f64) -> Option<Self> {
        let shape = problem.robot.shape.as_ref()?.grown(-rounding);
        Some(Self {
            problem,
            rounding,
            inside: Collider::new(&problem.space, shape.clone()),
            bare: OnceCell::new(),
            shape,
        })
    }

    /// The steps of `path` at which something is wrong.
    fn escapes(&self, path: &Path, is_whole: bool) -> impl Iterator<Item = (usize, Escape)> {
        let manoeuvres = OnceCell::new();
        (0..path.len()).filter_map(move |index| {
            let mut suspects = path.segments_at(index).into_iter().filter(|&segment| !self.inside.holds_on(segment));
            let is_manoeuvre = || manoeuvres.get_or_init(|| self.manoeuvres(path, is_whole))[index];
            Some((index, suspects.find_map(|segment| self.escape(segment, path[index].blade, is_manoeuvre()))?))
        })
    }

    fn bare(&self) -> &Collider {
        self.bare.get_or_init(|| Collider::new(&self.problem.site.bare, self.shape.clone()))
    }

    /// What is wrong with a segment on which the body is not wholly where it may be.
    fn escape(&self, segment: Segment, blade: bool, is_manoeuvre: bool) -> Option<Escape> {
        if !blade && self.is_recorded(segment) {
            return None;
        }
        if self.touches(segment, &self.problem.site.keep_out) {
            return Some(Escape::KeepOut);
        }
        let is_idle_manoeuvre = is_manoeuvre && !blade;
        let station = self.problem.ends.station.as_ref();
        if station.is_some_and(|it| self.touches(segment, &it.shape))
            && !(is_idle_manoeuvre && self.is_docking(segment))
        {
            return Some(Escape::Station);
        }
        match (self.bare().holds_on(segment), is_manoeuvre) {
            (true, true) => None,
            (true, false) => Some(Escape::Margin),
            (false, _) if is_idle_manoeuvre && self.is_approach(segment) => None,
            (false, _) => Some(Escape::Boundary),
        }
    }

    fn words(&self, escape: Escape, path: &Path, index: usize) -> String {
        match escape {
            Escape::KeepOut => {
                let along = subdivided(&[path[index].at, path.get(index + 1).unwrap_or(&path[index]).at], 1.0);
                let nearest = along.into_iter().filter_map(|at| self.problem.site.nearest_obstacle(at));
                let name = nearest.min_by(|a, b| a.1.total_cmp(&b.1)).map_or("a keep-out", |(name, _)| name);
                format!("the body leaves the field and touches {name}")
            }
            Escape::Station => "the body turns in the dock's station or drives over it".into(),
            Escape::Boundary => "the body leaves the field".into(),
            Escape::Margin => "the body leaves the field's margins".into(),
        }
    }

    fn touches(&self, segment: Segment, obstacle: &MultiPolygon) -> bool {
        let around = || self.problem.surroundings(segment.start().at, segment.length(), obstacle);
        !obstacle.0.is_empty() && !Collider::new(&around(), self.shape.clone()).holds_on(segment)
    }

    /// For each step, whether it lies between one of the path's given ends, or a recorded way, and room to turn.
    fn manoeuvres(&self, path: &Path, is_whole: bool) -> Vec<bool> {
        let (ends, last) = (&self.problem.ends, path.len() - 1);
        let turning = Collider::new(&self.problem.space, Shape::Disc(self.shape.circumradius()));
        let is_tight = |index: usize| !turning.holds_pose(path[index].pose());
        let mut marks = vec![false; path.len()];
        let is_anchor = |&index: &usize| {
            (index == 0 && ends.from.is_some())
                || (index == last && is_whole && ends.to.is_some())
                || self.is_on_a_way(path[index].at)
        };
        for anchor in (0..=last).filter(is_anchor) {
            let is_near = |index: usize| path[index].at.distance(path[anchor].at) <= ends.longest_manoeuvre();
            let goes_on = |&index: &usize| is_near(index) && (is_tight(index) || index == anchor);
            let first = (0..=anchor).rev().take_while(goes_on).last().unwrap_or(anchor);
            let end = (anchor..=last).take_while(goes_on).last().unwrap_or(anchor);
            marks[first.saturating_sub(1)..=end].fill(true);
        }
        marks
    }

    fn is_on_a_way(&self, at: Coord) -> bool {
        let slack = self.problem.robot.way_slack() + 10.0 * self.rounding;
        self.problem.ends.recorded().any(|way| way.nearest_leg(at).1 <= slack)
    }

    fn is_recorded(&self, segment: Segment) -> bool {
        let count = (segment.length() / STRIDE).ceil().max(1.0);
        let mut along = (0..=count as u32).map(|stride| segment.pose_at(f64::from(stride) / count).at);
        along.all(|at| self.is_on_a_way(at)) && !self.cuts_a_corner_into_a_keep_out(segment)
    }

    /// Whether rounding a recorded way takes the body into a keep-out that the way itself keeps clear of.
    fn cuts_a_corner_into_a_keep_out(&self, segment: Segment) -> bool {
        let (keep_out, robot) = (&self.problem.site.keep_out, &self.problem.robot);
        let reach = segment.length() + robot.way_slack();
        let mut legs = self.problem.ends.recorded().flat_map(|way| way.points.windows(2));
        let touches_too = |leg: &[Coord]| {
            let from = Pose { at: leg[0], yaw: (leg[1] - leg[0]).angle() };
            distance_to(segment.start().at, leg[0], leg[1]) <= reach
                && self.touches(Segment::Line { from, to: leg[1] }, keep_out)
        };
        robot.way_slack() > 0.0 && self.touches(segment, keep_out) && !legs.any(touches_too)
    }

    /// The given end of the path that lies at `at`.
    fn end_at(&self, at: Coord) -> Option<Stand> {
        let ends = &self.problem.ends;
        ends.from.into_iter().chain(ends.to).find(|end| end.at.distance(at) <= self.rounding)
    }

    /// Whether `segment` runs straight between the station and one of the path's ends, or only stands there.
    fn is_docking(&self, segment: Segment) -> bool {
        let Some(station) = &self.problem.ends.station else { return false };
        let Some(end) = self.end_at(segment.start().at).or(self.end_at(segment.end().at)) else { return false };
        let is_straight = segment.turn().abs() < SAME_HEADING;
        let is_on_axis = end.yaw.is_none_or(|yaw| (segment.start().yaw - yaw).sin().abs() < SAME_HEADING);
        let is_in_the_dock = end.at.distance(station.dock.at) <= self.rounding;
        // A robot that may not reverse cannot always come in along the axis, nor leave a place that it was put in.
        let may_slant = !station.is_given && !self.problem.robot.allow_reverse;
        station.must_be_turned_in
            || (!is_in_the_dock && !station.is_given)
            || (is_straight && (is_on_axis || may_slant))
    }

    /// Whether `segment` is the one leg between the field and a place outside it, or a pivot at that place.
    fn is_approach(&self, segment: Segment) -> bool {
        let is_outside =
            |at: Coord| self.is_on_a_way(at) || self.end_at(at).is_some_and(|end| !self.bare().holds_stand(end));
        let (from, to) = (segment.start(), segment.end().at);
        let leads_in =
            |outside: Coord, gate: Coord| is_outside(outside) && self.leads_in(Pose { at: outside, ..from }, gate);
        match segment {
            Segment::Pivot { .. } => is_outside(from.at),
            Segment::Arc { .. } => false,
            Segment::Line { .. } => leads_in(from.at, to) || leads_in(to, from.at),
        }
    }

    /// Whether the leg from `outside` to `gate` is soon wholly in the field or on a way, and enters once and for all.
    fn leads_in(&self, outside: Pose, gate: Coord) -> bool {
        let share = (self.problem.ends.longest_approach + 10.0 * self.rounding) / outside.at.distance(gate);
        let inside = Pose { at: outside.at.lerp(gate, share.min(1.0)), ..outside };
        let samples = subdivided(&[outside.at, inside.at], STRIDE).into_iter();
        let enters_once = samples.map(|at| self.bare().holds_base(at)).is_sorted();
        let arrives = self.bare().holds_on(Segment::Line { from: inside, to: gate });
        gate == outside.at || (enters_once && arrives) || (share >= 1.0 && self.is_on_a_way(gate))
    }
}
