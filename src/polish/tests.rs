//! The contract of `polish`, judged by the planner's own whole-field test of coverage.

use std::f64::consts::TAU;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use geo::{BooleanOps, MultiPolygon, Rect};
use rand::RngExt;

use super::*;
use crate::freespace::Ground;
use crate::geometry::{
    Lawn, RADIUS, ROUNDING, SegmentIndex, Sweep, gaps, heading, offset, path_cost, path_length, polygon, rings, xy,
};
use crate::model::observer::Observer;
use crate::motion::Objective;

/// A lawn with a crude closed tour: level lanes, and on bounded ground a lap along each edge.
struct Garden {
    lawn: MultiPolygon,
    ground: Ground,
    tour: Vec<Coord>,
}

impl Garden {
    fn new(seed: u64, is_confined: bool) -> Self {
        let mut rng = Budget::untimed(seed).rng(0);
        let mut blob = |corners: u32, radius: f64| {
            polygon(
                (0..corners)
                    .map(|k| heading(TAU * f64::from(k) / f64::from(corners)) * radius * rng.random_range(0.7..1.0)),
            )
        };
        let region = blob(14, 6.0).difference(&blob(7, 1.6));
        let lane = |row: i32| [-6.0, 6.0].map(|x| xy(if row % 2 == 0 { x } else { -x }, f64::from(row)));
        let mut tour: Vec<Coord> = (-6..=6).flat_map(lane).collect();
        if !is_confined {
            tour.push(tour[0]);
            return Self { lawn: region, ground: Ground::anywhere(), tour };
        }
        let ground = Ground::new(&region);
        tour = ground.confine(&tour);
        tour.extend(rings(&region).flat_map(|ring| ring.iter().chain(&ring[..1])));
        tour.push(tour[0]);
        Self { lawn: offset(&region, RADIUS - 0.04), tour: ground.confine(&tour), ground }
    }

    fn task(&self) -> Task<'_> {
        let Self { lawn, ground, .. } = self;
        Task {
            lawn,
            ground,
            objective: Objective::of_turning(0.0),
            fixed_ends: false,
            keep_directions: false,
            effort: 0.1,
        }
    }

    fn polished(&self, task: &Task) -> Vec<Coord> {
        polish(self.tour.clone(), task, &Budget::untimed(0), &|_| {})
    }

    fn is_mown_by(&self, tour: &[Coord]) -> bool {
        gaps(&Lawn::new(&self.lawn), &Sweep::along(tour, ROUNDING)).is_empty()
            && tour.windows(2).all(|leg| self.ground.is_clear(leg[0], leg[1]))
    }
}

/// A rectangle with the tour that runs along its two long lanes from end to end, all turned by `angle`.
fn strip(height: f64, angle: f64) -> Garden {
    let turned = |corners: &[(f64, f64)]| corners.iter().map(|&(x, y)| xy(x, y).turned(heading(angle))).collect();
    let corners: Vec<Coord> = turned(&[(0.0, 0.0), (2.0, 0.0), (2.0, height), (0.0, height)]);
    let tour = turned(&[(0.5, 0.0), (0.5, height), (1.5, height), (1.5, 0.0), (0.5, 0.0)]);
    Garden { lawn: polygon(corners).into(), ground: Ground::anywhere(), tour }
}

#[test]
fn crude_tours_get_cheaper_and_still_cut_everything_from_the_ground() {
    for seed in 0..16 {
        let garden = Garden::new(seed, seed & 1 == 0);
        assert!(garden.is_mown_by(&garden.tour), "seed {seed}");
        let turn_cost = if seed & 2 == 0 { 0.0 } else { 2.0 };
        let task = Task {
            objective: Objective::of_turning(turn_cost),
            fixed_ends: seed & 4 == 0,
            keep_directions: seed & 8 == 0,
            ..garden.task()
        };
        let tour = garden.polished(&task);
        assert!(garden.is_mown_by(&tour), "seed {seed}");
        assert!(path_cost(&tour, turn_cost) < 0.97 * path_cost(&garden.tour, turn_cost), "seed {seed}");
        assert_eq!(tour.first(), tour.last());
        assert!(!task.fixed_ends || tour[0] == garden.tour[0], "seed {seed}");
    }
}

#[test]
fn a_path_keeps_both_ends_in_their_order() {
    let mut garden = Garden::new(1, false);
    garden.tour.pop();
    let path = garden.polished(&Task { fixed_ends: true, ..garden.task() });
    assert_eq!((path.first(), path.last()), (garden.tour.first(), garden.tour.last()));
    assert!(garden.is_mown_by(&path) && path_length(&path) < 0.9 * path_length(&garden.tour));
}

#[test]
fn strips_two_lanes_wide_reach_the_proven_optimum() {
    for (height, angle) in [(2.0, 0.0), (2.0, 0.4), (3.5, 1.0), (8.0, 2.5), (300.0, 0.1)] {
        let garden = strip(height, angle);
        let tour = garden.polished(&Task { effort: 1.0, ..garden.task() });
        let excess = path_length(&tour) - (5.235_353 + 2.0 * height - 4.0);
        assert!(garden.is_mown_by(&tour) && excess.abs() < 5e-3, "2 x {height}: {excess}");
    }
}

#[test]
fn a_turn_cost_leaves_corners_plain() {
    let garden = strip(12.0, 0.3);
    let tour = garden.polished(&Task { objective: Objective::of_turning(2.0), ..garden.task() });
    assert!(garden.is_mown_by(&tour) && tour.len() == 5, "{tour:?}");
}

#[test]
fn kept_directions_leave_the_lanes_level() {
    for seed in 0..4 {
        let mut garden = Garden::new(seed, false);
        garden.tour.pop();
        let path = garden.polished(&Task { keep_directions: true, fixed_ends: true, effort: 0.2, ..garden.task() });
        assert!(path_length(&path) < 0.9 * path_length(&garden.tour));
        let is_level_or_short = |leg: &&[Coord]| path_length(leg) <= tuning::LANE || (leg[0].y - leg[1].y).abs() < 1e-8;
        let cutting: Vec<Sweep> =
            path.windows(2).filter(is_level_or_short).flat_map(|leg| Sweep::along(leg, ROUNDING)).collect();
        assert!(gaps(&Lawn::new(&garden.lawn), &cutting).is_empty(), "seed {seed}");
        assert!(cutting.iter().filter(|sweep| sweep.from.distance(sweep.to) > tuning::LANE).count() >= 5);
    }
}

#[test]
fn grass_that_the_tour_left_is_no_reason_to_leave_more() {
    let mut garden = Garden::new(5, false);
    garden.tour.drain(8..12);
    assert!(!garden.is_mown_by(&garden.tour));
    let tour = garden.polished(&garden.task());
    assert!(path_length(&tour) < path_length(&garden.tour));
    let [before, after] =
        [&garden.tour, &tour].map(|tour| SegmentIndex::new(tour.windows(2).map(|leg| (leg[0], leg[1]))));
    let left = gaps(&Lawn::new(&garden.lawn), &Sweep::along(&tour, ROUNDING));
    assert!(left.iter().all(|gap| after.distance(gap.point) > RADIUS && before.distance(gap.point) > RADIUS));
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let garden = Garden::new(7, true);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| garden.polished(&garden.task()))
    });
    assert_eq!(one, three);
}

#[test]
fn reported_costs_fall_to_that_of_the_result() {
    let (garden, costs) = (Garden::new(9, true), Mutex::new(Vec::new()));
    let task = Task { objective: Objective::of_turning(1.0), fixed_ends: true, ..garden.task() };
    let tour = polish(garden.tour.clone(), &task, &Budget::untimed(0), &|cost| costs.lock().unwrap().push(cost));
    let costs = costs.into_inner().unwrap();
    assert!(costs.is_sorted_by(|a, b| a > b));
    assert!((costs.last().unwrap() - path_cost(&tour, 1.0)).abs() < 1e-6);
}

#[test]
fn cancelling_ends_the_search_with_a_sound_tour() {
    struct Switch(AtomicBool);
    impl Observer for Switch {
        fn cancelled(&self) -> bool {
            self.0.load(Ordering::Relaxed)
        }
    }
    let (garden, switch) = (Garden::new(11, true), Switch(AtomicBool::new(false)));
    let cancel = |_| assert!(!switch.0.swap(true, Ordering::Relaxed), "the search went on");
    let tour = polish(garden.tour.clone(), &garden.task(), &Budget::new(None, 0, &switch), &cancel);
    assert!(switch.cancelled() && garden.is_mown_by(&tour));
}

#[test]
fn tiny_and_degenerate_tours_stay_sound() {
    let lawn: MultiPolygon = Rect::new(xy(-0.3, -0.3), xy(0.3, 0.3)).to_polygon().into();
    let (p, q, r) = (xy(0.0, 0.0), xy(2.0, 0.0), xy(1.0, 1.0));
    for tour in [vec![p], vec![p, p], vec![p, q, p], vec![p, q, q, p, q, p], vec![q, p, r, q]] {
        let garden = Garden { lawn: lawn.clone(), ground: Ground::anywhere(), tour };
        for (turn_cost, fixed_ends) in [(0.0, false), (0.0, true), (2.0, false), (2.0, true)] {
            let tour =
                garden.polished(&Task { objective: Objective::of_turning(turn_cost), fixed_ends, ..garden.task() });
            assert!(garden.is_mown_by(&tour) && tour.first() == tour.last(), "{tour:?}");
            assert!(path_cost(&tour, turn_cost) <= path_cost(&garden.tour, turn_cost));
        }
    }
}
