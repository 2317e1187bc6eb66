//! First tours, in near-linear time.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::board::Board;
use super::circuit::{Circuit, Port, TIE};
use crate::paper::grid::Cell;
use crate::paper::pieces::{EAST, NORTH, SOUTH, Side, WEST};

/// Which way a first tour's lanes run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lanes {
    Rows,
    Columns,
}

/// Drives each lane to its end and then on to the nearest end of another.
pub(super) fn lane_tour(board: &Board, way: Lanes) -> Circuit {
    let place = |&pixel: &u32| {
        let Cell { row, col } = board.cell(pixel);
        if way == Lanes::Rows { (row, col) } else { (col, row) }
    };
    let mut pixels: Vec<_> = (0..board.cells.len() as u32).collect();
    pixels.sort_by_key(place);
    let lanes: Vec<_> = pixels.chunk_by(|a, b| place(b) == (place(a).0, place(a).1 + 1)).collect();
    let end = |lane: usize, far: bool| {
        let centre = board.cell(lanes[lane][if far { lanes[lane].len() - 1 } else { 0 }]).centre();
        GeomWithData::new([centre.x, centre.y], (lane, far))
    };
    let mut waiting = RTree::bulk_load((0..lanes.len()).flat_map(|lane| [end(lane, false), end(lane, true)]).collect());
    let (near_side, far_side) = if way == Lanes::Rows { (WEST, EAST) } else { (SOUTH, NORTH) };
    let mut visits = Vec::with_capacity(pixels.len());
    let mut here = end(0, false);
    while let Some((lane, from_far)) = waiting.pop_nearest_neighbor(*here.geom()).map(|end| end.data) {
        here = end(lane, !from_far);
        waiting.remove(&here);
        if from_far {
            visits.extend(lanes[lane].iter().rev().map(|&pixel| (pixel, far_side, near_side)));
        } else {
            visits.extend(lanes[lane].iter().map(|&pixel| (pixel, near_side, far_side)));
        }
    }
    let mut tour = Circuit::through(&visits);
    put_in_pieces(board, &mut tour);
    tour
}

/// Chooses the sides for a tour whose order is settled.
///
/// Neighbours meet at their common gate. Each other link takes the sides that suit it and the two tiles best.
pub(super) fn put_in_pieces(board: &Board, tour: &mut Circuit) {
    let mut jumps = Vec::new();
    for end in tour.entries().collect::<Vec<_>>() {
        let mate = tour.mate(end);
        let (here, there) = (board.cell(end / 2), board.cell(mate / 2));
        let side = side_towards(here, there);
        tour.connect((end, side), (mate, side ^ 2));
        if here.steps_to(there) > 1 {
            jumps.push(end);
        }
    }
    for end in jumps {
        let mate = tour.mate(end);
        let tile = |end: u32, side| board.tile_cost(end / 2, side, tour.port(end ^ 1).side);
        let cost = |&(a, b): &(Side, Side)| {
            let link = board.open_link_cost(Port { pixel: end / 2, side: a }, Port { pixel: mate / 2, side: b });
            ((tile(end, a) + link + tile(mate, b)) / TIE) as u64
        };
        if let Some((a, b)) = (0..16).map(|sides| (sides / 4, sides % 4)).min_by_key(cost) {
            tour.connect((end, a), (mate, b));
        }
    }
    // A lone pixel is its own neighbour on no side.
    if board.cells.len() == 1 {
        let ports = |sides: Side| [sides / 4, sides % 4].map(|side| Port { pixel: 0, side });
        let cost = |&[a, b]: &[Port; 2]| ((board.tile_cost(0, a.side, b.side) + board.link_cost(a, b)) / TIE) as u64;
        if let Some([a, b]) = (0..16).map(ports).min_by_key(cost) {
            tour.connect((0, a.side), (1, b.side));
        }
    }
}

fn side_towards(from: Cell, to: Cell) -> Side {
    let (up, right) = (to.row - from.row, to.col - from.col);
    match (right.abs() >= up.abs(), right > 0, up > 0) {
        (true, true, _) => EAST,
        (true, false, _) => WEST,
        (false, _, true) => NORTH,
        (false, _, false) => SOUTH,
    }
}
