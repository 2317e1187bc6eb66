//! A field as a Gazebo world, with solid walls and a mower to drive between them.

mod model;
mod sdf;
mod walls;
mod yard;

use geo::{BoundingRect, MultiPolygon, Polygon};

use crate::problem::Regions;
use crate::{Body, Error, Field, Mower, Settings};
use yard::Yard;

/// The heights in metres at which the yard and the lawns are painted on the ground.
const YARD_PAINT: f64 = 0.001;
const LAWN_PAINT: f64 = 0.002;

/// Writes `field` as an SDF 1.7 world for Gazebo, in the field's own coordinates.
///
/// Walls stand along the boundary and around every obstacle, unless the body is [`Body::Free`]. The model `mower`
/// stands at the start, else at the dock, else well inside the largest lawn. In Gazebo Harmonic it takes velocities on
/// `/model/mower/cmd_vel` and reports its true pose, in the frame `map`, on `/model/mower/odometry`.
///
/// ```
/// use lmp_planner::{Area, AreaKind, Body, Field, Mower, Settings};
///
/// let field = Field::new([Area::new(AreaKind::Mow, [(0.0, 0.0), (4.0, 0.0), (4.0, 3.0), (0.0, 3.0)])]);
/// let world = lmp_planner::sim::world(&field, &Mower::new(0.2, Body::Disc(0.2)), &Settings::default())?;
/// assert!(world.contains(r#"<model name="mower">"#));
/// # Ok::<(), lmp_planner::Error>(())
/// ```
pub fn world(field: &Field, mower: &Mower, settings: &Settings) -> Result<String, Error> {
    mower.validate()?;
    settings.validate(mower)?;
    let yard = Yard::of(&Regions::of(field)?, settings.start.or(field.dock), mower, settings)?;
    let ground = ground(&yard);
    let walls = if mower.body == Body::Free { String::new() } else { walls::model(&yard.shape, model::height(mower)) };
    let mower = model::mower(mower, yard.start);
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<sdf version="1.7">
<world name="garden">
<physics name="physics" type="ode">
  <max_step_size>0.004</max_step_size>
  <real_time_update_rate>250</real_time_update_rate>
  <ode><solver><type>world</type></solver></ode>
</physics>
<plugin filename="gz-sim-physics-system" name="gz::sim::systems::Physics"/>
<plugin filename="gz-sim-user-commands-system" name="gz::sim::systems::UserCommands"/>
<plugin filename="gz-sim-scene-broadcaster-system" name="gz::sim::systems::SceneBroadcaster"/>
<light name="sun" type="directional"><direction>-0.4 0.2 -0.9</direction></light>
{ground}{walls}{mower}</world>
</sdf>
"#
    ))
}

/// Level ground with the yard and the lawns painted on it.
fn ground(yard: &Yard) -> String {
    let bounds = yard.shape.bounding_rect().unwrap_or(geo::Rect::new(yard.start.0, yard.start.0));
    let (centre, size) = (bounds.center(), bounds.width().max(bounds.height()) + 10.0);
    let plane = format!("<plane><normal>0 0 1</normal><size>{size:.1} {size:.1}</size></plane>");
    let pose = sdf::pose(centre, 0.0, 0.0);
    let mut parts = sdf::collision("ground", &pose, &plane, "") + &sdf::visual("ground", &pose, &plane, sdf::SOIL);
    parts += &paint("yard", "", &yard.shape, YARD_PAINT, sdf::PAVING);
    for (index, (name, lawn)) in yard.lawns.iter().enumerate() {
        parts += &paint(&format!("lawn {}", index + 1), &format!(" ({name})"), lawn, LAWN_PAINT, sdf::GRASS);
    }
    sdf::fixed_model("ground", &parts)
}

/// One visual for each part of `shape`, named by `kind`, the part's number and `label`.
fn paint(kind: &str, label: &str, shape: &MultiPolygon, height: f64, colour: &str) -> String {
    let visual = |(index, part): (usize, &Polygon)| {
        let rings = std::iter::once(part.exterior()).chain(part.interiors());
        let geometry: String = rings.map(|ring| sdf::polyline(&ring.0[1..], height)).collect();
        sdf::visual(&format!("{kind} part {}{label}", index + 1), "", &geometry, colour)
    };
    shape.iter().enumerate().map(visual).collect()
}
