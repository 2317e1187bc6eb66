//! KML: every polygon is mown, unless its placemark's name marks an obstacle.

use super::xml::Element;
use super::{Draft, says_keep_out};
use crate::AreaKind;
use crate::formats::{Units, invalid, quoted};
use crate::model::error::Result;

pub(super) fn recognises(root: &Element) -> bool {
    !root.find(&["kml", "placemark"]).is_empty()
}

pub(super) fn read(root: &Element, draft: &mut Draft) -> Result<()> {
    draft.units = Some(Units::Degrees);
    for placemark in root.find(&["placemark"]) {
        let name = placemark.child_text("name");
        let kind = if says_keep_out(name) { AreaKind::KeepOut } else { AreaKind::Mow };
        for shape in placemark.find(&["polygon", "linearring", "linestring", "point"]) {
            let rings = match shape.name.as_str() {
                "polygon" => shape.rings(draft)?,
                "linearring" => vec![shape.ring(false, draft)?],
                _ if kind == AreaKind::KeepOut => {
                    return Err(invalid(format!("{} is a path or a pin; draw an obstacle as a polygon", quoted(name))));
                }
                _ => {
                    draft.warn("passed over pins and paths: only polygons are areas");
                    continue;
                }
            };
            draft.area(kind, name, rings);
        }
    }
    Ok(())
}
