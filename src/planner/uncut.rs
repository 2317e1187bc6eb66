//! What a plan leaves standing, and why.

use geo::{Area, BooleanOps, Buffer, LineString, MultiLineString, MultiPolygon, Polygon};

use super::found::Found;
use crate::freespace::FreeSpace;
use crate::geometry::{Sweep, Vector, edge_index, offset, parts_near};
use crate::motion::{Cutter, Path};
use crate::problem::{Plot, Problem};
use crate::{Point, Uncut, UncutReason};

/// A smaller piece, in square cut widths, is an artefact of drawing arcs as chords.
const SMALLEST_PIECE: f64 = 1e-3;
/// An area is left out if more than this share of it stays.
const NEARLY_ALL: f64 = 0.98;

/// The pieces of each plot that stay uncut, and the warnings that they call for.
pub(super) fn uncut(found: &Found, space: &FreeSpace) -> (Vec<Uncut>, Vec<String>) {
    let (problem, mut pieces, mut warnings) = (&space.problem, Vec::new(), Vec::new());
    if problem.robot.shape.is_none() {
        return (pieces, warnings);
    }
    let (left, causes, plots) = (standing(&found.path, problem), causes(found, space), &problem.site.plots);
    for (index, plot) in plots.iter().enumerate() {
        let mut own =
            if plots.len() == 1 { left.clone() } else { parts_near(&left, &plot.shape).intersection(&plot.shape) };
        for earlier in plots[..index].iter().map(|earlier| parts_near(&earlier.shape, &plot.shape)) {
            if !earlier.0.is_empty() {
                own = own.difference(&earlier);
            }
        }
        let first = pieces.len();
        let mut add = |region: &MultiPolygon, reason: UncutReason| {
            let parts = region.iter().filter(|part| part.unsigned_area() >= SMALLEST_PIECE);
            pieces.extend(parts.map(|part| piece(part, plot, reason, problem)));
        };
        for (reason, region) in &causes {
            let region = parts_near(region, &own);
            if !region.0.is_empty() {
                add(&own.intersection(&region), *reason);
                own = own.difference(&region);
            }
        }
        add(&own, UncutReason::TooTight);
        warnings.extend(left_out(plot, &pieces[first..], problem));
    }
    let hurried = area_for(&pieces, UncutReason::TimeLimit);
    if hurried > 0.0 {
        warnings.push(format!("up to {hurried:.2} m² stays uncut because {}; allow more time", UncutReason::TimeLimit));
    }
    (pieces, warnings)
}

/// The grass that the whole cutter misses on `path` and before it.
fn standing(path: &Path, problem: &Problem) -> MultiPolygon {
    // The lawn is verified as cut. Only the sweeps that reach beyond it need to be drawn.
    let (rim, radius) = (problem.rim(), problem.robot.true_radius);
    let edge = edge_index(rim);
    let sweeps = [problem.done.clone(), path.sweeps(&Cutter { radius, ..problem.robot.cutter })].concat();
    let reaches =
        |sweep: &&Sweep| edge.within(sweep.from, sweep.to, radius).next().is_some() || edge.encloses(sweep.from);
    let mut lines: Vec<LineString> = Vec::new();
    for sweep in sweeps.iter().filter(reaches) {
        match lines.last_mut().filter(|line| line.0.last() == Some(&sweep.from)) {
            Some(line) => line.0.push(sweep.to),
            None => lines.push(vec![sweep.from, sweep.to].into()),
        }
    }
    rim.difference(&MultiLineString(lines).buffer(radius))
}

/// Regions in which standing grass has a reason other than the body. An earlier one wins.
fn causes(found: &Found, space: &FreeSpace) -> Vec<(UncutReason, MultiPolygon)> {
    let Problem { site, robot, configuration, ends, .. } = &space.problem;
    let about_a_room = robot.circumradius() + robot.true_radius;
    let mut causes = vec![(UncutReason::NotConnected, offset(&space.rooms.unreached, about_a_room))];
    if let Some(station) = &ends.station {
        causes.push((UncutReason::Station, offset(&station.shape, robot.circumradius())));
    }

    // What the cutter passes over if the body runs along the edge of `region`, and keeps `gap` from it.
    let half_width = robot.shape.as_ref().map_or(0.0, |shape| shape.reach(robot.edge_side));
    let outwards = robot.true_radius + robot.cutter.offset.dot(robot.edge_side);
    let within_reach = |region: &MultiPolygon, gap: f64| offset(&offset(region, -half_width - gap), outwards);
    let possible = || within_reach(&site.space, configuration.clearance + configuration.band);
    if site.has_margins {
        let gap = configuration.clearance + configuration.band;
        causes.push((UncutReason::Margin, within_reach(&site.bare, gap).difference(&possible())));
    }
    if site.plots.iter().any(|plot| plot.laps.leaves_out_anything()) {
        let dropped = offset(&space.problem.reachable.difference(&space.problem.lawn), about_a_room);
        causes.push((UncutReason::NotAsked, dropped.intersection(&possible())));
    }
    if found.was_hurried {
        causes.push((UncutReason::TimeLimit, possible()));
    }
    if robot.min_turn_radius > 0.0 {
        causes.push((UncutReason::TurnRadius, possible()));
    }
    causes
}

fn piece(part: &Polygon, plot: &Plot, reason: UncutReason, problem: &Problem) -> Uncut {
    let frame = &problem.site.frame;
    let ring = |ring: &LineString| ring.0.iter().skip(1).map(|&corner| Point::at(frame.world(corner))).collect();
    Uncut {
        name: plot.name.clone(),
        reason,
        area: part.unsigned_area() * frame.unit().powi(2),
        outline: ring(part.exterior()),
        holes: part.interiors().iter().map(ring).collect(),
    }
}

fn area_for(pieces: &[Uncut], reason: UncutReason) -> f64 {
    pieces.iter().filter(|piece| piece.reason == reason).map(|piece| piece.area).sum()
}

/// A warning if `pieces` are nearly all of `plot`, or some of them are cut off.
fn left_out(plot: &Plot, pieces: &[Uncut], problem: &Problem) -> Option<String> {
    let (name, whole) = (&plot.name, plot.shape.unsigned_area() * problem.site.frame.unit().powi(2));
    let cut_off = area_for(pieces, UncutReason::NotConnected);
    let largest = pieces.iter().max_by(|a, b| a.area.total_cmp(&b.area))?;
    let reason = if cut_off > 0.0 { UncutReason::NotConnected } else { largest.reason };
    if pieces.iter().map(|piece| piece.area).sum::<f64>() > NEARLY_ALL * whole {
        return Some(format!("{name} ({whole:.1} m²) is left out: {reason}"));
    }
    (cut_off > 0.0).then(|| format!("{cut_off:.2} m² of {name} is left out: {reason}"))
}
