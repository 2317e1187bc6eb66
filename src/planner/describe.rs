//! Makes a plan of a verified path.

use geo::Area;

use super::found::Found;
use super::trip::Trip;
use super::uncut::uncut;
use crate::freespace::FreeSpace;
use crate::{MadeFor, Mower, Outline, Plan, Settings, Waypoint};

pub(super) fn describe(found: Found, space: &FreeSpace, trip: &Trip, mower: &Mower, settings: &Settings) -> Plan {
    let problem = &space.problem;
    let (frame, robot, ends) = (&problem.site.frame, &problem.robot, &problem.ends);
    let unit = frame.unit();
    let (radius, chords) = (robot.min_turn_radius, found.path.chords(robot.cutter.arc_step));
    let segments = if radius > 0.0 { frame.export_segments(&found.path, radius) } else { Vec::new() };
    let mut waypoints = frame.export(&chords);
    if !ends.is_open && ends.from.zip(ends.to).is_none_or(|(from, to)| from.at == to.at) {
        let (first, count) = (waypoints[0], waypoints.len());
        (waypoints[count - 1].x, waypoints[count - 1].y) = (first.x, first.y);
    }
    let (uncut, left_out) = uncut(&found, space);
    let warnings =
        [&problem.site.warnings, &ends.warnings, &space.warnings, &trip.warnings, &left_out, &found.warnings];
    let mut warnings: Vec<String> = warnings.into_iter().flatten().cloned().collect();
    let kept_inside = robot.shape.as_ref().filter(|_| settings.outline == Outline::Edge);
    if kept_inside.is_some_and(|shape| !shape.holds_disc(robot.cutter.offset, robot.true_radius)) {
        warnings.push("the cutter reaches beyond what is kept inside the field, so it overhangs the outlines".into());
    }
    let mow_area = problem.site.grass.unsigned_area() * unit * unit;
    let cut_area = mow_area - uncut.iter().map(|piece| piece.area).sum::<f64>();
    Plan {
        id: id(&waypoints),
        length: chords.length() * unit,
        turning: chords.turning(),
        duration: if radius > 0.0 && mower.has_own_follower() {
            mower.duration_of_segments(&segments)
        } else {
            chords.time(mower, frame)
        },
        lower_bound: problem.lower_bound() * unit,
        grid_lower_bound: found.grid_lower_bound.map(|bound| bound * unit),
        least_duration: trip.left.is_none().then(|| cut_area.max(0.0) / unit / mower.speed),
        cut_width: mower.cut_width,
        mow_area,
        uncut,
        warnings,
        waypoints,
        segments,
        layout: found.layout,
        made_for: Some(MadeFor { mower: mower.clone(), settings: Settings { time_limit: None, ..settings.clone() } }),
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
