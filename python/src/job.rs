//! A map and its settings, read and checked, and what can be done with them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lmp_planner::config::{self, Config};
use lmp_planner::formats::{Map, Units};
use lmp_planner::{Area, AreaKind, Error, ErrorKind, Field, Place, Plan, Resume};
use pyo3::prelude::*;

use crate::errors::{exception, snake_case};
use crate::settings::{apply, config_of};
use crate::tour::Tour;
use crate::watch::{apart, watched};

/// An outline and then its holes.
type Rings = Vec<Vec<(f64, f64)>>;
/// x, y and perhaps a yaw.
type Pose = (f64, f64, Option<f64>);
/// Its kind, x, y and message.
type Fault = (String, f64, f64, String);
/// A settings file, and the keywords that win over it.
type Keys = (Option<PathBuf>, Vec<(String, String)>);

/// A map file, or the polygons to mow.
#[derive(FromPyObject)]
pub enum Source {
    File(PathBuf),
    Lawns(Vec<Rings>),
}

#[pyclass(frozen, module = "lmp._native")]
pub struct Job(config::Job);

#[pymethods]
impl Job {
    /// The map is read in the frame of the `earlier` plan. A job that `inherits` takes from that plan each key that
    /// is not given.
    #[new]
    fn new(
        py: Python<'_>,
        source: Source,
        keep_outs: Vec<Rings>,
        drive_areas: Vec<Rings>,
        keys: Keys,
        earlier: Option<&Tour>,
        inherits: bool,
    ) -> PyResult<Self> {
        apart(py, || {
            let (file, keywords) = keys;
            let mut config = config_of(file.as_deref(), &keywords)?;
            let mut assumed = Vec::new();
            if let Some(earlier) = earlier.filter(|_| inherits) {
                assumed = config.inherit(&earlier.plan)?;
                // Once more, for a keyword that is None.
                apply(&keywords, &mut config)?;
            }
            let mut job = read(source, config, earlier)?;
            job.warnings.extend(assumed);
            job.map.field.areas.extend(areas(AreaKind::KeepOut, keep_outs).chain(areas(AreaKind::Drive, drive_areas)));
            Ok(Self(job))
        })
    }

    fn plan(&self, py: Python<'_>, cancelled: Option<Py<PyAny>>) -> PyResult<Tour> {
        let config::Job { map, mower, settings, .. } = &self.0;
        watched(py, cancelled, |observer| self.tour(lmp_planner::plan(&map.field, mower, settings, observer)?))
    }

    fn resume_plan(
        &self,
        py: Python<'_>,
        old: &Tour,
        reached: usize,
        pose: Option<Pose>,
        cancelled: Option<Py<PyAny>>,
    ) -> PyResult<Tour> {
        self.resume(py, &Resume::from_plan(&old.plan, reached, pose.map(place)).map_err(exception)?, cancelled)
    }

    /// With no pose the robot is at the track's end.
    fn resume_track(
        &self,
        py: Python<'_>,
        track: &Tour,
        pose: Option<Pose>,
        cancelled: Option<Py<PyAny>>,
    ) -> PyResult<Tour> {
        let track = track.plan.waypoints.clone();
        let pose = pose.or(track.last().map(|end| (end.x, end.y, Some(end.yaw))));
        let pose = pose.ok_or_else(|| exception(Error::new(ErrorKind::InvalidSetting, "the track is empty")))?;
        self.resume(py, &Resume::from_track(track, place(pose)), cancelled)
    }

    /// The length, the turning, the faults and the warnings.
    fn check(&self, py: Python<'_>, tour: &Tour) -> PyResult<(f64, f64, Vec<Fault>, Vec<String>)> {
        let config::Job { map, mower, settings, .. } = &self.0;
        let report = apart(py, || lmp_planner::check(&map.field, mower, settings, &tour.plan))?;
        let faults = report.faults.into_iter();
        let faults =
            faults.map(|fault| (snake_case(&format!("{:?}", fault.kind)), fault.at.x, fault.at.y, fault.message));
        Ok((report.length, report.turning, faults.collect(), self.warnings().collect()))
    }
}

impl Job {
    fn resume(&self, py: Python<'_>, from: &Resume, cancelled: Option<Py<PyAny>>) -> PyResult<Tour> {
        let config::Job { map, mower, settings, .. } = &self.0;
        watched(py, cancelled, |observer| self.tour(lmp_planner::resume(&map.field, mower, settings, from, observer)?))
    }

    fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.map.warnings.iter().chain(&self.0.warnings).cloned()
    }

    fn tour(&self, mut plan: Plan) -> Result<Tour, Error> {
        plan.warnings.splice(..0, self.warnings());
        Ok(Tour {
            plan,
            map: self.0.map.clone(),
            mission: self.0.config.mission_options()?,
            stored_keys: BTreeMap::new(),
        })
    }
}

fn read(source: Source, config: Config, earlier: Option<&Tour>) -> Result<config::Job, Error> {
    match source {
        Source::File(path) => config::Job::load(path, config, earlier.map(|tour| (&tour.plan, tour.map.datum))),
        Source::Lawns(lawns) => {
            let reading = config.map_options()?;
            if reading.units == Some(Units::Degrees) {
                let message = "units is degrees, but a polygon is always in metres; give a map in degrees as a file";
                return Err(Error::new(ErrorKind::InvalidSetting, message));
            }
            let mut map = Map::from(Field::new(areas(AreaKind::Mow, lawns)));
            let datum = reading.datum.or(earlier.and_then(|tour| tour.map.datum));
            map.datum = datum.map(|datum| datum.with_projection(reading.projection.unwrap_or(datum.projection)));
            config::Job::new(map, config, earlier.map(|tour| &tour.plan))
        }
    }
}

fn areas(kind: AreaKind, polygons: Vec<Rings>) -> impl Iterator<Item = Area> {
    polygons.into_iter().map(move |rings| {
        let mut rings = rings.into_iter();
        let outline = Area::new(kind, rings.next().unwrap_or_default());
        rings.fold(outline, Area::with_hole)
    })
}

fn place((x, y, yaw): Pose) -> Place {
    Place::new(x, y, yaw)
}
