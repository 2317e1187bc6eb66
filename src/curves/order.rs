//! The order and the direction of the passes, by the true cost of each turn between two of them.
//!
//! A tour is a perfect matching of the passes' ends that makes one cycle with the passes. Simulated annealing
//! exchanges two or three of its pairs at a time. Lanes that are too near for a U-turn are dear to join, so it skips.

use std::collections::HashMap;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::tour::Role;
use super::workshop::Workshop;
use crate::geometry::Vector;
use crate::model::budget::Budget;
use crate::motion::{Path, Pose};

/// Each end is tried with so many others, chosen by cost from three times as many of the nearest.
const NEIGHBOURS: usize = 10;
/// The temperature falls between these shares of a circle's cost.
const HEAT: (f64, f64) = (0.12, 0.004);
/// After the first annealing, the links that no single curve makes are searched for and it runs again, this often.
const REFINEMENTS: usize = 2;
/// Till it is searched for, such a link is taken to cost this many times its chord, and a circle.
const DETOUR: f64 = 1.25;
/// Testing that a tour is one cycle counts as a move for each so many passes.
const PASSES_A_MOVE: usize = 40;

/// A pass that may be driven either way.
#[derive(Clone)]
pub(super) struct Stroke {
    /// From its first end to its second, and back.
    pub ways: [Path; 2],
    pub role: Role,
}

/// Ends `2n` and `2n + 1` belong to stroke `n`. The last two ends are where the tour begins and where it ends.
struct Costs<'a> {
    shop: &'a Workshop<'a>,
    /// For each end, the poses in which the robot leaves and enters by it.
    ends: Vec<[Option<Pose>; 2]>,
    /// Whether a link costs the same in both directions.
    is_symmetric: bool,
    /// For each end, the cheapest others with their costs.
    neighbours: Vec<Vec<(usize, f64)>>,
    /// The costs that are known, and whether each is the true one.
    known: HashMap<(usize, usize), (f64, bool)>,
}

/// `strokes` in the order and the direction in which they are driven from `from` to `to`, or to anywhere.
pub(super) fn ordered<'s>(
    shop: &Workshop,
    strokes: &'s [Stroke],
    (from, to): (Pose, Option<Pose>),
    moves_an_end: usize,
    rng: &mut Pcg64Mcg,
    budget: &Budget,
) -> Vec<(&'s Path, Role)> {
    let mut costs = Costs::new(shop, strokes, from, to);
    let mut mates = costs.greedy();
    let moves = moves_an_end * mates.len();
    for round in 0..=REFINEMENTS {
        let (heat, moves) = if round == 0 { (HEAT.0, moves) } else { (HEAT.0 / 3.0, moves / 3) };
        anneal(&mut costs, &mut mates, heat, moves, rng, budget);
        if round == REFINEMENTS || budget.is_spent() || !costs.search_links(&mates) {
            break;
        }
    }
    walk(&mates).map(|end| (&strokes[end / 2].ways[end % 2], strokes[end / 2].role)).collect()
}

/// The ends by which the strokes are entered, from the start on.
fn walk(mates: &[usize]) -> impl Iterator<Item = usize> + '_ {
    let start = mates.len() - 2;
    std::iter::successors(Some(mates[start]), |&end| Some(mates[end ^ 1])).take_while(move |&end| end < start)
}

impl<'a> Costs<'a> {
    fn new(shop: &'a Workshop<'a>, strokes: &[Stroke], from: Pose, to: Option<Pose>) -> Self {
        let of = |[there, back]: &[Path; 2]| {
            [[back.last_pose(), there.first_pose()], [there.last_pose(), back.first_pose()]]
        };
        let mut ends: Vec<_> =
            strokes.iter().flat_map(|stroke| of(&stroke.ways)).map(|poses| poses.map(Some)).collect();
        ends.extend([[Some(from), None], [None, to]]);
        let robot = &shop.problem().robot;
        let is_symmetric = robot.cutter.is_centred() && !matches!(robot.shape, Some(crate::motion::Shape::Hull(_)));
        let mut costs = Self { shop, ends, is_symmetric, neighbours: Vec::new(), known: HashMap::new() };

        let placed = (0..costs.ends.len()).filter_map(|end| Some(GeomWithData::new(costs.place(end)?.at.into(), end)));
        let tree: RTree<GeomWithData<[f64; 2], usize>> = RTree::bulk_load(placed.collect());
        // A U-turn spans two radii, so the nearest ends are seldom the cheapest.
        let nearest = 3 * NEIGHBOURS + (6.0 * shop.steering().radius) as usize;
        for end in 0..costs.ends.len() {
            let near =
                costs.place(end).into_iter().flat_map(|pose| tree.nearest_neighbor_iter(pose.at.into()).take(nearest));
            let others = near.map(|other| other.data).filter(|other| other / 2 != end / 2);
            let mut cheapest: Vec<_> = others.map(|other| (other, costs.between(end, other))).collect();
            cheapest.sort_by(|a, b| a.1.total_cmp(&b.1));
            cheapest.truncate(NEIGHBOURS);
            costs.neighbours.push(cheapest);
        }
        costs
    }

    fn place(&self, end: usize) -> Option<Pose> {
        self.ends[end][0].or(self.ends[end][1])
    }

    /// The poses between which the robot drives if these two ends are joined, for each direction that can differ.
    fn links(&self, a: usize, b: usize) -> impl Iterator<Item = (Pose, Pose)> + use<> {
        let both = [(a, b), (b, a)].map(|(from, to)| self.ends[from][0].zip(self.ends[to][1]));
        both.into_iter().flatten().take(if self.is_symmetric { 1 } else { 2 })
    }

    /// No link between two ends costs less.
    fn chord(&self, a: usize, b: usize) -> f64 {
        self.links(a, b).next().map_or(0.0, |(from, to)| from.at.distance(to.at))
    }

    fn between(&mut self, a: usize, b: usize) -> f64 {
        let key = (a.min(b), a.max(b));
        if let Some(&(cost, _)) = self.known.get(&key) {
            return cost;
        }
        let (mut cost, mut is_true) = (0.0_f64, true);
        for (from, to) in self.links(key.0, key.1) {
            let steering = self.shop.steering();
            let guess = || steering.least_cost(from, to).max(DETOUR * from.at.distance(to.at)) + steering.circle_cost();
            let direct = self.shop.clearway().steer(from, to);
            is_true &= direct.is_some();
            cost = cost.max(direct.map_or_else(guess, |curve| curve.cost));
        }
        self.known.insert(key, (cost, is_true));
        cost
    }

    /// Replaces the guesses among the links of `mates` by what a search finds. Returns whether there were any.
    fn search_links(&mut self, mates: &[usize]) -> bool {
        let pairs = mates.iter().copied().enumerate().filter(|(a, b)| a < b);
        let guessed: Vec<_> = pairs.filter(|pair| self.known.get(pair).is_some_and(|(_, is_true)| !is_true)).collect();
        for &(a, b) in &guessed {
            let found = self.links(a, b).filter_map(|(from, to)| self.shop.curved.link(from, to, f64::INFINITY));
            let cost = found.map(|link| self.shop.cost(&link)).fold(0.0, f64::max);
            self.known.insert((a, b), (cost, true));
            for (end, other) in [(a, b), (b, a)] {
                self.neighbours[end].iter_mut().filter(|it| it.0 == other).for_each(|it| it.1 = cost);
            }
        }
        !guessed.is_empty()
    }

    /// Joins the cheapest pairs that close no cycle, and then the chains, each to the nearest that is left.
    fn greedy(&self) -> Vec<usize> {
        let count = self.ends.len();
        let mut pairs: Vec<_> =
            (0..count).flat_map(|a| self.neighbours[a].iter().map(move |&(b, cost)| (cost, a, b))).collect();
        pairs.sort_by(|p, q| p.0.total_cmp(&q.0));
        // For each loose end, the one at the other end of its chain.
        let (mut mates, mut far): (Vec<Option<usize>>, Vec<usize>) =
            (vec![None; count], (0..count).map(|end| end ^ 1).collect());
        let join = |a: usize, b: usize, mates: &mut [Option<usize>], far: &mut [usize]| {
            (mates[a], mates[b]) = (Some(b), Some(a));
            let (p, q) = (far[a], far[b]);
            (far[p], far[q]) = (q, p);
        };
        for (_, a, b) in pairs {
            if mates[a].is_none() && mates[b].is_none() && far[a] != b {
                join(a, b, &mut mates, &mut far);
            }
        }
        let mut loose: Vec<usize> = (0..count).filter(|&end| mates[end].is_none()).collect();
        while let Some(a) = loose.pop() {
            let others = (0..loose.len()).filter(|&index| loose[index] != far[a] || loose.len() == 1);
            if let Some(index) = others.min_by_key(|&index| self.chord(a, loose[index]).to_bits()) {
                join(a, loose.swap_remove(index), &mut mates, &mut far);
            }
        }
        mates.into_iter().flatten().collect()
    }
}

fn anneal(costs: &mut Costs, mates: &mut Vec<usize>, heat: f64, moves: usize, rng: &mut Pcg64Mcg, budget: &Budget) {
    let (count, circle) = (mates.len(), costs.shop.steering().circle_cost().max(3.0));
    let mut paid: Vec<f64> = (0..count).map(|end| costs.between(end, mates[end])).collect();
    let (mut best, mut above_best, mut spent, mut temperature) = (mates.clone(), 0.0, 0, 0.0);
    for attempt in 0.. {
        if attempt % 1024 == 0 {
            if spent >= moves || count < 4 || budget.is_spent() {
                break;
            }
            temperature = circle * heat * (HEAT.1 / heat).powf(spent as f64 / moves as f64);
        }
        spent += 1;
        let allowance = -temperature * rng.random::<f64>().ln();
        let Some((pairs, rise)) = exchange(costs, mates, &paid, allowance, rng) else { continue };
        let before: Vec<_> = pairs.iter().flat_map(|&(a, b, _)| [(a, mates[a]), (b, mates[b])]).collect();
        pairs.iter().for_each(|&(a, b, _)| (mates[a], mates[b]) = (b, a));
        spent += count / 2 / PASSES_A_MOVE;
        if walk(mates).count() + 1 < count / 2 {
            before.into_iter().for_each(|(end, mate)| mates[end] = mate);
            continue;
        }
        pairs.iter().for_each(|&(a, b, cost)| (paid[a], paid[b]) = (cost, cost));
        above_best += rise;
        if above_best < -1e-9 {
            best.clone_from(mates);
            above_best = 0.0;
        }
    }
    *mates = best;
}

/// Two ends, and the cost of the link between them.
type Pair = (usize, usize, f64);

/// Two or three new pairs with their costs, and how much dearer they are than those that they break: `allowance` at most.
fn exchange(
    costs: &mut Costs,
    mates: &[usize],
    paid: &[f64],
    allowance: f64,
    rng: &mut Pcg64Mcg,
) -> Option<(Vec<Pair>, f64)> {
    let first = rng.random_range(0..mates.len());
    let (mut loose, mut rise) = (mates[first], -paid[first]);
    let (mut pairs, mut made) = ([(0, 0, 0.0); 3], 0);
    for _ in 0..rng.random_range(1..=2) {
        let near = &costs.neighbours[loose];
        let &(other, cost) = near.get(rng.random_range(0..near.len().max(1)))?;
        let is_touched = other == first
            || other == mates[first]
            || pairs[..made].iter().any(|pair| other == pair.1 || other == mates[pair.1]);
        if is_touched {
            return None;
        }
        (pairs[made], made) = ((loose, other, cost), made + 1);
        (loose, rise) = (mates[other], rise + cost - paid[other]);
    }
    if loose / 2 == first / 2 || rise + costs.chord(loose, first) > allowance {
        return None;
    }
    pairs[made] = (loose, first, costs.between(loose, first));
    rise += pairs[made].2;
    (rise <= allowance).then(|| (pairs[..=made].to_vec(), rise))
}
