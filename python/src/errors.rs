//! The library's errors as the exceptions of `lmp.errors`.

use lmp_planner::{Error, ErrorKind};
use pyo3::prelude::*;

pyo3::import_exception!(lmp.errors, InputError);
pyo3::import_exception!(lmp.errors, Cancelled);
pyo3::import_exception!(lmp.errors, PlannerError);

pub fn exception(error: Error) -> PyErr {
    let arguments = (error.to_string(), snake_case(&format!("{:?}", error.kind())));
    match error.kind() {
        ErrorKind::Cancelled => Cancelled::new_err(arguments),
        _ if error.is_bad_input() => InputError::new_err(arguments),
        _ => PlannerError::new_err(arguments),
    }
}

/// `NoRoom` is `no_room`.
pub fn snake_case(name: &str) -> String {
    let mut words = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && !words.is_empty() {
            words.push('_');
        }
        words.push(letter.to_ascii_lowercase());
    }
    words
}
