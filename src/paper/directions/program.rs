//! The integer program that gives each pixel one straight piece.
//!
//! ```text
//! minimise    sum of end x ends(p, d) x x(p, d)  +  sum of (end x lanes(s, d) + waste(s)) x |x(p, d) - x(q, d)|
//! subject to  sum over d of x(p, d) = 1,  x(p, d) in {0, 1}
//! ```
//!
//! over the pixels p, the directions d and the seams s between p and q, where `end` is half a lane's price. With two
//! directions this is a minimum cut, and the relaxation is integral. With more it is a uniform labelling problem
//! (Kleinberg and Tardos, 2002), whose relaxation mostly is; where it is not, a dive fixes the pixels that lean most.

use highs::{Col, HighsModelStatus, Model, RowProblem, Sense};

use super::pixels::Pixels;
use crate::model::budget::Budget;
use crate::paper::tuning::directions::{DIVES, MOST_ITERATIONS, SEAM_WASTE};

/// A share this near to 1 is whole.
const WHOLE: f64 = 1.0 - 1e-6;

/// The direction of each pixel's piece, unless the budget ends before the first relaxation is solved.
pub(super) fn solve(pixels: &Pixels, price: f64, budget: &Budget) -> Option<Vec<usize>> {
    let (problem, pieces) = state(pixels, price / 2.0);
    let mut model = problem.try_optimise(Sense::Minimise).ok()?;
    model.try_set_option("threads", 1).ok()?;
    model.try_set_option("simplex_iteration_limit", MOST_ITERATIONS).ok()?;
    let mut chosen = None;
    for _ in 0..=DIVES {
        let Some((shares, solved)) = relax(model, budget) else { break };
        model = solved;
        let leaning = |own: &Vec<Col>| {
            let ranked = own.iter().map(|piece| shares[piece.index()]).enumerate();
            ranked.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
        };
        let leanings: Vec<(usize, f64)> = pieces.iter().map(leaning).collect();
        chosen = Some(leanings.iter().map(|leaning| leaning.0).collect());
        let undecided = leanings.iter().enumerate().filter(|(_, leaning)| leaning.1 < WHOLE);
        let Some((pixel, &(piece, _))) = undecided.max_by(|a, b| a.1.1.total_cmp(&b.1.1)) else { break };
        model.change_column_bounds(pieces[pixel][piece], 1.0..=1.0);
    }
    chosen
}

/// The relaxation, and its columns for each pixel's pieces.
fn state(pixels: &Pixels, end: f64) -> (RowProblem, Vec<Vec<Col>>) {
    let mut problem = RowProblem::default();
    let mut pieces: Vec<Vec<Col>> = Vec::new();
    for ends in &pixels.ends {
        let own: Vec<Col> = ends.iter().map(|lanes| problem.add_column(end * lanes, 0.0..=1.0)).collect();
        problem.add_row(1.0..=1.0, own.iter().map(|&piece| (piece, 1.0)));
        pieces.push(own);
    }
    for seam in &pixels.seams {
        for (direction, lanes) in seam.lanes.iter().enumerate() {
            // A seam between two directions is counted for both.
            let cost = end * lanes + SEAM_WASTE * seam.length / 2.0;
            let [begins, ends] = [(); 2].map(|()| problem.add_column(cost, 0.0..));
            let [one, other] = seam.pixels.map(|pixel| pieces[pixel][direction]);
            problem.add_row(0.0..=0.0, [(one, 1.0), (other, -1.0), (begins, 1.0), (ends, -1.0)]);
        }
    }
    (problem, pieces)
}

/// The relaxation's optimum, and the model to go on with.
fn relax(mut model: Model, budget: &Budget) -> Option<(Vec<f64>, Model)> {
    if budget.is_spent() {
        return None;
    }
    model.try_set_option("time_limit", budget.seconds_left().unwrap_or(f64::INFINITY)).ok()?;
    let solved = model.try_solve().ok().filter(|solved| solved.status() == HighsModelStatus::Optimal)?;
    Some((solved.get_solution().columns().to_vec(), solved.into()))
}
