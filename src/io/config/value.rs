//! The values that keys hold, and how other spellings become them.

use std::fmt;

/// How an optional key says that the planner chooses.
const AUTO: &str = "auto";
/// The placeholder of a key whose text is a list of names.
pub(super) const NAMES: &str = "NAME,...";

/// The value of a key. These are the types that a ROS parameter can have.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// True or false.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// A number.
    Float(f64),
    /// Text. Every key also takes its value written as text.
    Text(String),
    /// A list of numbers.
    List(Vec<f64>),
}

impl Value {
    /// The value of an optional key that is not set: the text `auto`.
    pub fn auto() -> Self {
        AUTO.into()
    }

    pub(super) fn means_auto(&self) -> bool {
        match self {
            Self::Text(text) => text.trim().eq_ignore_ascii_case(AUTO) || without_brackets(text).trim().is_empty(),
            Self::List(numbers) => numbers.is_empty(),
            _ => false,
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => write!(f, "{value}"),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Text(value) => f.write_str(value),
            Self::List(values) => write!(f, "{values:?}"),
        }
    }
}

/// What a key holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A [`Value::Bool`].
    Flag,
    /// A [`Value::Integer`] of at least 0.
    Count,
    /// A finite [`Value::Float`].
    Number,
    /// A [`Value::Text`].
    Text,
    /// A [`Value::Text`] that is one of these words.
    Choice(&'static [&'static str]),
    /// A [`Value::List`] of at least the first and at most the second number of entries.
    Numbers(usize, usize),
    /// A [`Value::Text`] in Nav2's form `[[x, y], ...]`. A flat list of pairs is taken too.
    Points,
}

impl Kind {
    /// `value` in this kind's own type, if it can be read as one.
    pub(super) fn convert(self, value: &Value) -> Option<Value> {
        match (self, value) {
            (Self::Flag, Value::Bool(_)) | (Self::Count, Value::Integer(0..)) | (Self::Text, Value::Text(_)) => {
                Some(value.clone())
            }
            (Self::Flag, Value::Text(text)) => flag(text).map(Value::Bool),
            (Self::Count, Value::Float(number)) => {
                (number.fract() == 0.0 && (0.0..9e15).contains(number)).then_some(Value::Integer(*number as i64))
            }
            (Self::Count, Value::Text(text)) => self.convert(&Value::Integer(text.trim().parse().ok()?)),
            (Self::Number, Value::Float(number)) => number.is_finite().then_some(Value::Float(*number)),
            (Self::Number, Value::Integer(number)) => Some(Value::Float(*number as f64)),
            (Self::Number, Value::Text(text)) => self.convert(&Value::Float(text.trim().parse().ok()?)),
            (Self::Choice(words), Value::Text(text)) => {
                let text = text.trim().to_lowercase().replace("meter", "metre");
                words.contains(&text.as_str()).then_some(Value::Text(text))
            }
            (Self::Numbers(fewest, most), Value::List(numbers)) => {
                let fits = (fewest..=most).contains(&numbers.len()) && numbers.iter().all(|n| n.is_finite());
                fits.then(|| value.clone())
            }
            (Self::Numbers(..), Value::Text(text)) => self.convert(&Value::List(numbers(text)?)),
            (Self::Points, Value::Text(text)) => points(text).map(|points| Value::Text(format!("{points:?}"))),
            (Self::Points, Value::List(numbers)) => {
                self.convert(&Value::Text(format!("{:?}", numbers.chunks(2).collect::<Vec<_>>())))
            }
            _ => None,
        }
    }

    /// Finishes the sentence "it must be ...". `shape` is the key's placeholder.
    pub(super) fn wanted(self, shape: &str) -> String {
        match self {
            Self::Flag => "true or false".into(),
            Self::Count => "a whole number of at least 0".into(),
            Self::Number => "a finite number, written with a decimal point and no unit".into(),
            Self::Text => "text".into(),
            Self::Choice(words) => format!("one of {}", words.join(", ")),
            Self::Numbers(..) | Self::Points => format!("finite numbers in the form {shape}"),
        }
    }
}

/// The spellings of a boolean that ROS's YAML reader knows.
fn flag(text: &str) -> Option<bool> {
    match text.trim().to_lowercase().as_str() {
        "true" | "yes" | "on" | "y" => Some(true),
        "false" | "no" | "off" | "n" => Some(false),
        _ => None,
    }
}

/// A list in YAML arrives as text in brackets.
pub(super) fn without_brackets(text: &str) -> &str {
    text.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text)
}

/// The numbers of `1,2` or `[1, 2]`.
fn numbers(text: &str) -> Option<Vec<f64>> {
    without_brackets(text)
        .split(',')
        .map(|part| part.trim().parse().ok().filter(|number: &f64| number.is_finite()))
        .collect()
}

/// The pairs of `[[1, 2], [3, 4]]`.
pub(super) fn points(text: &str) -> Option<Vec<[f64; 2]>> {
    let pairs = text.trim().strip_prefix('[')?.strip_suffix(']')?.trim().split_inclusive(']');
    pairs.map(|pair| numbers(pair.trim_start().trim_start_matches(','))?.try_into().ok()).collect()
}
