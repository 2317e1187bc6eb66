//! `lmp resume`: what was driven, where the robot is, and new obstacles.

use std::path::PathBuf;
use std::time::Instant;

use lmp_planner::config::{Config, Job};
use lmp_planner::formats::{Map, PlanFile};
use lmp_planner::{Area, AreaKind, Error, ErrorKind, Place, Point, Resume};

use crate::arguments::{Input, Interruption, Options, Results};
use crate::{output, planning};

pub fn resume(
    input: &Input,
    options: &Options,
    stop: &Interruption,
    results: &Results,
    began: Instant,
) -> Result<(), Error> {
    let (from, earlier) = interruption(stop)?;
    let mut config = options.config(input)?;
    for (key, value) in &earlier.map_keys {
        if !config.is_set(key) || config.text(key).is_empty() {
            config.set(key, value.as_str().into())?;
        }
    }
    // A table of positions states no mower, and none is expected of it.
    if stop.plan.is_some() || earlier.plan.cut_width > 0.0 {
        output::warn(&config.inherit(&earlier.plan)?);
    }
    // Once more, for an option that is `auto` or empty.
    options.apply(&mut config)?;

    let mut inputs = input.files(&config);
    inputs.extend(stop.plan.iter().chain(&stop.track).cloned().chain(stop.keep_outs.iter().map(PathBuf::from)));
    output::refuse_bad_results(&results.outputs, &inputs)?;
    let mut job = planning::load(input, config, Some(&earlier))?;
    for keep_out in &stop.keep_outs {
        let areas = keep_outs(keep_out, &job)?;
        job.map.field.areas.extend(areas);
    }
    planning::plan(job, Some(&from), results, &inputs, began)
}

/// The interrupted run, and the file that tells of it.
fn interruption(stop: &Interruption) -> Result<(Resume, PlanFile), Error> {
    let pose = stop.pose.as_deref().map(pose).transpose()?;
    if let Some(path) = &stop.plan {
        let file = PlanFile::load(path)?;
        return Ok((Resume::from_plan(&file.plan, stop.reached.unwrap_or_default(), pose)?, file));
    }
    let file = PlanFile::load_track(stop.track.clone().unwrap_or_default())?;
    let track = file.plan.waypoints.clone();
    let end = track.last().map_or(Place::new(0.0, 0.0, None), |last| Place::new(last.x, last.y, Some(last.yaw)));
    Ok((Resume::from_track(track, pose.unwrap_or(end)), file))
}

/// A pose is spelt as `start` is.
fn pose(text: &str) -> Result<Place, Error> {
    let mut config = Config::default();
    let place = config.set("start", text.into()).and_then(|()| config.settings()).ok().and_then(|it| it.start);
    output::warn(&config.warnings().iter().map(|warning| warning.replace("start", "--pose")).collect::<Vec<_>>());
    place.ok_or_else(|| {
        Error::new(ErrorKind::InvalidSetting, format!("--pose is `{text}`, but it must be X,Y or X,Y,YAW"))
    })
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
    (reading.datum, reading.projection) = (job.map.datum, job.map.datum.map(|datum| datum.projection));
    let mut map = Map::load(text, &reading)?;
    if map.datum != job.map.datum {
        return Err(refuse("is in degrees, but the field is in metres and has no --datum".into()));
    }
    output::warn(&map.warnings);
    if !map.field.ways.is_empty() {
        return Err(refuse("holds a recorded way; give only outlines".into()));
    }
    map.field.areas.iter_mut().for_each(|area| area.kind = AreaKind::KeepOut);
    Ok(map.field.areas)
}
