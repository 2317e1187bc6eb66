//! Makes a plan of a verified course: its figures, and what it leaves standing.

use geo::{Area, BooleanOps, Buffer, LineString, MultiLineString, MultiPolygon};

use super::Found;
use super::trip::Trip;
use crate::freespace::{Plot, Workspace};
use crate::geometry::{Sweep, edge_index, offset};
use crate::model::field::Point;
use crate::model::mower::Mower;
use crate::model::plan::{Plan, Uncut, UncutReason, Waypoint};
use crate::motion::path::{Cutter, length, turning};
use crate::motion::timing::duration;

/// A smaller piece, in square cut widths, is an artefact of drawing arcs as chords.
const SMALLEST_PIECE: f64 = 1e-3;

pub(super) fn describe(found: &Found, space: &Workspace, trip: &Trip, mower: &Mower) -> Plan {
    let unit = space.site.frame.unit();
    let mut waypoints = space.site.frame.world_course(&found.course);
    if trip.stands.is_none_or(|(from, to)| from.at == to.at) {
        let (first, count) = (waypoints[0], waypoints.len());
        (waypoints[count - 1].x, waypoints[count - 1].y) = (first.x, first.y);
    }
    let uncut = uncut(found, space, trip);
    let mut warnings = [space.site.warnings.clone(), trip.warnings.clone(), left_out(&uncut, space)].concat();
    if space.shape.as_ref().is_some_and(|shape| !shape.holds_disc(space.cutter.offset, space.true_radius)) {
        warnings.push("the cutter reaches beyond what is kept inside the field, so it overhangs the outlines".into());
    }
    let length = length(&waypoints);
    Plan {
        id: id(&waypoints),
        length,
        turning: turning(&waypoints),
        duration: duration(&waypoints, mower),
        lower_bound: trip.lower_bound * unit,
        grid_lower_bound: found.grid_lower_bound.map(|bound| bound * unit),
        cut_width: mower.cut_width,
        mow_area: space.site.grass.unsigned_area() * unit * unit,
        uncut,
        warnings,
        driven_before: Vec::new(),
        waypoints,
        ..Plan::default()
    }
}

/// The 64-bit FNV-1a hash of the waypoints' bits. The standard library's hashers may change between releases.
fn id(waypoints: &[Waypoint]) -> String {
    let bytes = waypoints.iter().flat_map(|w| [w.x, w.y, w.yaw, f64::from(w.blade)]).flat_map(f64::to_le_bytes);
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3));
    format!("{hash:016x}")
}

fn uncut(found: &Found, space: &Workspace, trip: &Trip) -> Vec<Uncut> {
    let Some(shape) = &space.shape else { return Vec::new() };
    // The lawn is verified as cut. Only the sweeps that reach beyond it need to be drawn.
    let rim = space.site.grass.difference(&space.lawn);
    let edge = edge_index(&rim);
    let sweeps =
        [trip.done.clone(), Cutter { radius: space.true_radius, ..space.cutter }.sweeps(&found.course)].concat();
    let reaches =
        |sweep: &&Sweep| edge.within(sweep.from, sweep.to, sweep.radius).next().is_some() || edge.encloses(sweep.from);
    let mut lines: Vec<LineString> = Vec::new();
    for sweep in sweeps.iter().filter(reaches) {
        match lines.last_mut().filter(|line| line.0.last() == Some(&sweep.from)) {
            Some(line) => line.0.push(sweep.to),
            None => lines.push(vec![sweep.from, sweep.to].into()),
        }
    }
    let mut left = rim.difference(&MultiLineString(lines).buffer(space.true_radius));
    let beyond = offset(&space.rooms.unreached, shape.turning_radius() + space.true_radius);

    let frame = &space.site.frame;
    let ring = |ring: &LineString| ring.0.iter().skip(1).map(|&corner| Point::at(frame.world(corner))).collect();
    let mut pieces = Vec::new();
    for plot in &space.site.plots {
        let own: MultiPolygon = if space.site.plots.len() == 1 { left.clone() } else { left.intersection(&plot.shape) };
        left = left.difference(&plot.shape);
        for (reason, region) in
            [(UncutReason::NotConnected, own.intersection(&beyond)), (UncutReason::TooTight, own.difference(&beyond))]
        {
            pieces.extend(region.iter().filter(|part| part.unsigned_area() >= SMALLEST_PIECE).map(|part| Uncut {
                name: plot.name.clone(),
                reason,
                area: part.unsigned_area() * frame.unit().powi(2),
                outline: ring(part.exterior()),
                holes: part.interiors().iter().map(ring).collect(),
            }));
        }
    }
    pieces
}

/// A warning for each mow area that is left out, or cut off in part.
fn left_out(uncut: &[Uncut], space: &Workspace) -> Vec<String> {
    let warning = |plot: &Plot| {
        let area = |reason| {
            uncut.iter().filter(|piece| piece.name == plot.name && piece.reason == reason).map(|piece| piece.area).sum()
        };
        let (cut_off, tight): (f64, f64) = (area(UncutReason::NotConnected), area(UncutReason::TooTight));
        let (name, whole) = (&plot.name, plot.shape.unsigned_area() * space.site.frame.unit().powi(2));
        let reason = if cut_off > 0.0 { UncutReason::NotConnected } else { UncutReason::TooTight };
        if whole > 0.0 && cut_off + tight > 0.98 * whole {
            return Some(format!("{name} ({whole:.1} m²) is left out: {reason}"));
        }
        (cut_off > 0.0).then(|| format!("{cut_off:.2} m² of {name} is left out: {reason}"))
    };
    space.site.plots.iter().filter_map(warning).collect()
}
