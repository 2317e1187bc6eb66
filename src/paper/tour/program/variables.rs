//! The program's variables: every tile that a tour may use in a box of cells.

use std::ops::Range;

use crate::paper::grid::Cell;
use crate::paper::pieces::{self, EAST, NORTH, SOUTH, Side, side_pairs};
use crate::paper::tour::board::Board;
use crate::paper::tour::circuit::{Link, Port, link};
use crate::paper::tour::window::PixelWindow;
use crate::paper::tuning::program::MOST_CELLS;

/// A value this near to a whole number is one, and a bound this near to a cost proves it.
pub(super) const TOLERANCE: f64 = 1e-6;

/// Where a tile meets a gate, from the cell on one side of it.
#[derive(Clone, Copy)]
pub(super) struct TileEnd {
    pub cell: usize,
    pub gate: usize,
    /// +1 from the cell to the west or south of the gate, -1 from the other.
    pub sign: f64,
}

pub(super) struct TileVariable {
    pub ends: [TileEnd; 2],
    pub cost: f64,
    /// Where links meet it, unless it is a non-covering tile and so part of a link itself.
    ports: Option<[Port; 2]>,
}

impl TileVariable {
    /// How often a best tour may use it. Of three passes between two gates, two could be left out.
    pub fn most(&self) -> f64 {
        if self.ports.is_some() { 1.0 } else { 2.0 }
    }
}

pub(super) struct Variables {
    pub tiles: Vec<TileVariable>,
    /// The tiles of which a tour takes exactly one: the pieces for a pixel, or one fixed connection.
    pub duties: Vec<Range<usize>>,
    /// The cost of the window as it stands.
    pub present_cost: f64,
    corner: Cell,
    width: usize,
    height: usize,
}

impl Variables {
    /// None if the window has nothing to choose, or is too large.
    ///
    /// The box is that of the stops, since a link that left it could be mirrored back in. The non-covering U-turn is
    /// left out: the two tiles that it would join lie in one cell, where one tile does their work for less.
    pub fn new(board: &Board, window: &PixelWindow) -> Option<Self> {
        let cells = || window.stops.iter().map(|stop| board.cell(stop.entry.pixel));
        // A fixed connection may end in a gate that faces out of the box.
        let margin = i32::from(window.stops.iter().any(|stop| stop.fixed));
        let (rows, cols) = (|| cells().map(|cell| cell.row), || cells().map(|cell| cell.col));
        let corner = Cell { row: rows().min()? - margin, col: cols().min()? - margin };
        let height = (rows().max()? + margin + 1 - corner.row) as usize;
        let width = (cols().max()? + margin + 1 - corner.col) as usize;
        if window.stops.len() < 2 || width * height > MOST_CELLS {
            return None;
        }
        let present_cost = window.links().into_iter().map(|[a, b]| board.link_cost(a, b)).sum();
        let mut variables = Self { tiles: Vec::new(), duties: Vec::new(), present_cost, corner, width, height };
        for (index, stop) in window.stops.iter().enumerate() {
            let before = window.stops[(index + window.stops.len() - 1) % window.stops.len()];
            if before.fixed {
                variables.add_duty(board, [([before.entry, stop.exit], 0.0)]);
            } else if !stop.fixed {
                let pixel = stop.entry.pixel;
                let piece = |(a, b)| ([a, b].map(|side| Port { pixel, side }), board.tile_cost(pixel, a, b));
                variables.add_duty(board, side_pairs().map(piece));
                variables.present_cost += board.tile_cost(pixel, stop.entry.side, stop.exit.side);
            }
        }
        for (a, b) in side_pairs().filter(|(a, b)| a != b) {
            let cost = pieces::Tile::direct(a, b, board.turn_cost).cost;
            for cell in 0..variables.cells() {
                variables.tiles.push(TileVariable {
                    ends: [a, b].map(|side| variables.end(cell, side)),
                    cost,
                    ports: None,
                });
            }
        }
        Some(variables)
    }

    fn add_duty(&mut self, board: &Board, choices: impl IntoIterator<Item = ([Port; 2], f64)>) {
        let first = self.tiles.len();
        for (ports, cost) in choices {
            let ends = ports.map(|port| {
                let Cell { row, col } = board.cell(port.pixel);
                self.end((row - self.corner.row) as usize * self.width + (col - self.corner.col) as usize, port.side)
            });
            self.tiles.push(TileVariable { ends, cost, ports: Some(ports) });
        }
        self.duties.push(first..self.tiles.len());
    }

    pub fn cells(&self) -> usize {
        self.width * self.height
    }

    /// More than the number of any gate.
    pub fn gates(&self) -> usize {
        2 * (self.width + 1) * (self.height + 1)
    }

    /// A gate is numbered after the cell to its east or north.
    fn end(&self, cell: usize, side: Side) -> TileEnd {
        let (row, col) =
            (cell / self.width + usize::from(side == NORTH), cell % self.width + usize::from(side == EAST));
        let gate = 2 * (row * (self.width + 1) + col) + usize::from(side == NORTH || side == SOUTH);
        TileEnd { cell, gate, sign: if side == EAST || side == NORTH { 1.0 } else { -1.0 } }
    }

    /// The tile to branch on, unless every count is whole.
    pub fn most_fractional(&self, counts: &[f64]) -> Option<usize> {
        let fraction = |tile: usize| (counts[tile] - counts[tile].round()).abs();
        let weight = |tile: usize| fraction(tile) * self.tiles[tile].cost.max(0.1);
        (0..counts.len()).filter(|&tile| fraction(tile) > TOLERANCE).max_by(|&a, &b| weight(a).total_cmp(&weight(b)))
    }

    /// The links of a whole and connected solution, in the order of an Euler tour of its tiles.
    pub fn links(&self, counts: &[f64]) -> Vec<Link> {
        let mut unused: Vec<_> = counts.iter().map(|count| count.round() as u32).collect();
        let mut leaving = vec![Vec::new(); self.gates()];
        for (index, tile) in self.tiles.iter().enumerate().filter(|&(index, _)| unused[index] > 0) {
            (0..2).for_each(|end| leaving[tile.ends[end].gate].push((index, end)));
        }
        let start = self.duties[0].clone().find(|&tile| unused[tile] > 0).unwrap_or(0);
        unused[start] = 0;
        // Hierholzer's walk: tiles, each with the end by which it was entered. They come off it in reverse order.
        let (mut walk, mut passes) = (vec![(start, 0)], Vec::new());
        while let Some(&(tile, entry)) = walk.last() {
            let TileVariable { ends, ports, .. } = &self.tiles[tile];
            if let Some(&next) = leaving[ends[1 - entry].gate].iter().find(|next| unused[next.0] > 0) {
                unused[next.0] -= 1;
                walk.push(next);
            } else {
                passes.extend(ports.map(|ports| (ports[1 - entry], ports[entry])));
                walk.pop();
            }
        }
        passes.iter().zip(passes.iter().cycle().skip(1)).map(|(pass, next)| link(pass.1, next.0)).collect()
    }
}
