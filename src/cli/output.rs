//! The terminal and the result files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use lmp_planner::formats::write_file;
use lmp_planner::{Error, ErrorKind};

/// Writes to stdout. A reader that has gone away, such as `head`, is no failure.
pub fn print(text: &str) -> Result<(), Error> {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Output, format!("cannot write to stdout: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to stderr. If that fails there is nowhere left to say so.
pub fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
}

/// Refuses, before any planning, a result file that could not be written or would replace one of the `inputs`.
pub fn refuse_bad_place<'a>(path: &Path, mut inputs: impl Iterator<Item = &'a Path>) -> Result<(), Error> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let why = if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if path.is_dir() {
        "it is a folder"
    } else if path
        .canonicalize()
        .is_ok_and(|real| inputs.any(|input| input.canonicalize().is_ok_and(|input| input == real)))
    {
        "it is an input; choose another name"
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::InvalidSetting, format!("cannot write {}: {why}", path.display())))
}

/// Writes each file whole.
pub fn write_all(files: &[(PathBuf, Vec<u8>)]) -> Result<(), Error> {
    files.iter().try_for_each(|(path, content)| write_file(path, content))
}
