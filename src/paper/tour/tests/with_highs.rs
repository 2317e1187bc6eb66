//! The integer program.

use super::*;
use crate::paper::tour::circuit::Circuit;
use crate::paper::tour::first::{Lanes, lane_tour};
use crate::paper::tour::program::Program;
use crate::paper::tour::window::{PixelWindow, Region};
use crate::paper::tuning::program::PROGRAM_WINDOWS;

/// A search from the tour that makes a U-turn in every pixel, row by row.
fn poor_search(board: Board) -> WindowSearch {
    let visits: Vec<_> = (0..board.cells.len() as u32).map(|pixel| (pixel, SOUTH, SOUTH)).collect();
    WindowSearch::new(Circuit::through(&visits), board)
}

/// The cost of the best tour, by dynamic programming over the sets of pixels.
fn optimum(board: &Board) -> f64 {
    let count = board.cells.len() as u32;
    let ports = || (0..count).flat_map(|pixel| (0..4).map(move |side| Port { pixel, side }));
    let from_start = |start: Port| {
        let mut least = vec![vec![f64::INFINITY; 4 * count as usize]; 1 << count];
        (0..4).for_each(|exit| least[1][exit as usize] = board.tile_cost(0, start.side, exit));
        for visited in 1..least.len() {
            for entry in ports().filter(|entry| visited >> entry.pixel & 1 == 0) {
                let arrivals = ports().zip(&least[visited]).map(|(exit, cost)| cost + board.link_cost(exit, entry));
                let arrival = arrivals.fold(f64::INFINITY, f64::min);
                for exit in 0..4 {
                    let known = &mut least[visited | 1 << entry.pixel][4 * entry.pixel as usize + exit as usize];
                    *known = known.min(arrival + board.tile_cost(entry.pixel, entry.side, exit));
                }
            }
        }
        let closed = ports().zip(&least[least.len() - 1]).map(|(exit, cost)| cost + board.link_cost(exit, start));
        closed.fold(f64::INFINITY, f64::min)
    };
    ports().take(4).map(from_start).fold(f64::INFINITY, f64::min)
}

#[test]
fn the_program_finds_and_proves_the_optimum_from_a_poor_tour() {
    let (ground, budget) = (Ground::anywhere(), Budget::untimed(0));
    let pictures: [&[&str]; 6] = [
        &["###", "###", "###"],
        &["..#..", "..#..", "#####", "..#..", "..#.."],
        &["##...##", "##...##"],
        &["#..#", ".##.", "#..#", "...#"],
        &["#####"],
        &["###.", "#.##", "##.#"],
    ];
    for picture in pictures {
        let lawn = polyomino(picture);
        let board = paper_board(&lawn, &ground, Tiling::Pieces);
        let mut search = poor_search(board);
        let (best, everything) = (optimum(&search.board), Region::everything(&search.board));
        let program = || Program::new(&search.board, &PixelWindow::new(&search.board, &search.tour, &everything));
        assert!(program().solve(200_000, &budget).bound <= best + 1e-6, "{picture:?}");
        let solution = program().solve(u64::MAX, &budget);
        assert!(solution.proved && (solution.bound - best).abs() < 1e-6, "{picture:?}");
        search.adopt(vec![(everything, solution.links)], &budget, &|_| ());
        assert!((path_length(&search.board.draw(&search.tour)) - best).abs() < 1e-6, "{picture:?}");
        let tour = free_tour(&lawn, Method::Turn);
        assert_eq!(tour.grid_lower_bound, Some(path_length(&tour.points)), "{picture:?}");
        assert!((path_length(&tour.points) - best).abs() < 1e-6, "{picture:?}");
    }
}

#[test]
fn the_programs_windows_alone_shorten_a_tour() {
    let (lawn, ground) = (random_lawn(0, 5.0), Ground::anywhere());
    let board = paper_board(&lawn, &ground, Tiling::Pieces);
    let mut search = poor_search(board);
    let before = search.cost;
    search.solve_windows(PROGRAM_WINDOWS, &Budget::untimed(0), &|_| ());
    assert!(search.cost < 0.8 * before, "from {before} to {}", search.cost);
    let tour = GridTour { points: search.board.draw(&search.tour), grid_lower_bound: None };
    assert!((path_length(&tour.points) - search.cost).abs() < 1e-6);
    assert_cuts(&lawn, &tour, Method::Turn);
}

#[test]
fn a_turn_cost_buys_fewer_turns_and_gives_no_bound() {
    let (lawn, ground) = (random_lawn(6, 5.0), Ground::anywhere());
    let priced = Task { turn_cost: 2.0, ..task(&lawn, &ground, Method::Turn) };
    let tour = grid_tour(&priced, &Budget::untimed(0), &|_| ()).unwrap();
    assert!(path_cost(&tour.points, 2.0) < path_cost(&free_tour(&lawn, Method::Turn).points, 2.0));
    assert_eq!(tour.grid_lower_bound, None);
}

#[test]
fn a_cancel_reaches_into_the_simplex() {
    let (lawn, ground) = (random_lawn(0, 12.0), Ground::anywhere());
    // The first relaxation takes hundreds of iterations, and would give a bound.
    let board = paper_board(&lawn, &ground, Tiling::Pieces);
    let window = PixelWindow::new(&board, &lane_tour(&board, Lanes::Rows), &Region::everything(&board));
    let observer = Impatient(AtomicUsize::new(0), 20);
    assert_eq!(Program::new(&board, &window).solve(u64::MAX, &Budget::new(None, 0, &observer)).bound, 0.0);
}
