//! Points, segments and polylines.

use std::f64::consts::{PI, TAU};

use geo::{ConvexHull, Coord, LineString};

/// The cutter's radius. Inside the planner, lengths are in cut widths.
pub(crate) const RADIUS: f64 = 0.5;

pub(crate) const fn xy(x: f64, y: f64) -> Coord {
    Coord { x, y }
}

/// The unit vector at `angle`.
pub(crate) fn heading(angle: f64) -> Coord {
    let (y, x) = angle.sin_cos();
    xy(x, y)
}

/// The same angle in [-π, π).
pub(crate) fn wrap(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

/// Vector arithmetic on coordinates.
pub(crate) trait Vector: Copy {
    fn dot(self, other: Self) -> f64;
    fn cross(self, other: Self) -> f64;
    fn length(self) -> f64;
    fn distance(self, other: Self) -> f64;
    /// The direction in radians.
    fn angle(self) -> f64;
    /// A quarter turn anticlockwise.
    fn perp(self) -> Self;
    /// Scaled to length 1. Zero stays zero.
    fn unit(self) -> Self;
    /// Turned by the angle of the unit vector `by`.
    fn turned(self, by: Self) -> Self;
    /// The point at the fraction `t` of the way to `other`.
    fn lerp(self, other: Self, t: f64) -> Self;
}

impl Vector for Coord {
    #[inline]
    fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }
    #[inline]
    fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }
    #[inline]
    fn length(self) -> f64 {
        self.dot(self).sqrt()
    }
    #[inline]
    fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }
    #[inline]
    fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }
    #[inline]
    fn perp(self) -> Self {
        xy(-self.y, self.x)
    }
    #[inline]
    fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 { self / length } else { self }
    }
    #[inline]
    fn turned(self, by: Self) -> Self {
        by * self.x + by.perp() * self.y
    }
    #[inline]
    fn lerp(self, other: Self, t: f64) -> Self {
        self + (other - self) * t
    }
}

/// The fraction of the way from `a` to `b` at which that segment is nearest to `p`.
#[inline]
pub(crate) fn nearest_fraction(p: Coord, a: Coord, b: Coord) -> f64 {
    let along = b - a;
    let squared = along.dot(along);
    if squared > 0.0 { ((p - a).dot(along) / squared).clamp(0.0, 1.0) } else { 0.0 }
}

/// The point of the segment `a`-`b` that is nearest to `p`.
#[inline]
pub(crate) fn nearest_on(p: Coord, a: Coord, b: Coord) -> Coord {
    a.lerp(b, nearest_fraction(p, a, b))
}

/// The distance from `p` to the segment `a`-`b`.
#[inline]
pub(crate) fn distance_to(p: Coord, a: Coord, b: Coord) -> f64 {
    p.distance(nearest_on(p, a, b))
}

/// The angle between two directions, from 0 to π. It is 0 if either is zero.
#[inline]
pub(crate) fn turn_between(from: Coord, to: Coord) -> f64 {
    from.cross(to).abs().atan2(from.dot(to) + 0.0)
}

/// The unit directions in which `ring` arrives at its vertex `index` and leaves it.
pub(crate) fn directions_at(ring: &[Coord], index: usize) -> (Coord, Coord) {
    let (at, count) = (ring[index], ring.len());
    ((at - ring[(index + count - 1) % count]).unit(), (ring[(index + 1) % count] - at).unit())
}

/// The length of a polyline.
pub(crate) fn path_length(points: &[Coord]) -> f64 {
    points.windows(2).map(|leg| leg[0].distance(leg[1])).sum()
}

/// The sum of the turns at a polyline's inner vertices. Repeated points are passed over.
pub(crate) fn path_turning(points: &[Coord]) -> f64 {
    let legs = || points.windows(2).map(|leg| leg[1] - leg[0]).filter(|leg| leg.dot(*leg) > 1e-18);
    legs().zip(legs().skip(1)).map(|(from, to)| turn_between(from, to)).sum()
}

/// The planner's objective: length + `turn_cost` x turning.
pub(crate) fn path_cost(points: &[Coord], turn_cost: f64) -> f64 {
    path_length(points) + if turn_cost > 0.0 { turn_cost * path_turning(points) } else { 0.0 }
}

/// The sides of the polygon with these corners, the closing one last.
pub(crate) fn sides(corners: &[Coord]) -> impl Iterator<Item = (Coord, Coord)> + '_ {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

/// The corners of the convex hull, anticlockwise, the first not repeated.
pub(crate) fn hull(points: impl IntoIterator<Item = Coord>) -> Vec<Coord> {
    let mut corners = points.into_iter().collect::<LineString>().convex_hull().into_inner().0.0;
    corners.dedup();
    if corners.len() > 1 {
        corners.pop();
    }
    corners
}

/// `path` with no leg longer than `longest`.
pub(crate) fn subdivided(path: &[Coord], longest: f64) -> Vec<Coord> {
    let steps = |leg: &[Coord]| {
        let (a, b) = (leg[0], leg[1]);
        let count = (a.distance(b) / longest).ceil();
        (0..count as u32).map(move |step| a.lerp(b, f64::from(step) / count))
    };
    path.windows(2).flat_map(steps).chain(path.last().copied()).collect()
}

/// The path without the points that repeat the last or lie on a straight leg.
pub(crate) fn corners(path: &[Coord]) -> Vec<Coord> {
    let mut corners: Vec<Coord> = Vec::with_capacity(path.len());
    for &point in path {
        while let [.., before, last] = corners[..]
            && distance_to(last, before, point) < 1e-11
        {
            corners.pop();
        }
        if corners.last() != Some(&point) {
            corners.push(point);
        }
    }
    corners
}
