//! Coverage as a few points: the vertices of the legs' Voronoi diagram, clipped to the lawn.
//!
//! Give each point of the lawn to its nearest leg. What a leg cuts is convex, so it cuts its whole cell if it cuts
//! the cell's corners: where three cells meet, where two meet on the lawn's edge, and the lawn's own tips. The
//! corners may then move with the legs, for the cells still fill the lawn. These corners are the witnesses.
//!
//! They are found numerically and one may be missed. That costs a trial, never coverage: see `cover`.

use geo::Coord;

use super::outline::{LawnEdge, LawnEdges};
use super::tuning::{PROBE_STEP, SAFE_ROOM};
use super::window::{Freedom, Window};
use crate::geometry::{RADIUS, Vector, distance_to, nearest_fraction, xy};

/// Legs are shortened at both ends and shaken by about this much, so that no two are ever equally near.
const TRIM: f64 = 1e-3;
const SHAKE: f64 = 5e-5;
/// Stands for the nearest leg where none is within the horizon.
const NO_LEG: usize = usize::MAX;

/// A point that must stay within reach of up to three segments.
pub(super) struct Witness {
    pub at: Coord,
    pub freedom: Freedom,
    ties: [Tie; 3],
    count: usize,
}

/// The witness stays within `radius` of the segment between two of the window's points.
#[derive(Clone, Copy, Default)]
pub(super) struct Tie {
    pub ends: [usize; 2],
    pub radius: f64,
}

impl Witness {
    fn new(at: Coord, freedom: Freedom, legs: &[usize], window: &Window) -> Self {
        let mut witness = Self { at, freedom, ties: Default::default(), count: 0 };
        legs.iter().for_each(|&leg| witness.tie(window.legs[leg], RADIUS));
        witness
    }

    fn tie(&mut self, ends: [usize; 2], radius: f64) {
        self.ties[self.count] = Tie { ends, radius };
        self.count += 1;
    }

    pub fn ties(&self) -> &[Tie] {
        &self.ties[..self.count]
    }
}

/// The witnesses that involve a moving leg and lie within `horizon` of their legs.
pub(super) fn witnesses(window: &mut Window, outline: &LawnEdges, horizon: f64) -> Vec<Witness> {
    let sites: Vec<VoronoiSite> = window.legs.iter().map(|&ends| VoronoiSite::new(window, ends)).collect();
    let diagram = Diagram { sites, horizon };
    let mut found = Vec::with_capacity(64);
    let mut triples: Vec<[usize; 3]> = Vec::with_capacity(64);
    for &(leg, span) in &window.spans {
        diagram.walk_round(leg, span, &mut |mut legs, at| {
            legs.sort_unstable();
            if !triples.contains(&legs) && outline.contains(at) {
                triples.push(legs);
                found.push(Witness::new(at, Freedom::Free, &legs, window));
            }
        });
    }
    let stretches = window.stretches();
    for edge in outline.edges_near(&stretches, horizon) {
        diagram.walk_along(&edge, &stretches, window, &mut found);
    }
    found
}

/// A leg as the diagram sees it.
struct VoronoiSite {
    from: Coord,
    along: Coord,
    length: f64,
}

impl VoronoiSite {
    fn new(window: &Window, ends: [usize; 2]) -> Self {
        let shake = |end: usize, stride: f64| ((end * end + 1) as f64 * stride).fract() * SHAKE;
        let [a, b] = ends.map(|end| window.points[end] + xy(shake(end, 0.754_877_666), shake(end, 0.569_840_291)));
        let (length, along) = (a.distance(b), (b - a).unit());
        let trim = TRIM.min(length / 3.0);
        Self { from: a + along * trim, along, length: length - 2.0 * trim }
    }

    fn point(&self, distance: f64) -> Coord {
        self.from + self.along * distance
    }

    fn distance_squared(&self, p: Coord) -> f64 {
        let off = p - self.point((p - self.from).dot(self.along).clamp(0.0, self.length));
        off.dot(off)
    }

    /// The radius at which a disc that grows from `foot` in the direction `normal` meets this site, squashed.
    fn room(&self, foot: Coord, normal: Coord) -> f64 {
        let offset = foot - self.from;
        let height = self.along.cross(offset);
        let closing = 1.0 - self.along.cross(normal) * height.signum();
        // Where the disc would touch the site's line, times `closing`.
        let touch = offset.dot(self.along) * closing + height.abs() * normal.dot(self.along);
        if touch > 0.0 && touch < self.length * closing {
            return height.abs() / (height.abs() + closing / 2.0);
        }
        let end = if touch > 0.0 { self.point(self.length) } else { self.from } - foot;
        let ahead = end.dot(normal);
        1.0 - ahead / (end.dot(end) + ahead.abs() + f64::MIN_POSITIVE)
    }
}

/// Maps radii, infinity included, to the range 0 to 1, where a root is easier to find.
fn squash(radius: f64) -> f64 {
    radius / (radius + 0.5)
}

fn unsquash(room: f64) -> f64 {
    0.5 * room / (1.0 - room)
}

struct Diagram {
    sites: Vec<VoronoiSite>,
    horizon: f64,
}

impl Diagram {
    fn sites_near(&self, p: Coord, reach: f64, except: usize, near: &mut Vec<usize>) {
        near.clear();
        let is_near = |&site: &usize| site != except && self.sites[site].distance_squared(p) <= reach * reach;
        near.extend((0..self.sites.len()).filter(is_near));
    }

    /// Reports the corners of a leg's cell beside `span`, and round each end of the leg that the span includes.
    fn walk_round(&self, leg: usize, span: [Coord; 2], report: &mut impl FnMut([usize; 3], Coord)) {
        let site = &self.sites[leg];
        let [start, end] = span.map(|p| (p - site.from).dot(site.along).clamp(0.0, site.length));
        let steps = ((end - start) / PROBE_STEP).ceil().max(1.0) as usize;
        let (ahead, left) = (site.along, site.along.perp());
        let mut near = Vec::with_capacity(32);
        for step in 0..steps {
            let [a, b] = [step, step + 1].map(|at| site.point(start + (end - start) * at as f64 / steps as f64));
            self.sites_near(a.lerp(b, 0.5), 2.0 * self.horizon + a.distance(b) / 2.0, leg, &mut near);
            let mut walk = |probes: &[(Coord, Coord)]| self.walk_probes(leg, probes, &near, report);
            match (step == 0 && start == 0.0, step + 1 == steps && end == site.length) {
                (true, true) => {
                    walk(&[(a, left), (b, left), (b, ahead), (b, -left), (a, -left), (a, -ahead), (a, left)]);
                }
                (true, false) => walk(&[(b, -left), (a, -left), (a, -ahead), (a, left), (b, left)]),
                (false, true) => walk(&[(a, left), (b, left), (b, ahead), (b, -left), (a, -left)]),
                (false, false) => [left, -left].into_iter().for_each(|side| walk(&[(a, side), (b, side)])),
            }
        }
    }

    /// Carries the largest empty disc through the probes, each a foot on the leg and a direction.
    fn walk_probes(
        &self,
        leg: usize,
        probes: &[(Coord, Coord)],
        near: &[usize],
        report: &mut impl FnMut([usize; 3], Coord),
    ) {
        let mut reached = None;
        for pair in probes.windows(2) {
            let [(a, from), (b, to)] = [pair[0], pair[1]];
            let envelope = Envelope {
                near,
                ceiling: squash(self.horizon),
                place: |t: f64| (a.lerp(b, t), if from == to { from } else { from.lerp(to, t).unit() }),
                height: |site: usize, (foot, normal): (Coord, Coord)| self.sites[site].room(foot, normal),
            };
            let (first, last) = (reached.unwrap_or_else(|| envelope.lowest(0.0).0), envelope.lowest(1.0).0);
            envelope.changes((0.0, first), (1.0, last), 0, &mut |[one, other], (foot, normal), room| {
                if room > squash(SAFE_ROOM) {
                    report([leg, one, other], foot + normal * unsquash(room));
                }
            });
            reached = Some(last);
        }
    }

    /// Adds the witnesses on the part of a lawn edge that is near the `stretches`.
    fn walk_along(&self, edge: &LawnEdge, stretches: &[[Coord; 2]], window: &mut Window, found: &mut Vec<Witness>) {
        let (length, along) = (edge.from.distance(edge.to), (edge.to - edge.from).unit());
        let count = (length / PROBE_STEP).ceil();
        let mut steps: Vec<usize> = Vec::new();
        for stretch in stretches {
            let [s, t] = stretch.map(|p| nearest_fraction(p, edge.from, edge.to) * count);
            let margin = self.horizon * count / length;
            let range = (s.min(t) - margin) as usize..(s.max(t) + margin).ceil().min(count) as usize;
            steps.extend(range.filter(|&step| {
                let middle = edge.from.lerp(edge.to, (step as f64 + 0.5) / count);
                distance_to(middle, stretch[0], stretch[1]) <= self.horizon + length / count / 2.0
            }));
        }
        steps.sort_unstable();
        steps.dedup();
        let mut near = Vec::new();
        for step in steps {
            let [a, b] = [step, step + 1].map(|at| edge.from.lerp(edge.to, at as f64 / count));
            self.sites_near(a.lerp(b, 0.5), self.horizon + a.distance(b) / 2.0, NO_LEG, &mut near);
            let envelope = Envelope {
                near: &near,
                ceiling: self.horizon * self.horizon,
                place: |t: f64| a.lerp(b, t),
                height: |site: usize, p: Coord| self.sites[site].distance_squared(p),
            };
            let (first, last) = (envelope.lowest(0.0).0, envelope.lowest(1.0).0);
            if step == 0 && edge.starts_at_tip && first < window.moving_legs {
                found.push(Witness::new(a, Freedom::Fixed, &[first], window));
            }
            envelope.changes((0.0, first), (1.0, last), 0, &mut |legs, at, _| {
                if legs[0].min(legs[1]) < window.moving_legs {
                    // It stays on the edge by staying near the middle of a part of it.
                    let [back, on] =
                        [edge.from, edge.to].map(|end| (end - at).dot(along).clamp(-PROBE_STEP, PROBE_STEP));
                    let middle = window.pin(at + along * ((back + on) / 2.0));
                    let mut witness = Witness::new(at, Freedom::Slides(along), &legs, window);
                    witness.tie([middle; 2], ((on - back) / 2.0).max(1e-7));
                    found.push(witness);
                }
            });
        }
    }
}

/// The lowest of the sites' heights along a curve of places, from 0 to 1.
struct Envelope<'a, P, H> {
    near: &'a [usize],
    ceiling: f64,
    place: P,
    height: H,
}

impl<T: Copy, P: Fn(f64) -> T, H: Fn(usize, T) -> f64> Envelope<'_, P, H> {
    fn height_of(&self, site: usize, place: T) -> f64 {
        if site == NO_LEG { self.ceiling } else { (self.height)(site, place) }
    }

    fn lowest(&self, t: f64) -> (usize, f64) {
        let place = (self.place)(t);
        let heights = self.near.iter().map(|&site| (site, (self.height)(site, place)));
        heights.fold((NO_LEG, self.ceiling), |lowest, next| if next.1 < lowest.1 { next } else { lowest })
    }

    /// Reports the two sites, the place and the height wherever the lowest site changes between `from` and `to`.
    fn changes(&self, from: (f64, usize), to: (f64, usize), depth: u8, report: &mut impl FnMut([usize; 2], T, f64)) {
        if from.1 == to.1 {
            return;
        }
        let t = self.crossing(from, to);
        let (lowest, height) = self.lowest(t);
        if lowest != from.1 && lowest != to.1 && depth < 8 {
            self.changes(from, (t, lowest), depth + 1, report);
            self.changes((t, lowest), to, depth + 1, report);
        } else if from.1 != NO_LEG && to.1 != NO_LEG {
            report([from.1, to.1], (self.place)(t), height);
        }
    }

    /// Where the two sites are equally high, by false position with the Illinois rule.
    fn crossing(&self, (mut low, one): (f64, usize), (mut high, other): (f64, usize)) -> f64 {
        let excess = |t: f64| {
            let place = (self.place)(t);
            self.height_of(one, place) - self.height_of(other, place)
        };
        let (mut below, mut above) = (excess(low), excess(high));
        let (mut t, mut was_below) = (low, None);
        for _ in 0..30 {
            if above <= below || high - low < 1e-7 {
                break;
            }
            t = low + (high - low) * (below / (below - above)).clamp(1e-3, 1.0 - 1e-3);
            let here = excess(t);
            if here.abs() < 1e-8 {
                break;
            }
            let damping = if was_below == Some(here < 0.0) { 0.3 } else { 1.0 };
            if here < 0.0 {
                (low, below, above) = (t, here, above * damping);
            } else {
                (high, above, below) = (t, here, below * damping);
            }
            was_below = Some(here < 0.0);
        }
        t
    }
}
