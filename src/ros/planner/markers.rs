//! The field and its plan, drawn for RViz.

use lmp_planner::{AreaKind, Field};
use r2r::geometry_msgs::msg::{Point, Vector3};
use r2r::lmp_planner::msg::Plan;
use r2r::std_msgs::msg::ColorRGBA;
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

use crate::answer::{point, pose};

const AREAS: [(AreaKind, &str, [f32; 3]); 3] = [
    (AreaKind::Mow, "mow", [0.9, 0.9, 0.9]),
    (AreaKind::KeepOut, "keep_out", [0.9, 0.2, 0.2]),
    (AreaKind::Drive, "drive", [0.6, 0.6, 0.6]),
];
const DRIVES: [(bool, &str, [f32; 3]); 2] = [(true, "cutting", [0.3, 0.8, 0.3]), (false, "transit", [0.3, 0.6, 1.0])];
const UNCUT_COLOUR: [f32; 3] = [1.0, 0.6, 0.1];
const START_COLOUR: [f32; 3] = [1.0, 0.9, 0.2];
/// Metres.
const LINE_WIDTH: f64 = 0.03;
/// The most points in one marker, which is 10 MB. RViz cannot draw more at a useful rate.
const MOST_POINTS: usize = 400_000;
const WAY_COLOUR: [f32; 3] = [0.7, 0.5, 0.9];
const ARROW: Vector3 = Vector3 { x: 0.5, y: 0.1, z: 0.1 };

/// Replaces all that was drawn before. Each kind of line has a namespace, which RViz can hide.
pub fn draw(field: Option<&Field>, plan: &Plan) -> MarkerArray {
    let marker = |name: &str, [r, g, b]: [f32; 3]| Marker {
        header: plan.header.clone(),
        ns: name.into(),
        color: ColorRGBA { r, g, b, a: 1.0 },
        ..Marker::default()
    };
    let mut markers = vec![Marker { action: Marker::DELETEALL as i32, ..marker("", [0.0; 3]) }];
    let mut add_lines = |name, colour, points: Vec<Point>| {
        if points.len() > MOST_POINTS {
            tracing::warn!("the marker '{name}' is left out: it has over {MOST_POINTS} points");
        } else if !points.is_empty() {
            let scale = Vector3 { x: LINE_WIDTH, y: 0.0, z: 0.0 };
            markers.push(Marker { type_: Marker::LINE_LIST as i32, scale, points, ..marker(name, colour) });
        }
    };
    for (kind, name, colour) in AREAS {
        let areas = field.iter().flat_map(|field| &field.areas).filter(|area| area.kind == kind);
        let rings = areas.flat_map(|area| area.holes.iter().chain([&area.outline]));
        add_lines(name, colour, rings.flat_map(|ring| side_ends(ring)).map(|p| point(p.x, p.y)).collect());
    }
    let ways = field.iter().flat_map(|field| field.ways.iter().map(|way| &way.points).chain([&field.dock_way]));
    add_lines("ways", WAY_COLOUR, ways.flat_map(|way| way.windows(2)).flatten().map(|p| point(p.x, p.y)).collect());
    for (blade, name, colour) in DRIVES {
        let drives = plan.waypoints.windows(2).filter(|pair| pair[0].blade == blade);
        add_lines(name, colour, drives.flatten().map(|end| point(end.x, end.y)).collect());
    }
    let rings = plan.uncut.iter().flat_map(|part| part.holes.iter().chain([&part.outline]));
    add_lines("uncut", UNCUT_COLOUR, rings.flat_map(|ring| side_ends(&ring.points)).cloned().collect());
    if let Some(start) = plan.waypoints.first() {
        let pose = pose(start.x, start.y, start.yaw);
        markers.push(Marker { type_: Marker::ARROW as i32, pose, scale: ARROW, ..marker("start", START_COLOUR) });
    }
    MarkerArray { markers }
}

/// Both ends of each side of a ring.
fn side_ends<P>(ring: &[P]) -> impl Iterator<Item = &P> {
    ring.iter().zip(ring.iter().cycle().skip(1)).flat_map(|(from, to)| [from, to])
}
