//! A judge by sampling, which shares no code with the planner.

use std::f64::consts::{PI, TAU};

use geo::{BooleanOps, BoundingRect, Buffer, Contains, Distance, Euclidean, Line, MultiPolygon, Polygon, unary_union};
use lmp_planner::{AreaKind, Body, Field, Mower, Outline, Plan, Point, Settings, UncutReason, Waypoint};
use rstar::RTree;

/// What is forgiven, in metres: the chords of arcs, and the cracks between areas that touch.
const SLACK: f64 = 0.002;
/// The distance between the points of the grass that are looked at.
const GRID: f64 = 0.093;
/// The way out of a dock and into it lies within this many metres of it.
const BY_THE_DOCK: f64 = 5.5;

pub type Verdict = Result<(), String>;

pub struct Judge<'a> {
    field: &'a Field,
    mower: &'a Mower,
    settings: &'a Settings,
    plan: &'a Plan,
    grass: Region,
    ground: Region,
    keep_out: Region,
    /// Poses 2 cm and 2 degrees apart at most.
    poses: Vec<Waypoint>,
}

struct Region {
    shape: MultiPolygon,
    sides: Vec<Line>,
}

impl Region {
    fn new(shape: MultiPolygon) -> Self {
        let rings = shape.iter().flat_map(|part| [part.exterior()].into_iter().chain(part.interiors()));
        Self { sides: rings.flat_map(|ring| ring.lines()).collect(), shape }
    }

    /// The distance from `p` to the edge, negative outside.
    fn depth(&self, p: geo::Point) -> f64 {
        let nearest = self.sides.iter().map(|side| Euclidean.distance(&p, side)).fold(f64::MAX, f64::min);
        if self.shape.contains(&p) { nearest } else { -nearest }
    }
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(fault()) }
}

fn polygon(outline: &[Point], holes: &[Vec<Point>]) -> Polygon {
    let ring = |points: &[Point]| points.iter().map(|p| (p.x, p.y)).collect();
    Polygon::new(ring(outline), holes.iter().map(|hole| ring(hole)).collect())
}

fn placed(pose: &Waypoint, point: Point) -> geo::Point {
    let (sin, cos) = pose.yaw.sin_cos();
    geo::Point::new(pose.x + cos * point.x - sin * point.y, pose.y + sin * point.x + cos * point.y)
}

fn poses(waypoints: &[Waypoint]) -> Vec<Waypoint> {
    let shares = |steps: f64| (0..=steps.ceil() as u32).map(move |step| f64::from(step) / steps.ceil().max(1.0));
    let mut poses = Vec::new();
    for (index, &Waypoint { x, y, yaw, blade, .. }) in waypoints.iter().enumerate() {
        let (before, next) = (waypoints[index.saturating_sub(1)].yaw, waypoints[(index + 1).min(waypoints.len() - 1)]);
        let (turn, dx, dy) = ((yaw - before + PI).rem_euclid(TAU) - PI, next.x - x, next.y - y);
        poses.extend(shares(turn.abs() / 0.035).map(|t| Waypoint::new(x, y, before + t * turn, blade)));
        poses.extend(shares(dx.hypot(dy) / 0.02).map(|t| Waypoint::new(x + t * dx, y + t * dy, yaw, blade)));
    }
    poses
}

impl<'a> Judge<'a> {
    pub fn new(field: &'a Field, mower: &'a Mower, settings: &'a Settings, plan: &'a Plan) -> Self {
        let all = |kinds: &[AreaKind], grown: f64| {
            let areas = field.areas.iter().filter(|area| kinds.contains(&area.kind));
            unary_union(&areas.map(|area| polygon(&area.outline, &area.holes).buffer(grown)).collect::<Vec<_>>())
        };
        let keep_out = all(&[AreaKind::KeepOut], 0.0);
        let grass = Region::new(all(&[AreaKind::Mow], 0.0).difference(&keep_out));
        let ground = Region::new(all(&[AreaKind::Mow, AreaKind::Drive], SLACK / 4.0).difference(&keep_out));
        Self {
            field,
            mower,
            settings,
            plan,
            grass,
            ground,
            keep_out: Region::new(keep_out),
            poses: poses(&plan.waypoints),
        }
    }

    /// `is_connected` says that every lawn can be reached.
    pub fn verdict(&self, is_connected: bool) -> Verdict {
        self.ends_and_headings()?;
        self.poses.iter().try_for_each(|pose| self.clearance(pose).and(self.blade(pose)))?;
        self.coverage(is_connected)
    }

    fn ends_and_headings(&self) -> Verdict {
        let waypoints = &self.plan.waypoints;
        let (first, last) = (waypoints[0], waypoints[waypoints.len() - 1]);
        let home = self.field.dock.map_or(Point::new(first.x, first.y), |dock| dock.position);
        require([first, last].iter().all(|end| (end.x - home.x).hypot(end.y - home.y) < 1e-6), || {
            "it is not closed".into()
        })?;
        waypoints.windows(2).try_for_each(|leg| {
            let ((sin, cos), dx, dy) = (leg[0].yaw.sin_cos(), leg[1].x - leg[0].x, leg[1].y - leg[0].y);
            let is_allowed = dx * cos + dy * sin > -1e-6 || self.settings.allow_reverse;
            require((dy * cos - dx * sin).abs() < 1e-5 && is_allowed, || format!("{leg:?} is not along its yaw"))
        })
    }

    /// The radius that what must stay inside sweeps in a turn.
    fn turning_room(&self) -> f64 {
        match &self.mower.body {
            _ if self.settings.outline == Outline::Driven => 0.0,
            Body::Footprint(corners) => corners.iter().map(|corner| corner.x.hypot(corner.y)).fold(0.0, f64::max),
            Body::Disc(radius) => *radius,
            _ => unreachable!("estates have bodies"),
        }
    }

    /// The distance between the body at `pose` and the edge of `region`: negative if they meet.
    fn gap(&self, pose: &Waypoint, region: &Region) -> f64 {
        let base = region.depth(placed(pose, Point::default())).abs() - self.turning_room();
        match &self.mower.body {
            Body::Footprint(corners) if self.settings.outline == Outline::Edge && base < 0.1 => {
                let body = Polygon::new(corners.iter().map(|&corner| placed(pose, corner)).collect(), vec![]);
                let nearest = region.sides.iter().map(|side| Euclidean.distance(side, &body)).fold(f64::MAX, f64::min);
                if nearest > 0.0 { nearest } else { -1.0 }
            }
            _ => base,
        }
    }

    fn clearance(&self, pose: &Waypoint) -> Verdict {
        let base = placed(pose, Point::default());
        let gap = if self.ground.depth(base) < -SLACK { -1.0 } else { self.gap(pose, &self.ground) };
        if gap >= self.settings.tracking_error - SLACK {
            return Ok(());
        }
        // A dock may stand in the margin, or outside the field.
        let is_docking = self
            .field
            .dock
            .is_some_and(|dock| (dock.position.x - pose.x).hypot(dock.position.y - pose.y) < BY_THE_DOCK);
        let is_clear = self.keep_out.depth(base) < SLACK && self.gap(pose, &self.keep_out) >= -SLACK;
        require(is_docking && is_clear && (gap >= -SLACK || !pose.blade), || format!("the body is outside at {pose:?}"))
    }

    fn blade(&self, pose: &Waypoint) -> Verdict {
        let reach = self.mower.cut_width / 2.0 + 2.0 * self.mower.cutter_offset.x.hypot(self.mower.cutter_offset.y);
        let cutter = placed(pose, self.mower.cutter_offset);
        let is_on_a_path = pose.blade && self.grass.depth(cutter) < -reach - SLACK && self.ground.depth(cutter) > SLACK;
        require(!is_on_a_path, || format!("the blade runs on a path at {pose:?}"))
    }

    /// Grass far from every edge is cut even by a robot that strays, and all other grass is cut or reported.
    fn coverage(&self, is_connected: bool) -> Verdict {
        let cutting = self.poses.iter().filter(|pose| pose.blade);
        let centres = RTree::bulk_load(cutting.map(|pose| placed(pose, self.mower.cutter_offset)).collect());
        let is_cut =
            |p: geo::Point, radius: f64| centres.locate_within_distance(p, (radius + SLACK).powi(2)).next().is_some();
        let pieces: Vec<_> =
            self.plan.uncut.iter().map(|piece| (piece.reason, polygon(&piece.outline, &piece.holes))).collect();
        let (radius, error) = (self.mower.cut_width / 2.0, self.settings.tracking_error);
        let deep = self.turning_room() + 2.0 * error + self.mower.cut_width + 2.0 * self.mower.min_turn_radius;
        let is_by_the_dock = |p: geo::Point| {
            self.field.dock.is_some_and(|dock| (dock.position.x - p.x()).hypot(dock.position.y - p.y()) < 1.2 + deep)
        };

        let bounds = self.grass.shape.bounding_rect().expect("an estate has grass");
        let steps = |from: f64, to: f64| {
            (0..).map(move |step| from + GRID * (f64::from(step) + 0.5)).take_while(move |at| *at < to)
        };
        let grid = steps(bounds.min().x, bounds.max().x)
            .flat_map(|x| steps(bounds.min().y, bounds.max().y).map(move |y| geo::Point::new(x, y)));
        for p in grid.filter(|&p| !is_cut(p, radius - error) && self.grass.depth(p) > SLACK) {
            let mut reasons = pieces
                .iter()
                .filter(|(_, piece)| Euclidean.distance(piece, &p) < 0.01)
                .map(|(reason, _)| *reason)
                .peekable();
            require(is_cut(p, radius + 0.005) || reasons.peek().is_some(), || {
                format!("{p:?} is neither cut nor reported")
            })?;
            let is_cut_off = reasons.any(|reason| reason == UncutReason::NotConnected) && !is_connected;
            let is_excused = self.grass.depth(p) < deep || is_cut_off || is_by_the_dock(p);
            require(is_excused, || format!("{p:?} is in the open, and not cut"))?;
        }
        Ok(())
    }
}
