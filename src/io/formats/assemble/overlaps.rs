//! Unmarked lawns that overlap. Drawing programs make holes hard to draw, so people draw a bed as one more polygon.

use geo::{Area as _, BooleanOps, BoundingRect, Intersects, LineString, Rect};

use crate::io::formats::draft::Notes;
use crate::problem::Regions;
use crate::{Area, AreaKind, Field};

/// Neighbours that were drawn by hand overlap by a sliver: less than this share of the smaller one, and these m².
const SLIVER_SHARE: f64 = 0.01;
const SLIVER_AREA: f64 = 0.25;
/// The search ends after this many vertices, where a pair of areas counts as a hundred more.
const MOST_WORK: usize = 300_000;
const WORK_A_PAIR: usize = 100;

/// Warns of each of the `unmarked` areas that overlaps another lawn.
pub(super) fn warn(field: &Field, unmarked: &[usize], notes: &mut Notes) {
    let is_unmarked = |index: usize| unmarked.binary_search(&index).is_ok();
    let lawns = field.areas.iter().enumerate().filter(|(_, area)| area.kind == AreaKind::Mow);
    let mut lawns: Vec<(usize, Rect)> = lawns.filter_map(|(index, area)| Some((index, bounds(area)?))).collect();
    lawns.sort_by(|a, b| a.1.min().x.total_cmp(&b.1.min().x));
    let mut work = 0;
    for (rank, (one, own)) in lawns.iter().enumerate().take_while(|_| !unmarked.is_empty()) {
        let near = lawns[rank + 1..].iter().take_while(|(_, other)| other.min().x < own.max().x);
        for (other, _) in
            near.filter(|(other, bounds)| bounds.intersects(own) && (is_unmarked(*one) || is_unmarked(*other)))
        {
            let pair = [*one, *other];
            work +=
                WORK_A_PAIR + pair.iter().flat_map(|index| field.areas[*index].rings()).map(<[_]>::len).sum::<usize>();
            if work > MOST_WORK {
                notes.warn("the map is too large to search all of it for unmarked polygons that overlap; all are mown");
                return;
            }
            if let Some(warning) = judge(field, pair) {
                notes.warn(&warning);
            }
        }
    }
}

fn judge(field: &Field, pair: [usize; 2]) -> Option<String> {
    let mut pair = pair.map(|index| (index, Regions::shape_of(&field.areas[index])));
    pair.sort_by(|a, b| a.1.unsigned_area().total_cmp(&b.1.unsigned_area()));
    let [(small, small_shape), (large, large_shape)] = pair;
    let (shared, size) = (small_shape.intersection(&large_shape).unsigned_area(), small_shape.unsigned_area());
    if shared <= (SLIVER_SHARE * size).min(SLIVER_AREA) {
        return None;
    }
    let [small, large] = [small, large].map(|index| field.areas[index].ring_label(index, 0));
    let how = if shared > (1.0 - SLIVER_SHARE) * size {
        format!("lies inside {large}")
    } else {
        format!("overlaps {large} by {shared:.1} m²")
    };
    Some(format!(
        "{small} {how} and is mown too; if it is an obstacle, name it `obstacle`, make it a hole or list it in --keep-out-names"
    ))
}

fn bounds(area: &Area) -> Option<Rect> {
    area.outline.iter().map(|point| point.coord()).collect::<LineString>().bounding_rect()
}
