//! The poses of the roadmap: dense along the walls and in narrow places, and sparse in the open.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use geo::orient::Direction;
use geo::{BoundingRect, Coord, Orient};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::clearway::Clearway;
use crate::geometry::{Ring, SegmentIndex, Vector, crossing, edge_index, rings, xy};
use crate::motion::Pose;

/// The headings at a site in the open.
const HEADINGS: u32 = 8;
/// Sites along a wall are this share of the scale apart: two thirds of a radius, so that a bend has several.
const WALL_SPACING: f64 = 1.0 / 3.0;
/// They stand this share of the scale off the wall, so that a curve can leave a wall that is not quite straight.
const WALL_INSET: f64 = 0.015;
/// A place's neighbours are so many of the nearest sites in the open, and of the wall sites within twice the scale.
const OPEN_NEIGHBOURS: usize = 9;
const WALL_NEIGHBOURS: usize = 28;

type Sites = RTree<GeomWithData<[f64; 2], usize>>;

/// Poses, in groups that share a position and are called sites.
pub(super) struct Landmarks {
    pub poses: Vec<Pose>,
    /// For each pose, its site.
    pub site_of: Vec<usize>,
    /// For each site, its poses.
    pub sites: Vec<Range<usize>>,
    /// The width of a U-turn, or two cut widths.
    scale: f64,
    in_the_open: Sites,
    by_walls: Sites,
}

impl Landmarks {
    /// Those of `clearway`, after the poses `given`, which keep their indices.
    pub fn new(clearway: &Clearway, given: &[Pose]) -> Self {
        let scale = (2.0 * clearway.steering.radius).max(2.0);
        let edge = edge_index(&clearway.ground);
        let mut all = Self {
            poses: vec![],
            site_of: vec![],
            sites: vec![],
            scale,
            in_the_open: Sites::new(),
            by_walls: Sites::new(),
        };
        let mut by_walls: Vec<_> = given.iter().filter_map(|&pose| all.add([pose])).collect();
        for pose in along_walls(clearway, &edge, scale) {
            let both = [pose, Pose { yaw: pose.yaw + PI, ..pose }];
            by_walls.extend(all.add(both.into_iter().filter(|&pose| clearway.holds(pose))));
        }
        let mut in_the_open = Vec::new();
        for at in in_open_ground(clearway, &edge, scale) {
            let around = (0..HEADINGS).map(|step| Pose { at, yaw: TAU * f64::from(step) / f64::from(HEADINGS) });
            in_the_open.extend(all.add(around.filter(|&pose| clearway.holds(pose))));
        }
        Self { in_the_open: RTree::bulk_load(in_the_open), by_walls: RTree::bulk_load(by_walls), ..all }
    }

    fn add(&mut self, poses: impl IntoIterator<Item = Pose>) -> Option<GeomWithData<[f64; 2], usize>> {
        let (first, site) = (self.poses.len(), self.sites.len());
        self.poses.extend(poses);
        let at = self.poses.get(first)?.at;
        self.site_of.resize(self.poses.len(), site);
        self.sites.push(first..self.poses.len());
        Some(GeomWithData::new(at.into(), site))
    }

    /// The sites that a curve from or to `at` is tried with.
    pub fn sites_near(&self, at: Coord) -> impl Iterator<Item = usize> + '_ {
        let is_near =
            move |site: &&GeomWithData<[f64; 2], usize>| Coord::from(*site.geom()).distance(at) <= 2.0 * self.scale;
        let by_walls = self.by_walls.nearest_neighbor_iter(at.into()).take(WALL_NEIGHBOURS).take_while(is_near);
        self.in_the_open.nearest_neighbor_iter(at.into()).take(OPEN_NEIGHBOURS).chain(by_walls).map(|site| site.data)
    }
}

/// Poses along each wall, and along the middle where the opposite wall is near.
fn along_walls(clearway: &Clearway, edge: &SegmentIndex, scale: f64) -> Vec<Pose> {
    let (mut poses, inset) = (Vec::new(), clearway.tail_swing + WALL_INSET * scale);
    for ring in rings(&clearway.ground.orient(Direction::Default)).map(Ring::new) {
        let count = (ring.length() / (WALL_SPACING * scale)).ceil().max(4.0);
        for distance in (0..count as u32).map(|index| ring.length() * f64::from(index) / count) {
            let (wall, along) = (ring.point_at(distance), ring.direction_at(distance, ring.length() / count / 2.0));
            let (near, far) = (wall + along.perp() * 1e-3, wall + along.perp() * scale);
            let across =
                edge.within(near, far, 0.0).filter_map(|(p, q)| crossing(near, far, p, q)).min_by(f64::total_cmp);
            let middle = across.map(|share| share * scale / 2.0);
            let depths =
                middle.into_iter().chain(Some(inset).filter(|inset| middle.is_none_or(|middle| middle > 2.0 * inset)));
            poses.extend(depths.map(|depth| Pose { at: wall + along.perp() * depth, yaw: along.angle() }));
        }
    }
    poses
}

/// The centres of a quadtree's cells, each about as wide as it is far from the walls, and no narrower than `scale`.
fn in_open_ground(clearway: &Clearway, edge: &SegmentIndex, scale: f64) -> Vec<Coord> {
    let Some(bounds) = clearway.ground.bounding_rect() else { return Vec::new() };
    let size = scale * (bounds.width().max(bounds.height()) / scale).log2().ceil().max(0.0).exp2();
    let (mut centres, mut cells) = (Vec::new(), vec![(bounds.center(), size)]);
    while let Some((centre, size)) = cells.pop() {
        let clearance = edge.distance(centre);
        if size > 1.5 * scale && size > clearance {
            let quarters = [xy(1.0, 1.0), xy(-1.0, 1.0), xy(-1.0, -1.0), xy(1.0, -1.0)];
            cells.extend(quarters.map(|way| (centre + way * (size / 4.0), size / 2.0)));
        } else if clearance > scale / 4.0 && edge.encloses(centre) {
            centres.push(centre);
        }
    }
    centres
}
