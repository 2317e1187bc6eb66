//! The paper's guarantees, and what the planner relies on.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use geo::{BooleanOps, Buffer, MapCoords, MultiPolygon};

use super::circuit::Port;
use super::*;
use crate::freespace::Ground;
use crate::geometry::{Lawn, RADIUS, Sweep, Vector, gaps, heading, polygon, turn_between, xy};
use crate::model::observer::Observer;
use crate::paper::grid::tests::{polyomino, random_lawn, rectangle};
use crate::paper::pieces::{EAST, SOUTH, Tile, gate};
use crate::problem::lower_bound;

#[cfg(feature = "highs")]
mod with_highs;

#[cfg(feature = "highs")]
const METHODS: [Method; 4] = [Method::Small, Method::Cov, Method::Turn, Method::Best];
#[cfg(not(feature = "highs"))]
const METHODS: [Method; 3] = [Method::Small, Method::Cov, Method::Best];

fn task<'a>(lawn: &'a MultiPolygon, ground: &'a Ground, method: Method) -> Task<'a> {
    Task { lawn, ground, method, turn_cost: 0.0, angle: None }
}

fn free_tour(lawn: &MultiPolygon, method: Method) -> GridTour {
    grid_tour(&task(lawn, &Ground::anywhere(), method), &Budget::untimed(0), &|_| ()).unwrap()
}

fn paper_board<'a>(lawn: &'a MultiPolygon, ground: &'a Ground, tiling: Tiling) -> Board<'a> {
    let edges = Edges::of(lawn);
    Board::new(&task(lawn, ground, Method::Turn), &edges, fewest_pixels(&edges, 0.0, 1.0, &Budget::untimed(0)), tiling)
}

fn assert_cuts(lawn: &MultiPolygon, tour: &GridTour, method: Method) {
    assert!(tour.points.len() >= 2 && tour.points.first() == tour.points.last(), "{method:?} is open");
    let tolerance = if method == Method::Best { 1e-5 } else { 1e-7 };
    let missed = gaps(&Lawn::new(lawn), &Sweep::along(&tour.points, tolerance));
    assert!(missed.is_empty(), "{method:?} misses {:?} of {lawn:?}", missed[0].corners);
}

#[test]
fn every_method_cuts_all_of_the_lawn_and_no_bound_exceeds_its_tour() {
    for lawn in (0..4).map(|seed| random_lawn(seed, 2.5)) {
        let tours = METHODS.map(|method| free_tour(&lawn, method));
        for (tour, method) in tours.iter().zip(METHODS) {
            assert_cuts(&lawn, tour, method);
            assert!(lower_bound(&lawn, RADIUS) <= path_length(&tour.points));
            assert_eq!(tour.grid_lower_bound.is_some(), method == Method::Turn);
            assert!(tour.grid_lower_bound <= Some(path_length(&tour.points)));
        }
        if METHODS[2] == Method::Turn {
            assert!(path_length(&tours[2].points) <= path_length(&tours[1].points) + 1e-6, "turn is longer than cov");
        }
    }
}

#[test]
fn a_tour_is_valid_with_no_time_at_all() {
    let ground = Ground::anywhere();
    for seed in 0..120 {
        let (lawn, method) = (random_lawn(seed, 7.0), METHODS[seed as usize / 2 % METHODS.len()]);
        let task = Task {
            turn_cost: (seed % 3) as f64,
            angle: (seed % 5 == 0).then_some(0.4),
            ..task(&lawn, &ground, method)
        };
        assert_cuts(&lawn, &grid_tour(&task, &Budget::new(Some(0.0), 0, &()), &|_| ()).unwrap(), method);
    }
}

#[test]
fn specks_and_slivers_are_cut() {
    let spike =
        [xy(0.0, 0.0), xy(2.0, 0.0), xy(2.0, 1.0), xy(6.0, 1.0), xy(2.0, 1.0 + 5e-9), xy(2.0, 2.0), xy(0.0, 2.0)];
    let wider = rectangle(xy(0.0, 0.0), xy(2.0 + 5e-7, 2.0));
    let speck = rectangle(xy(3.0, 3.0), xy(3.001, 3.001));
    for method in METHODS {
        for lawn in [&wider, &speck, &polyomino(&["#"]), &polyomino(&["##"]), &polyomino(&["#....#"])] {
            assert_cuts(lawn, &free_tour(lawn, method), method);
        }
        let tour = free_tour(&polygon(spike).into(), method);
        assert!(Sweep::along(&tour.points, 1e-5).iter().any(|sweep| sweep.contains(xy(6.0, 1.0))), "{method:?}");
    }
}

#[test]
fn cov_is_at_most_one_plus_tau_times_its_grid_tour() {
    let (ground, turn) = (Ground::anywhere(), Tile::piece(SOUTH, EAST, 0.0).cost);
    let comb = polyomino(&["#.#.#.#", "#######", ".#.#.#."]);
    for lawn in (0..6).map(|seed| random_lawn(seed, 3.5)).chain([comb]) {
        let board = paper_board(&lawn, &ground, Tiling::Steps);
        let steps = shortest_order(&task(&lawn, &ground, Method::Cov), board, &Budget::untimed(0)).cost;
        assert!(path_length(&free_tour(&lawn, Method::Cov).points) <= turn * steps + 1e-9);
    }
}

#[test]
fn links_are_the_shortest_chains_of_non_covering_tiles() {
    let (lawn, ground) = (rectangle(xy(0.0, 0.0), xy(4.0, 4.0)), Ground::anywhere());
    let board = paper_board(&lawn, &ground, Tiling::Pieces);
    let ports: Vec<_> = (0..64).map(|index| Port { pixel: index / 4, side: index as u8 % 4 }).collect();
    let apart = |a: Port, b: Port| {
        let [p, q] = [a, b].map(|port| board.cell(port.pixel).centre() + gate(port.side));
        if a.pixel == b.pixel || p == q { p.distance(q) } else { f64::INFINITY }
    };
    let mut shortest: Vec<Vec<_>> = ports.iter().map(|&a| ports.iter().map(|&b| apart(a, b)).collect()).collect();
    for (via, a, b) in (0..64 * 64 * 64).map(|index| (index / 4096, index / 64 % 64, index % 64)) {
        shortest[a][b] = shortest[a][b].min(shortest[a][via] + shortest[via][b]);
    }
    for (a, b) in (0..64 * 64).map(|index| (index / 64, index % 64)) {
        assert!((board.link_cost(ports[a], ports[b]) - shortest[a][b]).abs() < 1e-9);
    }
}

#[test]
fn the_number_of_threads_does_not_change_the_tour() {
    let lawn = random_lawn(2, 4.0);
    for &method in &METHODS[2..] {
        let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let [one, three] = [1, 3].map(|threads| pool(threads).install(|| free_tour(&lawn, method)));
        assert_eq!(one, three);
    }
}

/// Cancels once it has been asked so often.
struct Impatient(AtomicUsize, usize);

impl Observer for Impatient {
    fn cancelled(&self) -> bool {
        self.0.fetch_add(1, Ordering::Relaxed) >= self.1
    }
}

#[test]
fn a_cancel_ends_every_method() {
    let (lawn, ground) = (random_lawn(0, 12.0), Ground::anywhere());
    for method in METHODS {
        let observer = Impatient(AtomicUsize::new(0), 100);
        let result = grid_tour(&task(&lawn, &ground, method), &Budget::new(None, 0, &observer), &|_| ());
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn reported_costs_fall_to_that_of_the_tour() {
    let (lawn, ground) = (random_lawn(4, 3.0), Ground::anywhere());
    for method in METHODS {
        let costs = Mutex::new(Vec::new());
        let report = |cost| costs.lock().unwrap().push(cost);
        let tour = grid_tour(&task(&lawn, &ground, method), &Budget::untimed(0), &report).unwrap();
        let costs = costs.into_inner().unwrap();
        assert!(costs.is_sorted_by(|a, b| a >= b), "{method:?}: {costs:?}");
        assert!((costs[costs.len() - 1] - path_length(&tour.points)).abs() < 1e-6, "{method:?}");
        assert!(tour.points.windows(3).all(|bend| turn_between(bend[1] - bend[0], bend[2] - bend[1]) > 1e-9));
    }
}

#[test]
fn links_across_a_hedge_are_priced_at_their_detour() {
    let lawn = rectangle(xy(0.0, 0.0), xy(12.0, 8.0)).difference(&rectangle(xy(0.0, 3.0), xy(11.0, 5.0)));
    let ground = Ground::new(&lawn.buffer(0.75));
    let tour = grid_tour(&task(&lawn, &ground, Method::Best), &Budget::untimed(0), &|_| ()).unwrap();
    let length_on_ground = |tour: &GridTour| path_length(&ground.confine(&tour.points));
    assert!(length_on_ground(&tour) < length_on_ground(&free_tour(&lawn, Method::Best)) - 5.0);
}

#[test]
fn best_lays_its_grid_along_a_turned_rectangle_unless_the_angle_is_given() {
    let lawn = rectangle(xy(0.0, 0.0), xy(2.0, 9.0)).map_coords(|point| point.turned(heading(0.7)));
    let aligned = 14.0 + 4.0 * Tile::piece(SOUTH, EAST, 0.0).cost;
    assert!((path_length(&free_tour(&lawn, Method::Best).points) - aligned).abs() < 1e-6);
    let ground = Ground::anywhere();
    let fixed = Task { angle: Some(0.0), ..task(&lawn, &ground, Method::Best) };
    assert!(path_length(&grid_tour(&fixed, &Budget::untimed(0), &|_| ()).unwrap().points) > aligned + 1.0);
}

#[test]
fn the_lower_bound_is_tight_for_a_strip_and_for_far_specks() {
    let speck = |x| rectangle(xy(x, 0.0), xy(x + 1e-6, 1e-6)).0.remove(0);
    assert_eq!(lower_bound(&speck(0.0).into(), RADIUS), 0.0);
    // The best tours are 2 x 99 and 2 x 100 + 1.235 long.
    assert!((196.8..198.0).contains(&lower_bound(&MultiPolygon(vec![speck(0.0), speck(100.0)]), RADIUS)));
    assert!((200.8..201.2).contains(&lower_bound(&rectangle(xy(0.0, 0.0), xy(2.0, 100.0)), RADIUS)));
    assert!((499.0..500.0).contains(&lower_bound(&rectangle(xy(0.0, 0.0), xy(10.0, 10.0)), 0.1)));
}

#[cfg(not(feature = "highs"))]
#[test]
fn turn_says_which_feature_it_lacks() {
    let (lawn, ground) = (random_lawn(0, 2.0), Ground::anywhere());
    let error = grid_tour(&task(&lawn, &ground, Method::Turn), &Budget::untimed(0), &|_| ()).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidSetting && error.to_string().contains("`highs`"), "{error}");
}
