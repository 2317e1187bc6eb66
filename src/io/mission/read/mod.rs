//! A ground station's fence as the areas of a map, in degrees.

mod json;
mod text;
mod zone;

use geo::{BooleanOps, LineString, MultiPolygon, Polygon};

use self::zone::{Zone, invalid};
use crate::{Area, AreaKind, Error, ErrorKind, Point};

/// A board holds a few dozen.
const MOST_INCLUSIONS: usize = 100;

/// Whether `text` is a fence or a mission: `QGC WPL` text, QGroundControl's JSON, or the older list of points.
pub(crate) fn recognises_fence(text: &str) -> bool {
    text::is_items(text) || json::is_plan(text) || text::older_fence(text).is_some()
}

/// The areas, with longitude as x and latitude as y, and what was assumed or passed over.
pub(crate) fn read_fence(text: &str) -> Result<(Vec<Area>, Vec<String>), Error> {
    let mut warnings = Vec::new();
    let zones = if text::is_items(text) {
        text::zones(text, &mut warnings)?
    } else if let Some(corners) = text::older_fence(text) {
        warnings.push("took the first point for the fence's return point, and passed over it".into());
        vec![Zone::polygon(true, &corners)?]
    } else {
        json::zones(text, &mut warnings)?
    };
    let (inclusions, exclusions): (Vec<_>, Vec<_>) = zones.into_iter().partition(|zone| zone.is_inclusion);
    let mut areas = lawns(inclusions, &mut warnings)?;
    for (index, zone) in exclusions.into_iter().enumerate() {
        areas.push(Area::new(AreaKind::KeepOut, zone.ring).named(format!("exclusion {}", index + 1)));
    }
    Ok((areas, warnings))
}

/// By default ArduPilot keeps the vehicle inside all inclusion zones at once. Zones with nothing in common make sense
/// only with the option that lets it be in any.
fn lawns(inclusions: Vec<Zone>, warnings: &mut Vec<String>) -> Result<Vec<Area>, Error> {
    let count = inclusions.len();
    if count == 0 {
        return Err(invalid(
            "there is no inclusion fence to take for the lawn; draw one, and save the fence, not the mission",
        ));
    }
    if count > MOST_INCLUSIONS {
        let message = format!("the fence has {count} inclusion zones, past the limit of {MOST_INCLUSIONS}");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    if count > 1 {
        let common = inclusions.iter().map(shape).reduce(|common, next| common.intersection(&next));
        let common: Vec<Area> = common.into_iter().flatten().map(|piece| lawn(&piece)).collect();
        if !common.is_empty() {
            warnings.push(format!(
                "the lawn is what the {count} inclusion zones have in common, as ArduPilot has it by default"
            ));
            return Ok(common);
        }
        warnings.push(format!(
            "the {count} inclusion zones have nothing in common, so each is a lawn; \
             ArduPilot allows that only with the union option of FENCE_OPTIONS"
        ));
    }
    let named =
        |(index, zone): (usize, Zone)| Area::new(AreaKind::Mow, zone.ring).named(format!("inclusion {}", index + 1));
    Ok(inclusions.into_iter().enumerate().map(named).collect())
}

fn shape(zone: &Zone) -> MultiPolygon {
    Polygon::new(zone.ring.iter().map(|point| (point.x, point.y)).collect(), Vec::new()).into()
}

fn lawn(piece: &Polygon) -> Area {
    let points = |ring: &LineString| ring.coords().map(|at| Point::new(at.x, at.y)).collect::<Vec<_>>();
    let area = Area::new(AreaKind::Mow, points(piece.exterior()));
    piece.interiors().iter().map(points).fold(area, Area::with_hole)
}
