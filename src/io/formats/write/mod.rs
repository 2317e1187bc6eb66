//! One writer for each kind of result file.

mod csv;
mod drawing;
mod figures;
mod format;
mod geojson;
mod html;
mod lettering;
mod png;
mod scene;
mod stretches;
mod style;
mod survey;
mod svg;

pub use drawing::Drawing;
pub use format::OutputFormat;
pub use survey::Survey;
