//! The SDF elements that the ground, the walls and the mower share.

use geo::Coord;

pub(super) const SOIL: &str = "0.36 0.29 0.22 1";
pub(super) const PAVING: &str = "0.72 0.70 0.66 1";
pub(super) const GRASS: &str = "0.30 0.60 0.24 1";
pub(super) const BRICK: &str = "0.62 0.36 0.28 1";
pub(super) const ORANGE: &str = "0.95 0.50 0.10 1";
pub(super) const BLACK: &str = "0.08 0.08 0.08 1";

/// Two shapes collide if their masks share a bit. Walls stop the body alone, wherever the wheels are.
pub(super) const MEETS_WALLS: &str = "<contact><collide_bitmask>2</collide_bitmask></contact>";
pub(super) const MEETS_GROUND: &str = "<contact><collide_bitmask>1</collide_bitmask></contact>";

pub(super) fn pose(at: Coord, z: f64, yaw: f64) -> String {
    format!("<pose>{:.6} {:.6} {z:.6} 0 0 {yaw:.9}</pose>", at.x, at.y)
}

pub(super) fn cylinder(radius: f64, length: f64) -> String {
    format!("<cylinder><radius>{radius:.6}</radius><length>{length:.6}</length></cylinder>")
}

pub(super) fn sphere(radius: f64) -> String {
    format!("<sphere><radius>{radius:.6}</radius></sphere>")
}

/// The polygon with these corners, raised to `height`.
pub(super) fn polyline(corners: &[Coord], height: f64) -> String {
    let points: String = corners.iter().map(|p| format!("<point>{:.6} {:.6}</point>", p.x, p.y)).collect();
    format!("<polyline>{points}<height>{height:.6}</height></polyline>")
}

pub(super) fn collision(name: &str, pose: &str, geometry: &str, surface: &str) -> String {
    let name = entity_name(name);
    let surface = format!("<surface>{surface}</surface>");
    format!("  <collision name=\"{name}\">{pose}<geometry>{geometry}</geometry>{surface}</collision>\n")
}

pub(super) fn visual(name: &str, pose: &str, geometry: &str, colour: &str) -> String {
    let name = entity_name(name);
    let material = format!("<material><ambient>{colour}</ambient><diffuse>{colour}</diffuse></material>");
    format!("  <visual name=\"{name} visual\">{pose}<geometry>{geometry}</geometry>{material}</visual>\n")
}

/// A model that never moves, made of these collisions and visuals.
pub(super) fn fixed_model(name: &str, parts: &str) -> String {
    format!("<model name=\"{name}\"><static>true</static><link name=\"link\">\n{parts}</link></model>\n")
}

/// Any text as a name: SDF reads `::` as nesting, and XML has no way to write control characters.
fn entity_name(text: &str) -> String {
    let plain = text.replace(|c: char| c == ':' || c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    quick_xml::escape::escape(plain).into_owned()
}
