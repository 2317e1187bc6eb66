//! A plan, with the map that it is drawn on.

use std::path::PathBuf;

use lmp_planner::formats::{Drawing, Map, OutputFormat, PlanFile, write_file};
use lmp_planner::mission::MissionOptions;
use lmp_planner::{Field, Plan};
use pyo3::prelude::*;

use crate::watch::apart;

#[pyclass(frozen, module = "lmp._native")]
pub struct Tour {
    pub plan: Plan,
    /// It has no areas if the plan came from a file.
    pub map: Map,
    pub mission: MissionOptions,
}

impl Tour {
    fn of_file(PlanFile { plan, datum, .. }: PlanFile) -> Self {
        let mut map = Map::from(Field::default());
        map.datum = datum;
        Self { plan, map, mission: MissionOptions::default() }
    }

    fn drawing(&self) -> Drawing<'_> {
        Drawing::new(&self.map, &self.plan).with_mission(self.mission)
    }

    fn text(&self, py: Python<'_>, format: OutputFormat) -> PyResult<String> {
        let bytes = apart(py, || self.drawing().render(format))?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }
}

#[pymethods]
impl Tour {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        apart(py, || PlanFile::load(path)).map(Self::of_file)
    }

    #[staticmethod]
    fn load_track(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        apart(py, || PlanFile::load_track(path)).map(Self::of_file)
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<Self> {
        apart(py, || PlanFile::parse(text.as_bytes())).map(Self::of_file)
    }

    fn has_map(&self) -> bool {
        !self.map.field.areas.is_empty()
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.text(py, OutputFormat::Json)
    }

    fn svg(&self, py: Python<'_>) -> PyResult<String> {
        self.text(py, OutputFormat::Svg)
    }

    /// The files written, and the warnings.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<(Vec<PathBuf>, Vec<String>)> {
        let write = || {
            let (files, warnings) = self.drawing().files(&path)?;
            files.iter().try_for_each(|(path, content)| write_file(path, content))?;
            Ok((files.into_iter().map(|(path, _)| path).collect(), warnings))
        };
        apart(py, write)
    }
}
