//! The linear system of one Newton step, over the vertices of a window that move.

use geo::Coord;

use super::window::Freedom;
use crate::geometry::{Vector, xy};

/// A linear function of the motions of a few points: for each its index and its coefficient.
pub(super) type Row<const N: usize> = [(usize, Coord); N];

/// The row that measures, along `direction`, the motion of the point at `fraction` between two others.
pub(super) fn between([a, b]: [usize; 2], fraction: f64, direction: Coord) -> Row<2> {
    [(a, direction * (1.0 - fraction)), (b, direction * fraction)]
}

/// The row that measures, along `direction`, the motion of `b` against `a`.
pub(super) fn apart([a, b]: [usize; 2], direction: Coord) -> Row<2> {
    [(a, -direction), (b, direction)]
}

/// A quadratic model of the cost. Each vertex has two unknowns, its motions along its axes.
pub(super) struct System {
    axes: Vec<[Coord; 2]>,
    /// The Hessian row by row. Only its lower triangle is read.
    matrix: Vec<f64>,
    /// Minus the gradient, and after `solve` the step.
    vector: Vec<f64>,
}

impl System {
    pub fn new(freedoms: &[Freedom]) -> Self {
        let size = 2 * freedoms.len();
        let axes = freedoms.iter().map(|freedom| freedom.axes()).collect();
        Self { axes, matrix: vec![0.0; size * size], vector: vec![0.0; size] }
    }

    /// Starts a model in which each vertex is held in place by a spring.
    pub fn reset(&mut self, stiffness: f64) {
        self.matrix.fill(0.0);
        self.vector.fill(0.0);
        self.matrix.iter_mut().step_by(self.vector.len() + 1).for_each(|entry| *entry = stiffness);
    }

    /// Adds `slope` x + `curvature` x² / 2, where x is the row's value.
    #[inline]
    pub fn add<const N: usize>(&mut self, row: Row<N>, slope: f64, curvature: f64) {
        let size = self.vector.len();
        let (mut terms, mut count) = ([(0, 0.0, 0.0); N], 0);
        for (point, coefficient) in row {
            let Some(&[first, second]) = self.axes.get(point) else { continue };
            let (x, y) = (coefficient.dot(first), coefficient.dot(second));
            match terms[..count].iter_mut().find(|term| term.0 == 2 * point) {
                Some(term) => *term = (term.0, term.1 + x, term.2 + y),
                None => (terms[count], count) = ((2 * point, x, y), count + 1),
            }
        }
        for (place, &one) in terms[..count].iter().enumerate() {
            self.vector[one.0] -= slope * one.1;
            self.vector[one.0 + 1] -= slope * one.2;
            for &other in &terms[..=place] {
                let (row, column) = if one.0 >= other.0 { (one, other) } else { (other, one) };
                let (x, y) = (curvature * row.1, curvature * row.2);
                let block = &mut self.matrix[row.0 * size + column.0..][..size + 2];
                block[0] += x * column.1;
                block[1] += x * column.2;
                block[size] += y * column.1;
                block[size + 1] += y * column.2;
            }
        }
    }

    /// Finds the model's minimum by Cholesky's method. A direction whose pivot is lost to rounding does not move.
    pub fn solve(&mut self) {
        let size = self.vector.len();
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for i in 0..size {
            let (done, rest) = self.matrix.split_at_mut(i * size);
            let row = &mut rest[..=i];
            let first = row.iter().position(|&entry| entry != 0.0).unwrap_or(i);
            for j in first..i {
                // The diagonal holds the reciprocals of the factor's.
                let above = &done[j * size..][..=j];
                row[j] = (row[j] - dot(&row[first..j], &above[first..j])) * above[j];
            }
            let pivot = row[i] - dot(&row[first..i], &row[first..i]);
            row[i] = if pivot > 1e-15 * row[i] { pivot.sqrt().recip() } else { 0.0 };
            self.vector[i] = (self.vector[i] - dot(&row[first..i], &self.vector[first..i])) * row[i];
        }
        for i in (0..size).rev() {
            let row = &self.matrix[i * size..][..=i];
            self.vector[i] *= row[i];
            let value = self.vector[i];
            self.vector[..i].iter_mut().zip(row).for_each(|(unknown, entry)| *unknown -= entry * value);
        }
    }

    /// A point's step, once solved.
    #[inline]
    pub fn step(&self, point: usize) -> Coord {
        self.axes.get(point).map_or(xy(0.0, 0.0), |&[first, second]| {
            first * self.vector[2 * point] + second * self.vector[2 * point + 1]
        })
    }

    /// A row's value at the step, once solved.
    #[inline]
    pub fn value<const N: usize>(&self, row: Row<N>) -> f64 {
        row.iter().map(|&(point, coefficient)| coefficient.dot(self.step(point))).sum()
    }
}
