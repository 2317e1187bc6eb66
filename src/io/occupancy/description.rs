//! map_server's YAML file, which names an image and says what its shades mean.

use std::path::Path;

use serde_yaml::{Mapping, Value};

use super::grid::{Grid, MOST_FREE, placement};
use super::image::{Image, invalid};
use crate::{Error, Place};

/// A description has seven lines. This leaves room for comments, and keeps other maps away from the YAML parser.
const MOST_BYTES: usize = 16 << 10;
/// The shade in which map_saver writes an unknown cell.
const UNKNOWN_SHADE: u8 = 205;

impl Grid {
    /// The grid that `text` describes, if that is map_server's YAML. Its image is looked for from `folder`.
    pub(crate) fn described_by(text: &str, folder: &Path) -> Result<Option<Self>, Error> {
        if !is_description(text) {
            return Ok(None);
        }
        let keys = Keys::parse(text)?;
        let placement = placement(keys.number("resolution")?, keys.origin()?)?;
        let mut free_shades = keys.free_shades()?;
        // Some releases of map_saver write a free_thresh by which their own unknown cells are read back as free.
        let hides_unknown = !keys.is_negated()? && std::mem::take(&mut free_shades[usize::from(UNKNOWN_SHADE)]);

        let path = folder.join(keys.text("image")?);
        let within = |error: Error| Error::new(error.kind(), format!("the image {}: {error}", path.display()));
        let Image { width, height, shades } = Image::load(&path).map_err(within)?;
        let mut warnings = Vec::new();
        if hides_unknown && shades.contains(&Some(UNKNOWN_SHADE)) {
            warnings.push(format!(
                "took shade {UNKNOWN_SHADE} for unknown, as map_saver writes it, although free_thresh makes it free"
            ));
        }
        let is_free = |shade: &Option<u8>| shade.is_some_and(|shade| free_shades[usize::from(shade)]);
        let free = shades.chunks(width).rev().flatten().map(is_free).collect();
        Ok(Some(Self { width, height, placement, free, warnings }))
    }
}

fn is_description(text: &str) -> bool {
    let is_own_key = |key: &str| ["image", "resolution"].contains(&key.trim().to_lowercase().as_str());
    text.len() <= MOST_BYTES && text.lines().filter_map(|line| line.split_once(':')).any(|(key, _)| is_own_key(key))
}

struct Keys(Mapping);

impl Keys {
    fn parse(text: &str) -> Result<Self, Error> {
        serde_yaml::from_str(text).map(Self).map_err(|error| invalid(format!("this is not valid YAML: {error}")))
    }

    fn find(&self, name: &str) -> Option<&Value> {
        let is_named = |key: &Value| key.as_str().is_some_and(|key| key.eq_ignore_ascii_case(name));
        self.0.iter().find(|(key, _)| is_named(key)).map(|(_, value)| value)
    }

    fn get(&self, name: &str) -> Result<&Value, Error> {
        self.find(name).ok_or_else(|| invalid(format!("the grid's description has no `{name}`")))
    }

    fn text(&self, name: &str) -> Result<&str, Error> {
        let text = self.get(name)?.as_str().filter(|text| !text.is_empty() && !text.contains(char::is_control));
        text.ok_or_else(|| invalid(format!("`{name}` must be a line of text")))
    }

    fn number(&self, name: &str) -> Result<f64, Error> {
        number(self.get(name)?).ok_or_else(|| invalid(format!("`{name}` must be a number, with a decimal point")))
    }

    fn origin(&self) -> Result<Place, Error> {
        let parts = self.get("origin")?.as_sequence().map(|parts| parts.iter().map(number).collect::<Vec<_>>());
        match parts.as_deref() {
            Some(&[Some(x), Some(y), Some(yaw)]) => Ok(Place::new(x, y, Some(yaw))),
            _ => Err(invalid("`origin` must be three numbers: [x, y, yaw]")),
        }
    }

    fn is_negated(&self) -> Result<bool, Error> {
        let value = self.get("negate")?;
        let flag = value.as_bool().or(number(value).map(|number| number != 0.0));
        flag.ok_or_else(|| invalid("`negate` must be 0 or 1"))
    }

    /// For each shade from black to white, whether it means a free cell.
    fn free_shades(&self) -> Result<[bool; 256], Error> {
        let mode = if self.find("mode").is_some() { self.text("mode")?.to_lowercase() } else { "trinary".into() };
        match mode.as_str() {
            "raw" => return Ok(std::array::from_fn(|shade| shade <= MOST_FREE as usize)),
            "trinary" | "scale" => {}
            _ => return Err(invalid("`mode` must be trinary, scale or raw")),
        }
        let (free, occupied) = (self.number("free_thresh")?, self.number("occupied_thresh")?);
        if !(0.0 <= free && free <= occupied && free < 1.0) {
            let rule = "it must be from 0 to below 1, and at most `occupied_thresh`";
            return Err(invalid(format!("`free_thresh` is {free}, but {rule}, which is {occupied}")));
        }
        let is_negated = self.is_negated()?;
        Ok(std::array::from_fn(|shade| (if is_negated { shade } else { 255 - shade }) as f64 / 255.0 <= free))
    }
}

/// map_server takes a number in quotes too.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|number| number.is_finite())
}
