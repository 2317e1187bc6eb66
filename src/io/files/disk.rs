//! The one place where files are read and written.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::errors::{invalid, refuse_size, within};
use crate::model::error::{Error, ErrorKind, Result};

/// Hands a file's content to `parse`, and puts the file's name before any error.
pub(crate) fn read_with<T>(path: &Path, most_bytes: u64, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    read_bytes(path, most_bytes).and_then(|bytes| parse(&bytes)).map_err(within(path.display()))
}

fn read_bytes(path: &Path, most_bytes: u64) -> Result<Vec<u8>> {
    let unreadable = |error: io::Error| invalid(format!("cannot read the file: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    refuse_size(file.metadata().map_err(unreadable)?.len(), most_bytes)?;
    // A pipe states no length.
    let mut bytes = Vec::new();
    file.take(most_bytes + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

/// Writes a file whole or not at all: a reader finds either the old content or the new.
pub fn write_file(path: impl AsRef<Path>, content: &[u8]) -> Result<()> {
    let path = path.as_ref();
    replace(path, content)
        .map_err(|error| Error::new(ErrorKind::Output, format!("cannot write {}: {error}", path.display())))
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device is written to, never replaced.
        return fs::write(path, content);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new().prefix(".lmp").make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.write_all(content)?;
    draft.as_file().sync_all()?;
    draft.persist(&target)?;
    Ok(())
}
