//! The body's shape.

use geo::Coord;

use crate::geometry::{Vector, extent, sides};

/// The body's shape in cut widths.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Disc(f64),
    /// A convex polygon about the base, anticlockwise.
    Hull(Vec<Coord>),
}

impl Shape {
    /// The radius that it sweeps in a turn.
    pub fn circumradius(&self) -> f64 {
        match self {
            Self::Disc(radius) => *radius,
            Self::Hull(corners) => corners.iter().map(|corner| corner.length()).fold(0.0, f64::max),
        }
    }

    /// How far it reaches from the base in `direction`.
    pub fn reach(&self, direction: Coord) -> f64 {
        match self {
            Self::Disc(radius) => *radius,
            Self::Hull(corners) => extent(corners, direction).1,
        }
    }

    /// Whether the disc of `radius` about `centre` lies within it.
    pub fn holds_disc(&self, centre: Coord, radius: f64) -> bool {
        match self {
            Self::Disc(own) => centre.length() + radius <= own + 1e-9,
            Self::Hull(corners) => sides(corners).all(|(a, b)| (b - a).unit().cross(centre - a) >= radius - 1e-9),
        }
    }

    /// The shape with every side moved out by `margin`, or in by a negative one that is small.
    pub fn grown(&self, margin: f64) -> Self {
        let Self::Hull(corners) = self else { return Self::Disc(self.circumradius() + margin) };
        let normals: Vec<_> = sides(corners).map(|(a, b)| -(b - a).unit().perp()).collect();
        let mitre = |index: usize| {
            let (before, after) = (normals[(index + normals.len() - 1) % normals.len()], normals[index]);
            corners[index] + (before + after) * (margin / (1.0 + before.dot(after)))
        };
        Self::Hull((0..corners.len()).map(mitre).collect())
    }
}
