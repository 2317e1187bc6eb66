//! A path as a linked list of steps, with an index of where each one cuts.

use geo::{Coord, Rect};

use crate::geometry::{NO_LENGTH, Sweep, Vector, heading};
use crate::motion::{Cutter, Path, Step};
use crate::polish::cells::Cells;

/// A leg runs along its heading if it strays less than this for each cut width: rounding, and no more.
const ASKEW: f64 = 1e-6;

struct Node {
    step: Step,
    previous: Option<usize>,
    next: Option<usize>,
    /// Whether the robot drives on from here forwards with the blade on, so that the leg may change.
    is_plain: bool,
    is_alive: bool,
    /// What is cut in the pivot here and on the drive from here.
    sweeps: Vec<Sweep>,
}

/// New vertices in the place of those between the first and the last of `old`.
pub(super) struct Change {
    pub old: Vec<usize>,
    pub new: Vec<Coord>,
}

pub(super) struct Chain {
    /// A step keeps its name, which is its index here, until it is removed. The first is never removed.
    nodes: Vec<Node>,
    unused: Vec<usize>,
    cells: Cells<u32>,
    cutter: Cutter,
}

impl Chain {
    pub fn new(path: &Path, cutter: Cutter, pinned: &[Coord], bounds: Rect) -> Self {
        let is_pinned: Vec<bool> = path.iter().map(|step| pinned.contains(&step.at)).collect();
        let node = |index: usize| {
            let (step, next) = (path[index], Some(index + 1).filter(|&next| next < path.len()));
            let leg = path[next.unwrap_or(index)].at - step.at;
            let is_forwards = leg.length() > NO_LENGTH && leg.unit().distance(heading(step.yaw)) < ASKEW;
            let is_plain = index > 0 && step.blade && is_forwards && !is_pinned[index];
            Node { step, previous: index.checked_sub(1), next, is_plain, is_alive: true, sweeps: Vec::new() }
        };
        let nodes = (0..path.len()).map(node).collect();
        let mut chain = Self { nodes, unused: Vec::new(), cells: Cells::new(bounds), cutter };
        (0..path.len()).for_each(|id| chain.file(id));
        chain
    }

    /// Every name is less than this.
    pub fn names(&self) -> usize {
        self.nodes.len()
    }

    pub fn step(&self, id: usize) -> Step {
        self.nodes[id].step
    }

    pub fn previous(&self, id: usize) -> Option<usize> {
        self.nodes[id].previous
    }

    pub fn next(&self, id: usize) -> Option<usize> {
        self.nodes[id].next
    }

    /// The step `first` and the `count` after it, if all the legs between them may change.
    pub fn stretch(&self, first: usize, count: usize) -> Option<Vec<usize>> {
        let ids: Vec<usize> = std::iter::successors(Some(first), |&id| self.next(id)).take(count + 1).collect();
        let may_change = |&id: &usize| self.nodes[id].is_alive && self.nodes[id].is_plain;
        (ids.len() > count && ids[..count].iter().all(may_change)).then_some(ids)
    }

    /// Whether the steps that `change` replaces still follow one another.
    pub fn is_current(&self, change: &Change) -> bool {
        self.stretch(change.old[0], change.old.len() - 1).is_some_and(|ids| ids == change.old)
    }

    /// The sweeps of all steps but `except` that may come within `reach` of a segment.
    pub fn sweeps_near(&self, ends: [Coord; 2], reach: f64, except: &[usize]) -> impl Iterator<Item = Sweep> {
        let ids = self.cells.near(&[ends], reach).into_iter().map(|id| id as usize);
        ids.filter(move |id| !except.contains(id)).flat_map(|id| self.nodes[id].sweeps.iter().copied())
    }

    pub fn sweeps(&self, id: usize) -> &[Sweep] {
        &self.nodes[id].sweeps
    }

    /// The steps that `change` puts in the place of its old ones, with the step before them and the one after.
    pub fn changed(&self, change: &Change) -> Path {
        let (first, last) = (change.old[0], change.old[change.old.len() - 1]);
        let points = [&[self.step(first).at], &change.new[..], &[self.step(last).at]].concat();
        let legs = points.windows(2).map(|leg| Step::new(leg[0], (leg[1] - leg[0]).angle()));
        let (before, after) = (self.previous(first).map(|id| self.step(id)), self.next(last).map(|id| self.step(id)));
        before.into_iter().chain(legs).chain([self.step(last), after.unwrap_or(self.step(last))]).collect()
    }

    pub fn adopt(&mut self, change: &Change) {
        let (steps, last) = (self.changed(change), change.old[change.old.len() - 1]);
        change.old.iter().for_each(|&id| self.unfile(id));
        for &id in &change.old[1..change.old.len() - 1] {
            self.nodes[id].is_alive = false;
            self.unused.push(id);
        }
        let mut ids = vec![change.old[0]];
        self.nodes[ids[0]].step = steps[1];
        ids.extend(steps[2..2 + change.new.len()].iter().map(|&step| self.allocate(step)));
        ids.push(last);
        for pair in ids.windows(2) {
            (self.nodes[pair[0]].next, self.nodes[pair[1]].previous) = (Some(pair[1]), Some(pair[0]));
        }
        ids.into_iter().for_each(|id| self.file(id));
    }

    fn allocate(&mut self, step: Step) -> usize {
        let node = Node { step, previous: None, next: None, is_plain: true, is_alive: true, sweeps: Vec::new() };
        match self.unused.pop() {
            Some(id) => {
                self.nodes[id] = node;
                id
            }
            None => {
                self.nodes.push(node);
                self.nodes.len() - 1
            }
        }
    }

    fn file(&mut self, id: usize) {
        let Node { step, previous, next, .. } = self.nodes[id];
        let around: Path = [previous, Some(id), next].map(|other| self.step(other.unwrap_or(id))).into_iter().collect();
        self.nodes[id].sweeps = if step.blade { around.sweeps_at(1, &self.cutter) } else { Vec::new() };
        self.nodes[id].sweeps.iter().for_each(|sweep| self.cells.insert(id as u32, sweep.from, sweep.to));
    }

    fn unfile(&mut self, id: usize) {
        self.nodes[id].sweeps.iter().for_each(|sweep| self.cells.remove(id as u32, sweep.from, sweep.to));
    }

    pub fn path(&self) -> Path {
        std::iter::successors(Some(0), |&id| self.next(id)).map(|id| self.step(id)).collect()
    }
}
