//! Walls as boxes, which every physics engine collides exactly and fast.

use geo::orient::Direction;
use geo::{Coord, Intersects, Line, LineString, LinesIter, MultiPolygon, Orient, Polygon, Simplify};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::sdf;
use crate::geometry::Vector;

/// A wall's thickness in metres where there is room, and where an obstacle is thin or pointed.
const THICKEST: f64 = 0.064;
const THINNEST: f64 = 0.0005;
/// Vertices this near to a straight line share one box.
const STRAIGHT: f64 = 0.0001;

/// A box that stands on the right of a line, with one face along it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slab {
    pub face: Line,
    pub thickness: f64,
}

impl Slab {
    fn outward(&self) -> Coord {
        -self.face.delta().unit().perp()
    }

    /// The slab's outline, drawn in a little so that it does not touch the sides that meet its face.
    fn interior(&self) -> Polygon {
        let (along, outward) = (self.face.delta().unit() * STRAIGHT, self.outward());
        let (start, end) = (self.face.start + along, self.face.end - along);
        let (near, far) = (outward * STRAIGHT, outward * self.thickness);
        Polygon::new(LineString(vec![start + near, start + far, end + far, end + near]), Vec::new())
    }

    /// The SDF pose and geometry of the slab between two heights.
    pub fn between(&self, bottom: f64, top: f64) -> (String, String) {
        let centre = self.face.start.lerp(self.face.end, 0.5) + self.outward() * (self.thickness / 2.0);
        let (length, thickness, height) = (self.face.delta().length(), self.thickness, top - bottom);
        let geometry = format!("<box><size>{length:.6} {thickness:.6} {height:.6}</size></box>");
        (sdf::pose(centre, (bottom + top) / 2.0, self.face.delta().angle()), geometry)
    }
}

/// The model `walls`, which encloses `yard`.
pub(super) fn model(yard: &MultiPolygon, height: f64) -> String {
    let wall = |(index, slab): (usize, &Slab)| {
        let (name, (pose, geometry)) = (format!("wall {}", index + 1), slab.between(0.0, height));
        sdf::collision(&name, &pose, &geometry, sdf::MEETS_WALLS) + &sdf::visual(&name, &pose, &geometry, sdf::BRICK)
    };
    sdf::fixed_model("walls", &slabs(yard).iter().enumerate().map(wall).collect::<String>())
}

/// A slab outside each side of `yard`, thin enough not to come out into the yard on the far side of an obstacle.
fn slabs(yard: &MultiPolygon) -> Vec<Slab> {
    let yard = yard.simplify(STRAIGHT).orient(Direction::Default);
    let faces: Vec<Line> = yard.lines_iter().filter(|face| face.delta().length() > STRAIGHT).collect();
    let entry = |face: &Line| GeomWithData::new(rstar::primitives::Line::new(face.start.x_y(), face.end.x_y()), *face);
    let index = RTree::bulk_load(faces.iter().map(entry).collect());
    let protrudes = |slab: &Slab| {
        let interior = slab.interior();
        let corners: Vec<_> = interior.exterior().coords().map(Coord::x_y).collect();
        index.locate_in_envelope_intersecting(AABB::from_points(&corners)).any(|side| interior.intersects(&side.data))
    };
    let fit = |&face: &Line| {
        let mut slab = Slab { face, thickness: THICKEST };
        while slab.thickness > THINNEST && protrudes(&slab) {
            slab.thickness /= 2.0;
        }
        slab
    };
    faces.iter().map(fit).collect()
}

#[cfg(test)]
mod tests {
    use geo::{Area, BooleanOps, Contains, wkt};

    use super::*;

    #[test]
    fn walls_line_every_side_and_stay_out_of_the_yard() {
        // A pointed obstacle, and a fence that is thinner than a wall.
        let yard = wkt!(MULTIPOLYGON(((0. 0., 0. 5., 6. 5., 6. 0., 0. 0.), (1. 1., 3. 1.2, 1. 1.4, 1. 1.),
            (4. 1., 4.01 1., 4.01 4., 4. 4., 4. 1.))));
        let slabs = slabs(&yard);
        assert_eq!(slabs.len(), 11);
        for slab in &slabs {
            assert!(slab.interior().intersection(&yard).unsigned_area() < 1e-6, "{slab:?} stands in the yard");
            let before_face = slab.face.start.lerp(slab.face.end, 0.5) - slab.outward() * 0.001;
            assert!(yard.contains(&before_face), "{slab:?} does not face the yard");
        }
        assert_eq!(slabs[0].thickness, THICKEST);
    }
}
