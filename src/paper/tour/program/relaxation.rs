//! The program's linear relaxation, in HiGHS.

use std::ffi::{c_char, c_int, c_void};

use highs::{Col, HighsModelStatus, Model, RowProblem, Sense};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut, HighsInt};

use super::cuts::{CROSSINGS, Cut};
use super::variables::TOLERANCE;
use super::variables::Variables;
use crate::model::budget::Budget;
use crate::paper::tuning::program::{ITERATIONS_PER_SOLVE, MOST_IDLE, WORK_PER_SOLVE};

/// `kHighsCallbackSimplexInterrupt`: HiGHS asks at every iteration whether to stop.
const SIMPLEX_INTERRUPT: c_int = 1;

struct CutRow {
    terms: usize,
    /// The solutions in a row in which it has been slack.
    idle: u32,
}

pub(super) enum Relaxed {
    Optimal {
        value: f64,
        counts: Vec<f64>,
    },
    Infeasible,
    /// The work or the budget is spent, or HiGHS gave up.
    Stopped,
}

pub(super) struct Relaxation<'a> {
    /// None once HiGHS has failed.
    model: Option<Model>,
    columns: Vec<Col>,
    variables: &'a Variables,
    restricted: Vec<usize>,
    /// The number of rows before the cuts.
    equations: usize,
    cuts: Vec<CutRow>,
    work_left: u64,
    /// HiGHS holds a pointer to it.
    budget: &'a Budget<'a>,
}

impl<'a> Relaxation<'a> {
    /// Each duty takes one tile, and as many tiles meet a gate from one side as from the other.
    pub fn new(variables: &'a Variables, most_work: u64, budget: &'a Budget<'a>) -> Option<Self> {
        let mut problem = RowProblem::default();
        let columns: Vec<_> =
            variables.tiles.iter().map(|tile| problem.add_column(tile.cost, 0.0..=tile.most())).collect();
        for duty in &variables.duties {
            problem.add_row(1.0..=1.0, duty.clone().map(|tile| (columns[tile], 1.0)));
        }
        let mut balances = vec![Vec::new(); variables.gates()];
        for (tile, &column) in variables.tiles.iter().zip(&columns) {
            match tile.ends {
                [a, b] if a.gate == b.gate => balances[a.gate].push((column, a.sign + b.sign)),
                ends => ends.iter().for_each(|end| balances[end.gate].push((column, end.sign))),
            }
        }
        for balance in balances.into_iter().filter(|balance| !balance.is_empty()) {
            problem.add_row(0.0..=0.0, balance);
        }
        let equations = problem.num_rows();
        let mut model = problem.try_optimise(Sense::Minimise).ok()?;
        model.try_set_option("threads", 1).ok()?;
        model.try_set_option("presolve", "off").ok()?;
        // SAFETY: the model is alive, and `budget` outlives it because both are held by the result.
        unsafe {
            let budget = std::ptr::from_ref(budget).cast_mut().cast();
            highs_sys::Highs_setCallback(model.as_mut_ptr(), Some(stop_if_spent), budget);
            highs_sys::Highs_startCallback(model.as_mut_ptr(), SIMPLEX_INTERRUPT);
        }
        Some(Self {
            model: Some(model),
            columns,
            variables,
            restricted: Vec::new(),
            equations,
            cuts: Vec::new(),
            work_left: most_work,
            budget,
        })
    }

    /// Holds these tiles' counts to these ranges, and frees all others.
    pub fn restrict(&mut self, ranges: &[(usize, f64, f64)]) {
        let Some(model) = &mut self.model else { return };
        let freed = self.restricted.iter().map(|&tile| (tile, 0.0, self.variables.tiles[tile].most()));
        for (tile, least, most) in freed.chain(ranges.iter().copied()) {
            model.change_column_bounds(self.columns[tile], least..=most);
        }
        self.restricted = ranges.iter().map(|range| range.0).collect();
    }

    /// Adds cuts, and drops those that have long been slack: they would only slow every iteration.
    pub fn add(&mut self, cuts: &[Cut]) {
        let Some(model) = &mut self.model else { return };
        let is_idle = |row: &CutRow| row.idle >= MOST_IDLE;
        let idle = self.cuts.iter().zip(self.equations as HighsInt..).filter(|(row, _)| is_idle(row));
        let idle: Vec<_> = idle.map(|(_, index)| index).collect();
        self.cuts.retain(|row| !is_idle(row));
        self.cuts.extend(cuts.iter().map(|cut| CutRow { terms: cut.len(), idle: 0 }));
        let (mut starts, mut tiles, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        for cut in cuts {
            starts.push(tiles.len() as HighsInt);
            tiles.extend(cut.iter().map(|term| term.0 as HighsInt));
            weights.extend(cut.iter().map(|term| term.1));
        }
        let (least, most) = (vec![CROSSINGS; cuts.len()], vec![f64::INFINITY; cuts.len()]);
        // The `highs` crate adds one row at a time, and HiGHS rebuilds its matrix for each.
        // SAFETY: the model is alive, and each array is as long as the count that is passed for it.
        let statuses = unsafe {
            let (highs, rows, terms) = (model.as_mut_ptr(), cuts.len() as HighsInt, tiles.len() as HighsInt);
            let (starts, tiles, weights) = (starts.as_ptr(), tiles.as_ptr(), weights.as_ptr());
            [
                highs_sys::Highs_deleteRowsBySet(highs, idle.len() as HighsInt, idle.as_ptr()),
                highs_sys::Highs_addRows(highs, rows, least.as_ptr(), most.as_ptr(), terms, starts, tiles, weights),
            ]
        };
        self.model.take_if(|_| statuses.contains(&highs_sys::STATUS_ERROR));
    }

    pub fn solve(&mut self) -> Relaxed {
        let size = (self.columns.len() + self.cuts.iter().map(|row| row.terms).sum::<usize>()) as u64;
        let iterations = (self.work_left / size).min(i32::MAX as u64) as i32;
        let ready = self.model.take().filter(|_| iterations > 0 && !self.budget.is_spent());
        let solved = ready.and_then(|mut model| {
            model.try_set_option("simplex_iteration_limit", iterations).ok()?;
            model.try_solve().ok()
        });
        let Some(solved) = solved else { return Relaxed::Stopped };
        let overhead = ITERATIONS_PER_SOLVE + self.variables.duties.len() as u64;
        let iterations = overhead + solved.simplex_iteration_count().max(0) as u64;
        self.work_left = self.work_left.saturating_sub(iterations * size + WORK_PER_SOLVE);
        let relaxed = match solved.status() {
            HighsModelStatus::Optimal => {
                let solution = solved.get_solution();
                for (row, &crossings) in self.cuts.iter_mut().zip(&solution.rows()[self.equations..]) {
                    row.idle = if crossings > CROSSINGS + TOLERANCE { row.idle + 1 } else { 0 };
                }
                Relaxed::Optimal { value: solved.objective_value(), counts: solution.columns().to_vec() }
            }
            HighsModelStatus::Infeasible => Relaxed::Infeasible,
            _ => Relaxed::Stopped,
        };
        self.model = Some(solved.into());
        relaxed
    }
}

unsafe extern "C" fn stop_if_spent(
    _kind: c_int,
    _message: *const c_char,
    _state: *const HighsCallbackDataOut,
    answer: *mut HighsCallbackDataIn,
    budget: *mut c_void,
) {
    // SAFETY: HiGHS passes its own answer, and the pointer that `Relaxation::new` gave it.
    if let (Some(answer), Some(budget)) = unsafe { (answer.as_mut(), budget.cast::<Budget>().as_ref()) } {
        answer.user_interrupt = budget.is_spent().into();
    }
}
