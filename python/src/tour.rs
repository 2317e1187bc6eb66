//! A plan, with the map that it is drawn on.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lmp_planner::formats::{Drawing, Map, OutputFormat, PlanFile, write_file};
use lmp_planner::mission::MissionOptions;
use lmp_planner::{Error, ErrorKind, Field, Plan};
use pyo3::prelude::*;

use crate::watch::apart;

#[pyclass(frozen, module = "lmp._native")]
pub struct Tour {
    pub plan: Plan,
    /// It has no areas if the plan came from a file.
    pub map: Map,
    pub mission: MissionOptions,
    /// The keys that its map was read with, if the plan came from a file. A map holds its own.
    pub stored_keys: BTreeMap<String, String>,
}

impl Tour {
    fn of_file(PlanFile { plan, datum, map_keys, .. }: PlanFile) -> Self {
        let mut map = Map::from(Field::default());
        map.datum = datum;
        Self { plan, map, mission: MissionOptions::default(), stored_keys: map_keys }
    }

    fn drawing(&self) -> Drawing<'_> {
        Drawing::new(&self.map, &self.plan).with_mission(self.mission)
    }

    fn render(&self, format: OutputFormat) -> Result<Vec<u8>, Error> {
        let content = self.drawing().render(format)?;
        if format != OutputFormat::Json || self.stored_keys.is_empty() {
            return Ok(content);
        }
        let mut file: serde_json::Value =
            serde_json::from_slice(&content).map_err(|error| Error::new(ErrorKind::Internal, error.to_string()))?;
        file["map_keys"] = serde_json::json!(self.stored_keys);
        Ok(format!("{file}\n").into())
    }

    fn text(&self, py: Python<'_>, format: OutputFormat) -> PyResult<String> {
        let bytes = apart(py, || self.render(format))?;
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
            let (files, warnings) = match OutputFormat::of(&path)? {
                OutputFormat::Json => (vec![(path.clone(), self.render(OutputFormat::Json)?)], Vec::new()),
                _ => self.drawing().files(&path)?,
            };
            files.iter().try_for_each(|(path, content)| write_file(path, content))?;
            Ok((files.into_iter().map(|(path, _)| path).collect(), warnings))
        };
        apart(py, write)
    }
}
