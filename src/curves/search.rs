//! The search for one lawn's tour: over the number of laps, then the lanes' directions, and then their order.

use geo::Area;
use rayon::prelude::*;

use super::laps::Laps;
use super::layout::{Assignment, Layout};
use super::ledger::Wanted;
use super::tour::Tour;
use super::workshop::Workshop;
use crate::geometry::Vector;
use crate::model::budget::Budget;
use crate::motion::Path;

/// A lane ends up to this far beyond the line of the innermost lap, less its width, to cut a slanting edge.
const OVERSHOOT: f64 = 0.6;
/// More laps shorten the edge that the lanes turn on. Their number grows by this factor while that pays.
const MORE_LAPS: f64 = 1.4;
/// It stays lanes: the search adds no lap once less than this share of the lawn is left for them.
const LEAST_CORE: f64 = 0.5;
/// The annealing's moves for each end of a pass: to compare layouts, and for the best of them.
const MOVES: (f64, f64) = (400.0, 3000.0);
/// So many layouts are ordered again and tightened. Under a deadline that is repeated with other random numbers.
const FINALISTS: usize = 2;
/// The shares of the time by whose end the numbers of laps, and then the directions, have been compared.
const COMPARING: (f64, f64) = (0.5, 0.65);
/// Tightening goes over a tour this often: an end that has moved may let its neighbours move.
const TIGHTENINGS: usize = 2;

/// A lawn's tour, and the name of its layout.
pub(crate) struct Mown {
    pub path: Path,
    pub layout: &'static str,
}

struct Trial<'a> {
    layout: Layout<'a>,
    tour: Tour<'a>,
    cost: f64,
}

/// The best tour that the budget allows. None if there is nothing that the robot can get to and cut.
pub(crate) fn mow(shop: &Workshop, task: &Assignment, budget: &Budget) -> Option<Mown> {
    let (counting, comparing) = (budget.share(COMPARING.0), budget.share(COMPARING.1));
    let mut laps = Laps::new(shop, task.lawn, &shop.problem().done);
    let (needed, may_choose) = lap_count(shop, task);
    while laps.levels.len() < needed && budget.proceed().is_ok() && laps.deepen(true) {}
    let wanted = Wanted::new(&laps.wanted, &shop.problem().done);
    let search = Search { shop, task, wanted: &wanted };

    // There must be one tour whatever the clock says.
    let first = Layout::new(shop, task, &laps, needed);
    let at_once = || first.tour(&wanted, search.moves(MOVES.0), 0, &counting, &budget.unhurried());
    let (found, others) = rayon::join(at_once, || search.other_counts(&mut laps, &first, may_choose, &counting));
    let (tour, cost) = found?;
    let mut trials = vec![Trial { layout: first, tour, cost }];
    trials.extend(others);
    trials.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let turned = if comparing.is_spent() { Vec::new() } else { trials[0].layout.turned() };
    trials.extend(search.trials(turned, MOVES.0, 0, &comparing));

    let best = search.finished(trials, budget)?;
    (best.tour.visits.len() > 1).then(|| Mown { path: best.tour.path(), layout: best.layout.name() })
}

/// The number of laps that is asked for, or else that leaves room for a U-turn at any slant; and whether it is free.
fn lap_count(shop: &Workshop, task: &Assignment) -> (usize, bool) {
    let (wish, robot) = (task.lawn.plot.laps, &shop.problem().robot);
    let asked = wish.edge.max(wish.obstacles).map_or(1, |count| count as usize);
    if shop.clearway().is_anywhere() {
        return (0, false);
    } else if wish.is_rings {
        return (usize::MAX, false);
    } else if wish.edge.is_some() || wish.skips_lanes {
        return (asked, false);
    }
    // A turn swings the body's farthest corner, and an offset cutter, beyond the base.
    let side = robot.shape.as_ref().map_or(0.0, |shape| shape.reach(robot.edge_side));
    let swing = (robot.circumradius() - side).max(robot.cutter.offset.length());
    (asked.max((2.0 * shop.steering().radius + swing + OVERSHOOT).ceil() as usize), true)
}

struct Search<'a> {
    shop: &'a Workshop<'a>,
    task: &'a Assignment<'a>,
    wanted: &'a Wanted,
}

impl<'a> Search<'a> {
    fn moves(&self, usual: f64) -> usize {
        (usual * self.task.effort.sqrt()) as usize
    }

    /// Tours with the laps of `first` but in wings, with one lap less, and with more while that pays.
    fn other_counts(&self, laps: &mut Laps, first: &Layout<'a>, may_choose: bool, budget: &Budget) -> Vec<Trial<'a>> {
        if budget.is_spent() {
            return Vec::new();
        }
        let both = |layout: Layout<'a>| layout.in_wings().into_iter().chain([layout]);
        let least = self.task.lawn.plot.laps.obstacles.map_or(1, |count| count.max(1) as usize);
        let fewer = (may_choose && first.levels > least)
            .then(|| Layout::new(self.shop, self.task, laps, (first.levels * 3 / 4).max(least)));
        let mut waiting: Vec<Layout> = first.in_wings().into_iter().chain(fewer.into_iter().flat_map(both)).collect();
        let mut trials: Vec<Trial> = Vec::new();
        while !waiting.is_empty() {
            let (tried, deeper) = rayon::join(
                || self.trials(waiting, MOVES.0, 0, budget),
                || may_choose.then(|| self.deeper(laps, budget)).flatten(),
            );
            let least = |trials: &[Trial]| trials.iter().map(|trial| trial.cost).fold(f64::INFINITY, f64::min);
            let pays = least(&tried) < least(&trials);
            trials.extend(tried);
            waiting = deeper.filter(|_| pays).into_iter().flat_map(both).collect();
        }
        trials
    }

    /// The layout with the next larger number of laps, if there is the room and the time for it.
    fn deeper(&self, laps: &mut Laps, budget: &Budget) -> Option<Layout<'a>> {
        let before = laps.levels.len();
        let has_room = |laps: &Laps| laps.left(usize::MAX).unsigned_area() > LEAST_CORE * self.task.lawn.size();
        while (laps.levels.len() as f64) < MORE_LAPS * before as f64
            && has_room(laps)
            && !budget.is_spent()
            && laps.deepen(false)
        {}
        (laps.levels.len() > before && !budget.is_spent())
            .then(|| Layout::new(self.shop, self.task, laps, laps.levels.len()))
    }

    /// The tours of those of `layouts` that are finished before `budget` is spent.
    fn trials(&self, layouts: Vec<Layout<'a>>, moves: f64, stream: u64, budget: &Budget) -> Vec<Trial<'a>> {
        let trial = |layout: Layout<'a>| {
            let tour = || layout.tour(self.wanted, self.moves(moves), stream, &budget.share(0.5), budget);
            let (tour, cost) = (!budget.is_spent()).then(tour)?.filter(|_| !budget.is_spent())?;
            Some(Trial { layout, tour, cost })
        };
        layouts.into_par_iter().with_max_len(1).filter_map(trial).collect()
    }

    /// The best of `trials` after tightening, or a better order of one of their layouts.
    fn finished(&self, mut trials: Vec<Trial<'a>>, budget: &Budget) -> Option<Trial<'a>> {
        let tighten = |trials: &mut [Trial]| {
            trials.par_iter_mut().for_each(|trial| {
                let before = trial.tour.cost();
                (0..TIGHTENINGS).for_each(|_| trial.tour.tighten(budget));
                trial.cost -= before - trial.tour.cost();
                tracing::debug!(
                    laps = trial.layout.levels,
                    gain = before - trial.tour.cost(),
                    cost = trial.cost,
                    "tightened"
                );
            });
        };
        trials.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        trials.truncate(FINALISTS);
        let layouts: Vec<Layout> = trials.iter().map(|trial| trial.layout.clone()).collect();
        let is_timed = budget.seconds_left().is_some();
        if is_timed {
            tighten(&mut trials);
        }
        for stream in (1..).take_while(|&stream| !budget.is_spent() && (is_timed || stream == 1)) {
            let mut again = self.trials(layouts.clone(), MOVES.1, stream, budget);
            if is_timed {
                tighten(&mut again);
            }
            trials.extend(again);
            trials.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            trials.truncate(FINALISTS);
        }
        if !is_timed {
            tighten(&mut trials);
        }
        trials.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))
    }
}
