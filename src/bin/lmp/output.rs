//! The terminal and the result files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lmp_planner::formats::{OutputFormat, write_file};
use lmp_planner::{Error, ErrorKind};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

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

/// Refuses, before any planning, result files of no known format or in a bad place.
pub fn refuse_bad_results(paths: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Error> {
    paths.iter().try_for_each(|path| OutputFormat::of(path).and_then(|_| refuse_bad_place(path, inputs)))
}

/// Refuses a file that could not be written or would replace one of the `inputs`.
pub fn refuse_bad_place(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let why = if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if path.is_dir() {
        "it is a folder"
    } else if path
        .canonicalize()
        .is_ok_and(|real| inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == real)))
    {
        "it is an input; choose another name"
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::InvalidSetting, format!("cannot write {}: {why}", path.display())))
}

/// Writes each file whole. Ctrl-C waits for the file in hand, so that no draft is left; a second one does not wait.
pub fn write_all(files: &[(PathBuf, Vec<u8>)]) -> Result<(), Error> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, interrupted.clone())
            .and_then(|_| flag::register(signal, interrupted.clone()))
            .map_err(|error| Error::new(ErrorKind::Output, format!("cannot hold back Ctrl-C: {error}")))?;
    }
    for (path, content) in files {
        write_file(path, content)?;
        if interrupted.load(Ordering::SeqCst) {
            return Err(Error::new(ErrorKind::Cancelled, format!("interrupted after writing {}", path.display())));
        }
    }
    // From here on a signal ends the program at once again.
    interrupted.store(true, Ordering::SeqCst);
    Ok(())
}
