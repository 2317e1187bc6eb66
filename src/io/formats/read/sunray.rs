//! The Sunray app's export: a list of maps, each with a perimeter, exclusions and the points to its dock.

use super::lists::{each, points, ring, warn_of_other_lists};
use crate::AreaKind;
use crate::io::earth::Projection;
use crate::io::files::tree::Tree;
use crate::io::files::within;
use crate::io::formats::draft::{Draft, Feature, Shape, warn_of_skipped_keys};
use crate::io::formats::marks::{DockForm, Role};
use crate::io::formats::source::Units;
use crate::model::error::Result;

fn maps(root: &Tree) -> &[Tree] {
    if let Tree::List(maps) = root { maps } else { std::slice::from_ref(root) }
}

pub(super) fn recognises(root: &Tree) -> bool {
    maps(root).iter().any(|map| map.has("perimeter"))
}

/// The mower holds one map at a time, so the first one that is not empty is read.
pub(super) fn read(root: &Tree, draft: &mut Draft) -> Result<()> {
    draft.units = Some(Units::Metres);
    // By default its positions are the receiver's, east and north of the RTK base.
    draft.projection = Projection::OpenMowerNext;
    let is_filled = |map: &Tree| !matches!(map.get("perimeter").items(""), Ok([]));
    let mut filled = maps(root).iter().enumerate().filter(|(_, map)| is_filled(map));
    if let Some((index, map)) = filled.next() {
        one_map(map, draft).map_err(within(format_args!("map {}", index + 1)))?;
    }
    for (index, _) in filled {
        draft.notes.list("only the file's first map is read; passed over", &format!("map {}", index + 1));
    }
    Ok(())
}

fn one_map(map: &Tree, draft: &mut Draft) -> Result<()> {
    warn_of_other_lists(map, &["perimeter", "exclusions", "dockpoints", "waypoints"], draft);
    warn_of_skipped_keys(map, &mut draft.notes);
    if matches!(map.get("waypoints"), Tree::List(waypoints) if !waypoints.is_empty()) {
        draft.notes.warn("passed over the map's `waypoints`, which are an earlier plan");
    }
    let outline = Shape::Polygon(vec![ring(map, "perimeter", draft)?]);
    draft.add(Feature::new(Role::Stated(AreaKind::Mow), "perimeter", "").with(outline));
    each(map, "exclusions", |exclusion, place| {
        let outline = points(exclusion, "points", draft).and_then(|points| draft.ring(points))?;
        draft.add(Feature::new(Role::Stated(AreaKind::KeepOut), "", place).with(Shape::Polygon(vec![outline])));
        Ok(())
    })?;
    let way = Shape::Line(points(map.get("dockpoints"), "dockpoints", draft)?);
    draft.add(Feature::new(Role::Dock(DockForm::Way), "", "dockpoints").with(way));
    Ok(())
}
