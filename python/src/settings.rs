//! Keywords and settings files as the library's configuration.

use std::path::{Path, PathBuf};

use lmp_planner::config::{Config, Key, Value};
use lmp_planner::{Error, ErrorKind};
use pyo3::prelude::*;

use crate::errors::exception;

/// The file's settings, and over them the keywords, each as the text that an option of the command would have.
pub fn config_of(file: Option<&Path>, keywords: &[(String, String)]) -> Result<Config, Error> {
    let mut config = file.map_or_else(|| Ok(Config::default()), Config::load)?;
    apply(keywords, &mut config)?;
    config.validate().map(|()| config)
}

/// Overrides `config`. A body among the keywords replaces the one there, whichever key that used.
pub fn apply(keywords: &[(String, String)], config: &mut Config) -> Result<(), Error> {
    let set_in =
        |config: &mut Config| keywords.iter().try_for_each(|(name, text)| config.set(name, text.as_str().into()));
    let mut given = Config::default();
    set_in(&mut given)?;
    match given.body_keys()[..] {
        [] => {}
        [_] => config.clear_body(),
        [first, second, ..] => {
            let message = format!("{first} and {second} contradict each other; give one");
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        }
    }
    set_in(config)
}

/// A key's value as Python has it.
#[derive(IntoPyObject)]
pub enum Setting {
    Bool(bool),
    Integer(i64),
    Float(f64),
    List(Vec<f64>),
    Text(String),
}

/// The keys that a settings file gives, with their values.
#[pyfunction]
pub fn read_settings(path: PathBuf) -> PyResult<Vec<(&'static str, Setting)>> {
    let config = config_of(Some(&path), &[]).map_err(exception)?;
    let given = Key::all().iter().filter(|key| config.is_set(key.name));
    given.map(|key| Ok((key.name, setting(config.get(key.name).map_err(exception)?)))).collect()
}

fn setting(value: Value) -> Setting {
    match value {
        Value::Bool(flag) => Setting::Bool(flag),
        Value::Integer(number) => Setting::Integer(number),
        Value::Float(number) => Setting::Float(number),
        Value::List(numbers) => Setting::List(numbers),
        other => Setting::Text(other.to_string()),
    }
}
