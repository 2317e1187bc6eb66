//! The linear system of one Newton step, over the vertices of a window that move.

use std::ops::{Add, Mul, Sub};

use geo::Coord;

use super::window::Freedom;
use crate::geometry::{Vector, xy};

/// A 2 x 2 matrix, by rows.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Block(pub Coord, pub Coord);

impl Block {
    /// The Hessian of a spring along the unit vector `direction` and another across it.
    #[inline]
    pub fn springs(direction: Coord, along: f64, across: f64) -> Self {
        Self::outer(direction * along, direction) + Self::outer(direction.perp() * across, direction.perp())
    }

    #[inline]
    pub fn outer(column: Coord, row: Coord) -> Self {
        Self(row * column.x, row * column.y)
    }

    #[inline]
    pub fn apply(self, to: Coord) -> Coord {
        xy(self.0.dot(to), self.1.dot(to))
    }

    #[inline]
    pub fn transposed(self) -> Self {
        Self(xy(self.0.x, self.1.x), xy(self.0.y, self.1.y))
    }

    /// This times the transpose of `other`.
    #[inline]
    pub fn against(self, other: Self) -> Self {
        Self(other.apply(self.0), other.apply(self.1))
    }

    /// The rows of `axes`, made orthonormal in the metric of this Hessian: its inverse Cholesky factor.
    /// An axis that is zero, or whose curvature is lost to rounding, comes out as zero.
    #[inline]
    pub fn whitening(self, axes: Self) -> Self {
        let scaled = |axis: Coord| match self.apply(axis).dot(axis) {
            curvature if curvature > 0.0 => axis * curvature.sqrt().recip(),
            _ => xy(0.0, 0.0),
        };
        let first = scaled(axes.0);
        Self(first, scaled(axes.1 - first * self.apply(first).dot(axes.1)))
    }
}

impl Freedom {
    /// As rows, unit vectors that span the motions, and zero for each motion that is barred.
    pub fn axes(self) -> Block {
        match self {
            Self::Fixed => Block::default(),
            Self::Slides(along) => Block(along, xy(0.0, 0.0)),
            Self::Free => Block(xy(1.0, 0.0), xy(0.0, 1.0)),
        }
    }
}

impl Add for Block {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Block {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<f64> for Block {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

/// A weighted sum of the motions of two points, each with its index.
pub(super) type Blend = [(usize, f64); 2];

/// The motion of the point at `fraction` between two others.
pub(super) fn between([a, b]: [usize; 2], fraction: f64) -> Blend {
    [(a, 1.0 - fraction), (b, fraction)]
}

/// A quadratic model of the cost in the vertices' motions. Points beyond those that move are passed over.
pub(super) struct System {
    axes: Vec<Block>,
    /// The Hessian's lower triangle, row by row.
    matrix: Vec<Block>,
    /// Minus the gradient, and after `solve` the step.
    vector: Vec<Coord>,
}

fn row_start(row: usize) -> usize {
    row * (row + 1) / 2
}

impl System {
    pub fn new(freedoms: &[Freedom]) -> Self {
        Self {
            axes: freedoms.iter().map(|freedom| freedom.axes()).collect(),
            matrix: vec![Block::default(); row_start(freedoms.len())],
            vector: vec![xy(0.0, 0.0); freedoms.len()],
        }
    }

    /// Starts a model in which each vertex is held in place by a spring.
    pub fn reset(&mut self, stiffness: f64) {
        self.matrix.fill(Block::default());
        self.vector.fill(xy(0.0, 0.0));
        for row in 0..self.vector.len() {
            self.matrix[row_start(row) + row] = Freedom::Free.axes() * stiffness;
        }
    }

    /// Adds a term in one blended motion.
    #[inline]
    pub fn add(&mut self, blend: Blend, gradient: Coord, hessian: Block) {
        let count = self.vector.len();
        for (row, weight) in blend.into_iter().filter(|&(row, weight)| row < count && weight != 0.0) {
            self.vector[row] = self.vector[row] - gradient * weight;
            for (column, other) in blend.into_iter().filter(|term| term.0 <= row) {
                let entry = &mut self.matrix[row_start(row) + column];
                *entry = *entry + hessian * (weight * other);
            }
        }
    }

    /// Adds `slope` · x + `curvature` |x|² / 2, where x sums each block's transpose times its point's motion.
    #[inline]
    pub fn add_square(&mut self, terms: &[(usize, Block)], slope: Coord, curvature: f64) {
        let count = self.vector.len();
        for &(row, block) in terms.iter().filter(|term| term.0 < count) {
            self.vector[row] = self.vector[row] - block.apply(slope);
            let scaled = block * curvature;
            for &(column, other) in terms.iter().filter(|term| term.0 <= row) {
                let entry = &mut self.matrix[row_start(row) + column];
                *entry = *entry + scaled.against(other);
            }
        }
    }

    /// Finds the model's minimum by Cholesky's method in blocks. The diagonal keeps the inverses of the factor's.
    pub fn solve(&mut self) {
        let products =
            |a: &[Block], b: &[Block], from: Block| a.iter().zip(b).fold(from, |sum, (a, b)| sum - a.against(*b));
        for i in 0..self.vector.len() {
            let (done, rest) = self.matrix.split_at_mut(row_start(i));
            let row = &mut rest[..=i];
            let first = row.iter().position(|block| *block != Block::default()).unwrap_or(i);
            let mut load = self.vector[i];
            for j in first..i {
                let above = &done[row_start(j)..][..=j];
                row[j] = products(&row[first..j], &above[first..j], row[j]).against(above[j]);
                load = load - row[j].apply(self.vector[j]);
            }
            row[i] = products(&row[first..i], &row[first..i], row[i]).whitening(self.axes[i]);
            self.vector[i] = row[i].apply(load);
        }
        for i in (0..self.vector.len()).rev() {
            let row = &self.matrix[row_start(i)..][..=i];
            let step = row[i].transposed().apply(self.vector[i]);
            self.vector[i] = step;
            for (unknown, block) in self.vector[..i].iter_mut().zip(row) {
                *unknown = *unknown - block.transposed().apply(step);
            }
        }
    }

    /// A point's step, once solved.
    #[inline]
    pub fn step(&self, point: usize) -> Coord {
        self.vector.get(point).copied().unwrap_or_default()
    }

    /// A blend of the steps, once solved.
    #[inline]
    pub fn motion(&self, [(a, first), (b, second)]: Blend) -> Coord {
        self.step(a) * first + self.step(b) * second
    }
}
