//! Times each stage of planning, and checking and resuming, on generated gardens: `cargo bench`.

use std::f64::consts::TAU;
use std::sync::Mutex;
use std::time::Instant;

use lmp_planner::{
    Area, AreaKind, Body, Error, Field, Mower, Observer, Place, Point, Progress, Resume, Settings, Stage, check, plan,
    resume,
};

const STAGES: [Stage; 5] = [Stage::Workspace, Stage::FirstTour, Stage::Search, Stage::Polish, Stage::Verify];

/// Notes when each report comes.
struct Stopwatch(Mutex<Vec<(Stage, Instant)>>);

impl Observer for Stopwatch {
    fn progress(&self, progress: &Progress) {
        self.0.lock().expect("no observer panics").push((progress.stage, Instant::now()));
    }
}

/// A ring with three lobes and a centimetre of wobble.
fn blob(x: f64, y: f64, radius: f64) -> Vec<(f64, f64)> {
    let corners = (TAU * radius / 0.3).max(12.0) as u32;
    let corner = |step: u32| {
        let angle = TAU * f64::from(step) / f64::from(corners);
        let reach = radius * (1.0 + 0.15 * (3.0 * angle).sin()) + 0.01 * (f64::from(step) * 2.4).sin();
        (x + reach * angle.cos(), y + reach * angle.sin())
    };
    (0..corners).map(corner).collect()
}

/// About `area` square metres, with three beds and a dock.
fn garden(area: f64) -> Field {
    let radius = (area / 3.05).sqrt();
    let beds = [(0.4, 0.2), (-0.4, 0.3), (0.0, -0.45)].map(|(x, y)| blob(x * radius, y * radius, 0.11 * radius));
    let mut field =
        Field::new([beds.into_iter().fold(Area::new(AreaKind::Mow, blob(0.0, 0.0, radius)), Area::with_hole)]);
    field.dock = Some(Place::new(0.8 * radius, 0.0, None));
    field
}

fn timed<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<(T, f64), Error> {
    let began = Instant::now();
    Ok((work()?, began.elapsed().as_secs_f64()))
}

fn measure(name: &str, field: &Field, mower: &Mower) -> Result<(), Error> {
    let (settings, watch) = (Settings::default(), Stopwatch(Mutex::default()));
    let whole = plan(field, mower, &settings, &watch)?;
    watch.0.lock().expect("no observer panics").push((Stage::Verify, Instant::now()));
    let reports = watch.0.into_inner().expect("no observer panics");
    let spent_in = |stage: Stage| {
        let spans = reports.windows(2).filter(|pair| pair[0].0 == stage);
        spans.map(|pair| (pair[1].1 - pair[0].1).as_secs_f64()).fold(0.0, |sum, span| sum + span)
    };
    let mut seconds = STAGES.map(spent_in).to_vec();
    seconds.push(timed(|| check(field, mower, &settings, &whole))?.1);

    // The slowest replan, after a trampoline has appeared at 30%, 60% or 90% of the tour.
    let mut changed = field.clone();
    changed.areas.push(Area::new(AreaKind::KeepOut, blob(-0.3, 0.0, 1.0)));
    let mut slowest = 0.0_f64;
    for tenths in [3, 6, 9] {
        let from = Resume::from_plan(&whole, whole.waypoints.len() * tenths / 10, None)?;
        slowest = slowest.max(timed(|| resume(&changed, mower, &settings, &from, &()))?.1);
    }
    seconds.push(slowest);
    println!("| {name} | {} |", seconds.iter().map(|time| format!("{time:.3}")).collect::<Vec<_>>().join(" | "));
    Ok(())
}

fn main() -> Result<(), Error> {
    let disc = Mower::new(0.2, Body::Disc(0.2));
    let corners = [(0.45, 0.2), (0.45, -0.2), (-0.15, -0.2), (-0.15, 0.2)];
    let long = Mower::new(0.2, Body::Footprint(corners.map(Point::from).to_vec()));
    println!("| Seconds | {} | check | resume |", STAGES.map(|stage| stage.to_string()).join(" | "));
    println!("|{}", "---|".repeat(STAGES.len() + 3));
    measure("200 m², disc", &garden(200.0), &disc)?;
    measure("200 m², footprint", &garden(200.0), &long)?;
    measure("4,000 m², disc", &garden(4_000.0), &disc)?;
    measure("40,000 m², disc", &garden(40_000.0), &disc)
}
