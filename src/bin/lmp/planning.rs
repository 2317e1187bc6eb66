//! Reading a job, planning it and writing the results, for `lmp plan` and `lmp resume` alike.

use std::path::PathBuf;
use std::time::Instant;

use lmp_planner::config::{Config, Job};
use lmp_planner::formats::{Drawing, MapFormat, OutputFormat, PlanFile};
use lmp_planner::{Error, Resume};

use crate::arguments::{Input, Results};
use crate::output::{self, print, tell};
use crate::progress::Reporter;
use crate::summary;

/// What is left of a time limit that reading has used up: the first plan is returned.
const LEAST_TIME: f64 = 1e-3;
/// The formats of programs whose owners record their outlines by driving.
const RECORDED: [MapFormat; 3] = [MapFormat::OpenMower, MapFormat::MowgliNext, MapFormat::Sunray];

/// Reads the map, in the frame of the `earlier` plan, and prints the warnings.
pub fn load(input: &Input, config: Config, earlier: Option<&PlanFile>) -> Result<Job, Error> {
    let job = Job::load(&input.field, config, earlier.map(|file| (&file.plan, file.datum)))?;
    output::warn(&job.map.warnings);
    output::warn(&job.warnings);
    for (key, then) in
        earlier.iter().flat_map(|file| &file.map_keys).filter(|(key, then)| job.config.text(key) != **then)
    {
        tell(&format!("warning: the plan's map was read with {key} {then:?}, but now with {:?}", job.config.text(key)));
    }
    if job.map.format.is_some_and(|format| RECORDED.contains(&format)) && !job.config.is_set("outline") {
        tell("note: outlines are taken as the grass's edge; if they were recorded by driving, give --outline driven");
    }
    Ok(job)
}

pub fn plan(
    mut job: Job,
    from: Option<&Resume>,
    results: &Results,
    inputs: &[PathBuf],
    began: Instant,
) -> Result<(), Error> {
    let mission = job.config.mission_options()?;
    results.outputs.iter().try_for_each(|path| Drawing::refuse_format(&job.map, OutputFormat::of(path)?))?;
    if let Some(limit) = &mut job.settings.time_limit {
        *limit = (*limit - began.elapsed().as_secs_f64()).max(LEAST_TIME);
    }
    let Job { map, mower, settings, .. } = &job;
    let reporter = Reporter::new(results, began);
    let mut plan = match from {
        Some(from) => lmp_planner::resume(&map.field, mower, settings, from, &reporter),
        None => lmp_planner::plan(&map.field, mower, settings, &reporter),
    }?;
    drop(reporter);
    output::warn(&plan.warnings);
    plan.warnings.splice(..0, map.warnings.iter().chain(&job.warnings).cloned());

    let (drawing, mut files, mut warnings) = (Drawing::new(map, &plan).with_mission(mission), Vec::new(), Vec::new());
    for path in &results.outputs {
        let (own, mut new) = drawing.files(path)?;
        new.retain(|warning| !warnings.contains(warning));
        warnings.extend(new);
        files.extend(own);
    }
    output::warn(&warnings);
    // A mission's parts and its fence have names that were not known before.
    files.iter().try_for_each(|(path, _)| output::refuse_bad_place(path, inputs))?;
    output::write_all(&files)?;
    if results.quiet {
        return Ok(());
    }
    let written = files.iter().map(|(path, _)| ("Written", path.display().to_string()));
    let took = ("Planned in", format!("{:.2} s", began.elapsed().as_secs_f64()));
    print(&summary::table(summary::of_job(&job).into_iter().chain(drawing.figures()).chain([took]).chain(written)))
}
