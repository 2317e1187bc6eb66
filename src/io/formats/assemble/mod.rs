//! Makes a field of a draft that is in metres.

mod areas;
mod dock;
mod lines;
mod overlaps;

use super::draft::{Draft, Feature, Shape};
use super::marks::{DockForm, Role};
use super::source::MapFormat;
use crate::Field;
use crate::io::files::within;
use crate::model::error::Result;

/// Takes the features out of `draft`, and notes there what was assumed or passed over.
pub(super) fn field(draft: &mut Draft, format: MapFormat) -> Result<Field> {
    let closing = lines::Closing::of(format, draft.has_polygons());
    let (mut features, notes) = (std::mem::take(&mut draft.features), &mut draft.notes);
    features.iter_mut().for_each(|feature| lines::close_outlines(feature, closing, notes));

    let (docks, others): (Vec<Feature>, Vec<Feature>) = features.into_iter().partition(is_dock);
    let mut builder = areas::Builder::new(&others);
    for feature in others {
        let label = feature.label();
        builder.add(feature, notes).map_err(within(label))?;
    }
    let (mut field, unmarked) = builder.finish();
    dock::set(&mut field, docks, notes)?;
    field.validate()?;
    overlaps::warn(&field, &unmarked, notes);
    Ok(field)
}

/// A polygon that is only named `Dock` is the station's ground, or a jetty.
fn is_dock(feature: &Feature) -> bool {
    match feature.role {
        Role::Dock(DockForm::Named) => matches!(feature.shapes[..], [Shape::Point(_)]),
        role => matches!(role, Role::Dock(_)),
    }
}
