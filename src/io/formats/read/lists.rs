//! The lists of points in the JSON that mowers' programs write.

use crate::Point;
use crate::io::files::tree::Tree;
use crate::io::files::{invalid, within};
use crate::io::formats::draft::{Draft, finite};
use crate::model::error::Result;
use crate::model::text::quoted;

/// Visits the items of the list under `key`, each with its place, and says in an error which one failed.
pub(super) fn each(tree: &Tree, key: &str, mut visit: impl FnMut(&Tree, &str) -> Result<()>) -> Result<()> {
    for (index, item) in tree.get(key).items(key)?.iter().enumerate() {
        let place = format!("{key}[{index}]");
        visit(item, &place).map_err(within(&place))?;
    }
    Ok(())
}

/// The points of a list of `{x, y}`, which is called `key`.
pub(super) fn points(list: &Tree, key: &str, draft: &mut Draft) -> Result<Vec<Point>> {
    let mut points = Vec::new();
    for (index, item) in list.items(key)?.iter().enumerate() {
        let Point { x, y } = point(item).map_err(within(format_args!("{key}[{index}]")))?;
        points.push(draft.vertex(&[x, y])?);
    }
    Ok(points)
}

/// The ring under `key`, which must be there.
pub(super) fn ring(owner: &Tree, key: &str, draft: &mut Draft) -> Result<Vec<Point>> {
    if !owner.has(key) {
        return Err(invalid(format!("`{key}` is missing")));
    }
    let points = points(owner.get(key), key, draft)?;
    draft.ring(points)
}

pub(super) fn point(tree: &Tree) -> Result<Point> {
    Ok(Point::new(finite(tree, "x")?, finite(tree, "y")?))
}

/// Warns of each list of lists or of objects that is not among those `read`: it may be geometry.
pub(super) fn warn_of_other_lists(owner: &Tree, read: &[&str], draft: &mut Draft) {
    for (key, value) in owner.entries() {
        let is_nested = matches!(value.items(key), Ok([Tree::List(_) | Tree::Map(_), ..]));
        if is_nested && !read.iter().any(|read| read.eq_ignore_ascii_case(key.trim())) {
            draft.notes.list("passed over lists that are not known", &quoted(&key.to_lowercase()));
        }
    }
}
