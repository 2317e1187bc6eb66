//! The mower as an SDF model: its true body on two driven wheels and two skids.

use geo::{Coord, Line};

use super::sdf;
use super::walls::Slab;
use crate::geometry::{hull, sides, xy};
use crate::{Body, Mower};

const BODY_MASS: f64 = 12.0;
const WHEEL_MASS: f64 = 0.5;
/// The motors are this many times as strong as the mower's stated acceleration needs on a straight line.
const MOTOR_RESERVE: f64 = 3.0;

// The running gear, in half widths of the mower.
const WHEEL_RADIUS: f64 = 0.4;
const HALF_TRACK: f64 = 0.8;
const SKID_REACH: f64 = 0.8;
const SKID_RADIUS: f64 = 0.1;
/// The weight is a little ahead of the axle and the rear skid is just off the ground, so that the mower stands on
/// three points and the wheels carry most of it.
const WEIGHT_AHEAD: f64 = 0.15;
const REAR_SKID_LIFT: f64 = 0.01;
const BODY_BOTTOM: f64 = 0.2;
const BODY_TOP: f64 = 1.0;

/// The height of the mower's top in metres.
pub(super) fn height(mower: &Mower) -> f64 {
    BODY_TOP * mower.half_width()
}

/// The model `mower`, with its base at `position`, facing `yaw`.
pub(super) fn mower(mower: &Mower, (position, yaw): (Coord, f64)) -> String {
    let size = mower.half_width();
    let pose = sdf::pose(position, 0.0, yaw);
    let centre = sdf::pose(xy(WEIGHT_AHEAD * size, 0.0), WHEEL_RADIUS * size, 0.0);
    let inertial = inertial(&centre, BODY_MASS, size);
    let cutter_pose = sdf::pose(mower.cutter_offset.coord(), BODY_BOTTOM * size, 0.0);
    let cutter = sdf::visual("cutter", &cutter_pose, &sdf::cylinder(mower.cut_width / 2.0, 0.02 * size), sdf::BLACK);
    let body = body(mower);
    let skids = skid("front skid", SKID_REACH, 0.0, size) + &skid("rear skid", -SKID_REACH, REAR_SKID_LIFT, size);
    let wheels = wheel("left", HALF_TRACK, mower) + &wheel("right", -HALF_TRACK, mower);
    let (track, radius) = (2.0 * HALF_TRACK * size, WHEEL_RADIUS * size);
    format!(
        r#"<model name="mower">{pose}
<link name="base_link">
{inertial}{body}{cutter}{skids}</link>
{wheels}<plugin filename="gz-sim-diff-drive-system" name="gz::sim::systems::DiffDrive">
  <left_joint>left_axle</left_joint>
  <right_joint>right_axle</right_joint>
  <wheel_separation>{track:.6}</wheel_separation>
  <wheel_radius>{radius:.6}</wheel_radius>
  <odom_topic>/model/mower/wheel_odometry</odom_topic>
</plugin>
<plugin filename="gz-sim-odometry-publisher-system" name="gz::sim::systems::OdometryPublisher">
  <odom_frame>map</odom_frame>
  <robot_base_frame>base_link</robot_base_frame>
  <odom_publish_frequency>50</odom_publish_frequency>
</plugin>
</model>
"#
    )
}

/// The shapes that meet walls: a cylinder, or a thin box inside each side of the footprint's hull.
fn body(mower: &Mower) -> String {
    let (bottom, top) = (BODY_BOTTOM * mower.half_width(), height(mower));
    let disc = |radius: f64| {
        let (pose, geometry) =
            (sdf::pose(Coord::zero(), (bottom + top) / 2.0, 0.0), sdf::cylinder(radius, top - bottom));
        sdf::collision("body", &pose, &geometry, sdf::MEETS_WALLS) + &sdf::visual("body", &pose, &geometry, sdf::ORANGE)
    };
    match &mower.body {
        Body::Free => disc(mower.half_width()),
        Body::Disc(radius) => disc(radius.max(1e-3)),
        Body::Footprint(points) => {
            let corners = hull(points.iter().map(|p| p.coord()));
            let side = |(index, (from, to))| {
                let (pose, geometry) = Slab { face: Line::new(to, from), thickness: 0.002 }.between(bottom, top);
                sdf::collision(&format!("body side {index}"), &pose, &geometry, sdf::MEETS_WALLS)
            };
            let shell = sdf::polyline(&corners, top - bottom);
            let shell = sdf::visual("body", &sdf::pose(Coord::zero(), bottom, 0.0), &shell, sdf::ORANGE);
            sides(&corners).enumerate().map(side).collect::<String>() + &shell
        }
    }
}

/// A ball that slides without friction, in place of a caster.
fn skid(name: &str, ahead: f64, lift: f64, size: f64) -> String {
    let pose = sdf::pose(xy(ahead * size, 0.0), (SKID_RADIUS + lift) * size, 0.0);
    let surface = format!("{}<friction><ode><mu>0</mu><mu2>0</mu2></ode></friction>", sdf::MEETS_GROUND);
    sdf::collision(name, &pose, &sdf::sphere(SKID_RADIUS * size), &surface)
}

/// A wheel and its axle. It meets the ground as a ball: at one point, so that the track is exact.
fn wheel(side: &str, to_the_left: f64, mower: &Mower) -> String {
    let radius = WHEEL_RADIUS * mower.half_width();
    let pose = sdf::pose(xy(0.0, to_the_left * mower.half_width()), radius, 0.0);
    let inertial = inertial("", WHEEL_MASS, radius);
    let collision = sdf::collision("tyre", "", &sdf::sphere(radius), sdf::MEETS_GROUND);
    let upright = "<pose>0 0 0 1.570796 0 0</pose>";
    let visual = sdf::visual("tyre", upright, &sdf::cylinder(radius, radius / 2.0), sdf::BLACK);
    let torque = MOTOR_RESERVE * (BODY_MASS / 2.0 + WHEEL_MASS) * mower.acceleration * radius;
    format!(
        r#"<link name="{side}_wheel">{pose}
{inertial}{collision}{visual}</link>
<joint name="{side}_axle" type="revolute">
  <parent>base_link</parent>
  <child>{side}_wheel</child>
  <axis><xyz>0 1 0</xyz><limit><lower>-1e16</lower><upper>1e16</upper><effort>{torque:.4e}</effort></limit></axis>
</joint>
"#
    )
}

/// The mass and inertia of a solid ball.
fn inertial(pose: &str, mass: f64, radius: f64) -> String {
    let moment = 0.4 * mass * radius * radius;
    let inertia = format!("<ixx>{moment:.4e}</ixx><iyy>{moment:.4e}</iyy><izz>{moment:.4e}</izz>");
    format!("  <inertial>{pose}<mass>{mass}</mass><inertia>{inertia}</inertia></inertial>\n")
}
