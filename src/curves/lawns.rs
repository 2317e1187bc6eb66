//! The lawns that are toured one after another.

use geo::{Area, BooleanOps, Coord, MultiPolygon, unary_union};

use super::workshop::Workshop;
use crate::geometry::{CRACK, HAIR, Vector, edge_index, offset};
use crate::problem::Plot;

/// A connected part of the ground that lies on grass and is mown in one way.
pub(crate) struct Lawn<'a> {
    /// Where the base may be. For a free mower, what is cut.
    pub base: MultiPolygon,
    /// One of its plots. All have the same wishes.
    pub plot: &'a Plot,
}

impl Lawn<'_> {
    /// The point of its edge that is nearest to `p`.
    pub fn nearest(&self, p: Coord) -> Coord {
        edge_index(&self.base).by_distance(p).next().map_or(p, |(_, nearest)| nearest)
    }

    pub fn size(&self) -> f64 {
        self.base.unsigned_area()
    }
}

/// The lawns that the robot can get to and back from: by rank, and within one the nearest next, from `start` on.
pub(crate) fn lawns<'a>(shop: &Workshop<'a>, start: Option<Coord>) -> Vec<Lawn<'a>> {
    let mut left = all(shop);
    let (mut ordered, mut here) = (Vec::new(), start.or(shop.problem().home).unwrap_or_default());
    loop {
        let key = |index: &usize| (left[*index].plot.rank, left[*index].nearest(here).distance(here).to_bits());
        let Some(next) = (0..left.len()).min_by_key(key) else { return ordered };
        here = left[next].nearest(here);
        ordered.push(left.remove(next));
    }
}

fn all<'a>(shop: &Workshop<'a>) -> Vec<Lawn<'a>> {
    let (site, clearway) = (&shop.problem().site, shop.clearway());
    let mut groups: Vec<Vec<&Plot>> = Vec::new();
    for plot in &site.plots {
        let is_alike = |it: &Plot| (it.rank, it.laps, it.lane_angle) == (plot.rank, plot.laps, plot.lane_angle);
        match groups.iter_mut().find(|group| is_alike(group[0])) {
            Some(group) => group.push(plot),
            None => groups.push(vec![plot]),
        }
    }
    groups.sort_by_key(|group| group[0].rank);
    let (mut lawns, mut grass_left) = (Vec::new(), site.grass.clone());
    for group in &groups {
        let (mut grass, plot) = (grass_left.clone(), group[0]);
        if groups.len() > 1 {
            let own = unary_union(&group.iter().map(|plot| offset(&plot.shape, CRACK)).collect::<Vec<_>>());
            (grass, grass_left) = (grass_left.intersection(&own), grass_left.difference(&own));
        }
        if clearway.is_anywhere() {
            lawns.push(Lawn { base: offset(&grass, HAIR), plot });
            continue;
        }
        let is_plain = groups.len() == 1 && !site.has_paths();
        let bases = if is_plain { clearway.ground.clone() } else { clearway.ground.intersection(&grass) };
        lawns.extend(
            bases.into_iter().map(|base| Lawn { base: base.into(), plot }).filter(|lawn| is_reached(shop, &lawn.base)),
        );
    }
    lawns
}

/// Whether the roadmap leads into `region`, or to within a radius of it.
pub(super) fn is_reached(shop: &Workshop, region: &MultiPolygon) -> bool {
    let (edge, ground) = (edge_index(region), edge_index(&shop.clearway().ground));
    let is_beside = |at: Coord| {
        let nearest = edge.by_distance(at).next().map(|(_, nearest)| at.lerp(nearest, 0.99));
        nearest.is_some_and(|nearest| {
            nearest.distance(at) < 2.0 * shop.steering().radius.max(1.0) && !ground.is_crossed(at, nearest)
        })
    };
    shop.curved.landmarks().any(|pose| edge.encloses(pose.at)) || shop.curved.landmarks().any(|pose| is_beside(pose.at))
}
