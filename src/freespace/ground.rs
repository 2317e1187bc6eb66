//! Where the base may go and turn freely.

use geo::{Coord, MultiPolygon, Simplify};

use super::visibility::Corners;
use crate::geometry::{Enclosure, HAIR, SegmentIndex, Vector, crossing, edge_index};

/// A region in which any leg and any turn is safe.
///
/// Its walls stand a hair outside the region that it was made from, so a path along that region's own edge is clear
/// with no test resting on rounding.
pub(crate) struct Ground(Option<Bounded>);

struct Bounded {
    edge: SegmentIndex,
    walls: SegmentIndex,
    corners: Corners,
}

impl Ground {
    /// The whole plane.
    pub fn anywhere() -> Self {
        Self(None)
    }

    /// `region`, and a hair around it.
    pub fn new(region: &MultiPolygon) -> Self {
        Self(Some(Bounded {
            edge: edge_index(region),
            // The offset of a side much shorter than a hair can leave a splinter on the edge, which would bar the way.
            walls: Enclosure::new(&region.simplify(HAIR / 10.0)).walls,
            corners: Corners::of(region),
        }))
    }

    pub fn is_anywhere(&self) -> bool {
        self.0.is_none()
    }

    pub fn contains(&self, p: Coord) -> bool {
        self.0.as_ref().is_none_or(|ground| ground.walls.encloses(p))
    }

    /// Whether all of the segment `a`-`b` is on the ground.
    pub fn is_clear(&self, a: Coord, b: Coord) -> bool {
        self.0.as_ref().is_none_or(|ground| !ground.walls.is_crossed(a, b) && ground.walls.encloses(a))
    }

    /// The walls within `reach` of `a`-`b`. Each has the ground on its left.
    pub fn walls_near(&self, a: Coord, b: Coord, reach: f64) -> impl Iterator<Item = (Coord, Coord)> + '_ {
        self.0.iter().flat_map(move |ground| ground.walls.within(a, b, reach))
    }

    /// The point of the ground that is nearest to `p`.
    pub fn nearest(&self, p: Coord) -> Coord {
        let outside = self.0.as_ref().filter(|_| !self.contains(p));
        let on_edge = outside.and_then(|ground| ground.edge.by_distance(p).find(|(_, q)| self.contains(*q)));
        on_edge.map_or(p, |(_, nearest)| nearest)
    }

    /// The shortest path from `a` to `b`, both included. There is none if either is off the ground or no way joins them.
    pub fn route(&self, a: Coord, b: Coord) -> Option<Vec<Coord>> {
        self.route_within(a, b, f64::INFINITY)
    }

    /// The same, but it gives up on a way round that is longer than `most`.
    pub fn route_within(&self, a: Coord, b: Coord, most: f64) -> Option<Vec<Coord>> {
        let Some(ground) = &self.0 else { return Some(vec![a, b]) };
        if !ground.walls.encloses(a) {
            return None;
        }
        if !ground.walls.is_crossed(a, b) {
            return Some(vec![a, b]);
        }
        ground.walls.encloses(b).then(|| ground.corners.shortest(a, b, &ground.walls, most))?
    }

    /// The stretches of `a`-`b` that are on the ground, in order.
    pub fn stretches(&self, a: Coord, b: Coord) -> Vec<(Coord, Coord)> {
        let Some(ground) = self.0.as_ref().filter(|_| !self.is_clear(a, b)) else { return vec![(a, b)] };
        let mut stops = vec![0.0, 1.0];
        stops.extend(ground.edge.within(a, b, 0.0).filter_map(|(p, q)| crossing(a, b, p, q)));
        stops.sort_by(f64::total_cmp);
        let between = stops.windows(2).map(|stop| (a.lerp(b, stop[0]), a.lerp(b, stop[1])));
        between.filter(|&(p, q)| self.is_clear(p, q)).collect()
    }

    /// `path` with each stretch that is off the ground replaced by the shortest way round.
    pub fn confine(&self, path: &[Coord]) -> Vec<Coord> {
        let mut confined: Vec<Coord> = Vec::new();
        for (from, to) in path.windows(2).flat_map(|leg| self.stretches(leg[0], leg[1])) {
            let Some(link) = self.route(confined.last().copied().unwrap_or(from), from) else { continue };
            confined.extend(link);
            confined.push(to);
        }
        confined.dedup();
        confined
    }
}

#[cfg(test)]
mod tests {
    use geo::{BooleanOps, Rect};

    use super::*;
    use crate::geometry::{path_length, xy};

    fn square_with_bed() -> Ground {
        let block = |a, b| Rect::new(a, b).to_polygon();
        Ground::new(&block(xy(0.0, 0.0), xy(10.0, 10.0)).difference(&block(xy(4.0, 2.0), xy(6.0, 9.0))))
    }

    #[test]
    fn route_takes_the_shorter_way_round_a_bed() {
        let route = square_with_bed().route(xy(1.0, 6.0), xy(9.0, 5.0)).unwrap();
        assert!((path_length(&route) - (18.0_f64.sqrt() + 2.0 + 5.0)).abs() < 1e-6, "{route:?}");
    }

    #[test]
    fn the_edge_is_clear_but_a_chord_between_a_beds_corners_is_not() {
        let ground = square_with_bed();
        assert!(ground.is_clear(xy(4.0, 2.0), xy(4.0, 9.0)));
        assert!(!ground.is_clear(xy(4.0, 2.0), xy(6.0, 9.0)));
        assert!(ground.route(xy(1.0, 1.0), xy(5.0, 5.0)).is_none());
    }

    #[test]
    fn confining_keeps_what_was_on_the_ground_and_goes_round_the_rest() {
        let confined = square_with_bed().confine(&[xy(1.0, 3.0), xy(12.0, 3.0)]);
        assert!((path_length(&confined) - 11.0).abs() < 1e-6, "{confined:?}");
    }
}
