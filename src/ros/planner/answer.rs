//! A plan, or the reason for none, as messages.

use lmp_planner::legs::{Leg, Path};
use lmp_planner::{Plan, PlanSegment, Point, Uncut, UncutReason, Waypoint};
use r2r::geometry_msgs::msg as geometry;
use r2r::lmp_planner::msg;
use r2r::nav_msgs::msg as nav;
use r2r::std_msgs::msg::Header;

use crate::refusal::Refusal;

/// The most characters of an area's name that a plan repeats.
const LONGEST_NAME: usize = 255;

pub type Answer = r2r::lmp_planner::srv::PlanCoverage::Response;

pub fn refused(refusal: &Refusal, header: Header) -> Answer {
    let (error_code, error_msg) = (refusal.code as u16, ros_text(&refusal.message));
    let plan = msg::Plan { header: header.clone(), error_code, error_msg, ..Default::default() };
    Answer { plan, path: nav::Path { header, poses: Vec::new() } }
}

pub fn planned(plan: &Plan, path: &Path, header: Header) -> Answer {
    let plan = msg::Plan {
        header: header.clone(),
        error_code: msg::Plan::OK as u16,
        error_msg: String::new(),
        id: plan.id.clone(),
        waypoints: plan.waypoints.iter().map(waypoint).collect(),
        legs: path.legs.iter().map(leg).collect(),
        length: plan.length,
        turning: plan.turning,
        duration: plan.duration,
        lower_bound: plan.lower_bound,
        grid_lower_bound: plan.grid_lower_bound.into_iter().collect(),
        cut_width: plan.cut_width,
        mow_area: plan.mow_area,
        uncut: plan.uncut.iter().map(uncut).collect(),
        warnings: plan.warnings.iter().map(|warning| ros_text(warning)).collect(),
        driven_before: plan.driven_before.iter().map(waypoint).collect(),
        segments: plan.segments.iter().map(segment).collect(),
        least_duration: plan.least_duration.into_iter().collect(),
        layout: plan.layout.iter().map(|start| ros_text(start)).collect(),
        made_for: plan.made_for.as_ref().and_then(|made_for| serde_json::to_string(made_for).ok()).unwrap_or_default(),
    };
    let stamped = |at: &Waypoint| geometry::PoseStamped { header: header.clone(), pose: pose(at.x, at.y, at.yaw) };
    let poses = path.poses.iter().map(stamped).collect();
    Answer { plan, path: nav::Path { header, poses } }
}

/// Text from a map file may hold a NUL, which a ROS string cannot.
fn ros_text(text: &str) -> String {
    text.replace('\0', " ")
}

pub fn point(x: f64, y: f64) -> geometry::Point {
    geometry::Point { x, y, z: 0.0 }
}

pub fn pose(x: f64, y: f64, yaw: f64) -> geometry::Pose {
    let (z, w) = (yaw / 2.0).sin_cos();
    geometry::Pose { position: point(x, y), orientation: geometry::Quaternion { x: 0.0, y: 0.0, z, w } }
}

fn waypoint(&Waypoint { x, y, yaw, blade, .. }: &Waypoint) -> msg::Waypoint {
    msg::Waypoint { x, y, yaw, blade }
}

fn segment(&PlanSegment { x, y, yaw, length, curvature, blade, .. }: &PlanSegment) -> msg::Segment {
    msg::Segment { x, y, yaw, length, curvature, blade }
}

fn leg(leg: &Leg) -> msg::Leg {
    msg::Leg {
        first_waypoint: *leg.waypoints.start() as u32,
        last_waypoint: *leg.waypoints.end() as u32,
        first_pose: *leg.poses.start() as u32,
        last_pose: *leg.poses.end() as u32,
        cutting: leg.cutting,
        reverse: leg.reverse,
        length: leg.length,
    }
}

fn uncut(part: &Uncut) -> msg::Uncut {
    let ring = |points: &Vec<Point>| msg::Ring { points: points.iter().map(|p| point(p.x, p.y)).collect() };
    let reason = match part.reason {
        UncutReason::TooTight => msg::Uncut::TOO_TIGHT as u8,
        UncutReason::NotConnected => msg::Uncut::NOT_CONNECTED as u8,
        UncutReason::Margin => msg::Uncut::MARGIN as u8,
        UncutReason::TimeLimit => msg::Uncut::TIME_LIMIT as u8,
        UncutReason::TurnRadius => msg::Uncut::TURN_RADIUS as u8,
        UncutReason::Station => msg::Uncut::STATION as u8,
        UncutReason::NotAsked => msg::Uncut::NOT_ASKED as u8,
        _ => msg::Uncut::OTHER as u8,
    };
    // Every part repeats its area's name, which a map file may have made of any length.
    let name = ros_text(&format!("{:.LONGEST_NAME$}", part.name));
    let (outline, holes) = (ring(&part.outline), part.holes.iter().map(ring).collect());
    msg::Uncut { reason, name, area: part.area, outline, holes }
}
