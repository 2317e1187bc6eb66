//! `lmp._native`: the library for the Python package beside this crate, which gives it its public form.

mod errors;
mod job;
mod settings;
mod tour;
mod watch;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<job::Job>()?;
    module.add_class::<tour::Tour>()?;
    module.add_function(wrap_pyfunction!(settings::read_settings, module)?)
}
