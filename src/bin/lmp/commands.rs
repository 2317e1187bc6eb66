//! What each command does.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use lmp_planner::config::{Config, Value};
use lmp_planner::formats::{Datum, Drawing, Map, MapFormat, OutputFormat, PlanFile, Units, load_track};
use lmp_planner::{Area, AreaKind, Body, Error, ErrorKind, Mower, Place, Plan, Point, Resume, Settings};

use crate::arguments::{self, Command, Input, Interruption, Options, Results};
use crate::output::{self, print, tell};
use crate::progress::Reporter;

/// What is left of a time limit that reading has used up: the first plan is returned.
const LEAST_TIME: f64 = 1e-3;

pub fn run(command: Command, options: &Options, began: Instant) -> Result<ExitCode, Error> {
    match command {
        Command::Plan { input, results } => {
            refuse_bad_results(&results, &input, &[])?;
            Job::read(&input, options, None)?.plan(None, &results, began)?;
        }
        Command::Resume { input, interruption, results } => resume(&input, options, &interruption, &results, began)?,
        Command::Check { input, plan } => return check(&input, options, &plan),
        Command::World { input, output } => world(&input, options, output)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut arguments::definition(), "lmp", &mut script);
            print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// All that the library needs, read and checked.
struct Job {
    config: Config,
    map: Map,
    mower: Mower,
    settings: Settings,
}

impl Job {
    /// `datum` is that of a plan whose frame the map must share.
    fn read(input: &Input, options: &Options, datum: Option<Datum>) -> Result<Self, Error> {
        let mut config = input.config.as_ref().map_or_else(|| Ok(Config::default()), Config::load)?;
        options.apply(&mut config)?;
        let mut reading = config.map_options()?;
        if let Some(datum) = datum.filter(|datum| *reading.datum.get_or_insert(*datum) != *datum) {
            let message =
                format!("the plan was made about the datum {},{}; give that or none", datum.latitude, datum.longitude);
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        }
        let map = Map::load(&input.field, &reading)?;
        if map.format == Some(MapFormat::Poly) && !config.is_set("cut_width") {
            config.set("cut_width", Value::Float(1.0))?;
        }
        output::warn(&map.warnings);
        if map.format == Some(MapFormat::OpenMower) && !config.is_set("outline") {
            tell(
                "note: outlines are taken as the grass's edge; if they were recorded by driving, give --outline driven",
            );
        }
        Ok(Self { mower: config.mower()?, settings: config.settings()?, map, config })
    }

    fn plan(mut self, from: Option<&Resume>, results: &Results, began: Instant) -> Result<(), Error> {
        if let Some(limit) = &mut self.settings.time_limit {
            *limit = (*limit - began.elapsed().as_secs_f64()).max(LEAST_TIME);
        }
        let Self { map, mower, settings, .. } = &self;
        let reporter = Reporter::new(results, began);
        let mut plan = match from {
            Some(from) => lmp_planner::resume(&map.field, mower, settings, from, &reporter),
            None => lmp_planner::plan(&map.field, mower, settings, &reporter),
        }?;
        drop(reporter);
        output::warn(&plan.warnings);
        plan.warnings.splice(..0, map.warnings.iter().cloned());

        let drawing = Drawing::new(map, &plan);
        let render = |path: &PathBuf| Ok((path.clone(), drawing.render(OutputFormat::of(path)?)?));
        output::write_all(&results.outputs.iter().map(render).collect::<Result<Vec<_>, Error>>()?)?;
        if results.quiet { Ok(()) } else { print(&self.summary(&plan, began)) }
    }

    fn summary(&self, plan: &Plan, began: Instant) -> String {
        let count = |kind| self.map.field.areas.iter().filter(|area| area.kind == kind).count();
        let holes: usize = self.map.field.areas.iter().map(|area| area.holes.len()).sum();
        let map = format!(
            "{} read as {} (see --units); areas: {} to mow, {} to keep out of, {} to drive over, {}",
            self.map.format.map(|format| format.to_string()).unwrap_or_default(),
            if self.map.units == Units::Degrees { "degrees" } else { "metres" },
            count(AreaKind::Mow),
            count(AreaKind::KeepOut) + holes,
            count(AreaKind::Drive),
            if self.map.field.dock.is_some() { "a dock" } else { "no dock" },
        );
        let mower = match &self.mower.body {
            Body::Disc(radius) if self.config.is_set("robot_radius") => format!("a disc of radius {radius} m"),
            Body::Disc(radius) => format!("a disc of radius {radius} m, assumed: give --robot-radius or --footprint"),
            Body::Footprint(corners) => format!("a footprint of {} corners", corners.len()),
            _ => "none: the tour may leave the field".into(),
        };
        let figures = [("Map", map), ("Body", mower)].into_iter().chain(Drawing::new(&self.map, plan).figures());
        let figures = figures.chain([("Planned in", format!("{:.2} s", began.elapsed().as_secs_f64()))]);
        figures.map(|(label, value)| format!("{label:<12} {value}\n")).collect()
    }
}

fn refuse_bad_results(results: &Results, input: &Input, more_inputs: &[&Path]) -> Result<(), Error> {
    results.outputs.iter().try_for_each(|path| {
        OutputFormat::of(path)?;
        output::refuse_bad_place(path, input.files().chain(more_inputs.iter().copied()))
    })
}

fn world(input: &Input, options: &Options, path: Option<PathBuf>) -> Result<(), Error> {
    path.iter().try_for_each(|path| output::refuse_bad_place(path, input.files()))?;
    let job = Job::read(input, options, None)?;
    let world = lmp_planner::sim::world(&job.map.field, &job.mower, &job.settings)?;
    match path {
        Some(path) => output::write_all(&[(path, world.into())]),
        None => print(&world),
    }
}

fn check(input: &Input, options: &Options, path: &Path) -> Result<ExitCode, Error> {
    let PlanFile { plan, datum, .. } = PlanFile::load(path)?;
    let job = Job::read(input, options, datum)?;
    if plan.cut_width > 0.0 && plan.cut_width != job.mower.cut_width {
        let (made, judged) = (plan.cut_width, job.mower.cut_width);
        tell(&format!(
            "warning: the plan was made for a cut width of {made} m, but is judged for {judged} m (--cut-width)"
        ));
    }
    let report = lmp_planner::check(&job.map.field, &job.mower, &job.settings, &plan)?;
    let verdict = if report.faults.is_empty() { "sound" } else { "not sound" };
    let faults: String = report.faults.iter().map(|fault| format!("  {}\n", fault.message)).collect();
    print(&format!("The plan is {verdict}: {:.3} m, {:.1} rad of turning\n{faults}", report.length, report.turning))?;
    Ok(if report.faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn resume(
    input: &Input,
    options: &Options,
    stop: &Interruption,
    results: &Results,
    began: Instant,
) -> Result<(), Error> {
    let driven = stop.plan.iter().chain(&stop.track).map(PathBuf::as_path);
    refuse_bad_results(results, input, &driven.chain(stop.keep_outs.iter().map(Path::new)).collect::<Vec<_>>())?;
    let pose = stop.pose.as_deref().map(pose).transpose()?;
    let (from, datum) = match (&stop.plan, &stop.track) {
        (Some(path), _) => {
            let file = PlanFile::load(path)?;
            (Resume::from_plan(&file.plan, stop.reached.unwrap_or_default(), pose)?, file.datum)
        }
        (None, path) => {
            let track = load_track(path.clone().unwrap_or_default())?;
            let end =
                track.last().map_or(Place::new(0.0, 0.0, None), |last| Place::new(last.x, last.y, Some(last.yaw)));
            (Resume::from_track(track, pose.unwrap_or(end)), None)
        }
    };
    let mut job = Job::read(input, options, datum)?;
    for keep_out in &stop.keep_outs {
        let areas = keep_outs(keep_out, &job)?;
        job.map.field.areas.extend(areas);
    }
    job.plan(Some(&from), results, began)
}

fn pose(text: &str) -> Result<Place, Error> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|part| part.trim().parse().ok().filter(|n: &f64| n.is_finite())).collect();
    match numbers.as_deref() {
        Some(&[x, y]) => Ok(Place::new(x, y, None)),
        Some(&[x, y, yaw]) => Ok(Place::new(x, y, Some(yaw))),
        _ => Err(Error::new(ErrorKind::InvalidSetting, format!("--pose is `{text}`, but it must be X,Y or X,Y,YAW"))),
    }
}

/// The areas that one `--keep-out` adds to the job's map.
fn keep_outs(text: &str, job: &Job) -> Result<Vec<Area>, Error> {
    let refuse = |why: String| Error::new(ErrorKind::InvalidSetting, format!("--keep-out `{text}` {why}"));
    if text.trim_start().starts_with('[') {
        let corners: Vec<(f64, f64)> =
            serde_json::from_str(text).map_err(|error| refuse(format!("is not [[x,y],...]: {error}")))?;
        if corners.len() < 3 {
            return Err(refuse("needs at least three corners".into()));
        }
        return Ok(vec![Area::new(AreaKind::KeepOut, corners.into_iter().map(Point::from)).named("the new keep-out")]);
    }
    let mut reading = job.config.map_options()?;
    reading.datum = job.map.datum;
    let mut map = Map::load(text, &reading)?;
    if map.datum != job.map.datum {
        return Err(refuse("is in degrees, but the field is in metres and has no --datum".into()));
    }
    output::warn(&map.warnings);
    map.field.areas.iter_mut().for_each(|area| area.kind = AreaKind::KeepOut);
    Ok(map.field.areas)
}
