//! GML: the polygons of Fields2Cover's `Field` elements, or else all polygons.

use super::Draft;
use super::xml::Element;
use crate::formats::Units;
use crate::model::error::Result;
use crate::{AreaKind, Point};

pub(super) fn read(root: &Element, draft: &mut Draft) -> Result<()> {
    let fields = root.find(&["field"]);
    let has_fields = fields.iter().any(|field| !field.find(&["polygon"]).is_empty());
    for owner in if has_fields { fields } else { vec![root] } {
        polygons(owner, "", draft)?;
    }
    Ok(())
}

/// An element without a reference system has that of the one around it.
fn polygons(element: &Element, inherited: &str, draft: &mut Draft) -> Result<()> {
    let envelope = element.children.iter().filter(|child| child.name == "boundedby").flat_map(|child| &child.children);
    let mut stated = std::iter::once(element).chain(envelope).filter_map(|element| element.reference_system.as_deref());
    let system = stated.next().filter(|name| name.len() < 200).unwrap_or(inherited);
    if element.name != "polygon" {
        return element.children.iter().try_for_each(|child| polygons(child, system, draft));
    }
    draft.reference_system(system)?;
    let mut rings = element.rings(draft)?;
    // The long names of EPSG's geographic systems put the latitude first.
    let system = system.to_lowercase();
    if draft.units == Some(Units::Degrees) && system.contains("epsg") && system.contains("def") {
        rings.iter_mut().flatten().for_each(|point| *point = Point::new(point.y, point.x));
    }
    draft.area(AreaKind::Mow, "", rings);
    Ok(())
}
