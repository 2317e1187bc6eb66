//! Which areas are mown, and in which order.

use crate::model::error::Result;
use crate::model::text::quoted;
use crate::{AreaKind, Error, ErrorKind, Field};

/// An error lists no more names than this.
const MOST_LISTED: usize = 30;

/// `field` with the areas `wanted` numbered in their order, and its other mow areas made drive-only.
pub(super) fn chosen(field: &Field, wanted: &[String]) -> Result<Field> {
    let mut chosen = field.clone();
    if wanted.is_empty() {
        return Ok(chosen);
    }
    for area in chosen.areas.iter_mut().filter(|area| area.kind == AreaKind::Mow) {
        (area.kind, area.mowing_order) = (AreaKind::Drive, None);
    }
    for (order, name) in (0..).zip(wanted) {
        for index in named(field, name)? {
            chosen.areas[index].kind = AreaKind::Mow;
            chosen.areas[index].mowing_order.get_or_insert(order);
        }
    }
    Ok(chosen)
}

/// The mow areas with this name, else in another letter case, else the one with this number among the mow areas.
fn named(field: &Field, name: &str) -> Result<Vec<usize>> {
    let lawns: Vec<usize> = (0..field.areas.len()).filter(|&index| field.areas[index].kind == AreaKind::Mow).collect();
    let label = |index: usize| field.areas[index].label(index);
    let those =
        |matches: &dyn Fn(&str) -> bool| lawns.iter().copied().filter(|&index| matches(label(index).trim())).collect();
    let numbered = name.parse::<usize>().ok().and_then(|number| lawns.get(number.checked_sub(1)?).copied());
    let tries: [Vec<usize>; 3] = [
        those(&|label| label == name),
        those(&|label| label.to_lowercase() == name.to_lowercase()),
        numbered.into_iter().collect(),
    ];
    tries.into_iter().find(|found| !found.is_empty()).ok_or_else(|| {
        let known =
            (1..).zip(&lawns).take(MOST_LISTED).map(|(number, &index)| format!("{number}: {}", quoted(&label(index))));
        let more = if lawns.len() > MOST_LISTED { format!(", and so on to {}", lawns.len()) } else { String::new() };
        let known = known.collect::<Vec<_>>().join(", ");
        Error::new(
            ErrorKind::InvalidSetting,
            format!("areas names {}, but the mow areas are {known}{more}", quoted(name)),
        )
    })
}
