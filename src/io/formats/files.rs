//! The one place where files are read and written.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{invalid, within};
use crate::model::error::{Error, ErrorKind, Result};

pub(super) const GUESSED_CODE_PAGE: &str =
    "the file is not Unicode and was read as Windows-1252; if names look wrong, save it as UTF-8";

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

fn refuse_size(bytes: u64, most_bytes: u64) -> Result<()> {
    if bytes > most_bytes {
        let message = format!("the file is larger than the limit of {} MiB", most_bytes >> 20);
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}

/// A file's text, with no byte-order mark and with `\n` ending every line.
pub(crate) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Nothing told the code page. Numbers and keywords are ASCII, so a wrong guess can only spoil names.
    pub is_guessed: bool,
}

pub(crate) fn decode(bytes: &[u8], most_bytes: u64) -> Result<Decoded<'_>> {
    refuse_size(bytes.len() as u64, most_bytes)?;
    let (mut text, is_guessed) = match bytes {
        [b'P', b'K', 3, 4, ..] => {
            return Err(invalid("this is a zip archive, such as KMZ; unzip it, or save it as KML"));
        }
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => (utf32(bytes, u32::from_le_bytes).into(), false),
        [0, 0, ..] => (utf32(bytes, u32::from_be_bytes).into(), false),
        _ => match encoding_of(bytes) {
            Some(encoding) => (encoding.decode_without_bom_handling(bytes).0, false),
            None => {
                // YAML refuses the control characters that stand for this code page's gaps, even in a comment.
                let gaps = ['\u{81}', '\u{8d}', '\u{8f}', '\u{90}', '\u{9d}'];
                (WINDOWS_1252.decode_without_bom_handling(bytes).0.replace(gaps, "?").into(), true)
            }
        },
    };
    // DOS ends a file with Ctrl-Z, and a program that was cut off may leave zeros.
    let bare = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']);
    if bare.contains('\0') {
        return Err(invalid("this is not a text file"));
    }
    if bare.len() < text.len() || text.contains('\r') || text.contains('\u{a0}') {
        text = bare.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ").into();
    }
    Ok(Decoded { text, is_guessed })
}

fn encoding_of(bytes: &[u8]) -> Option<&'static Encoding> {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => Some(marked),
        (None, [_, 0, ..]) => Some(UTF_16LE),
        (None, [0, _, ..]) => Some(UTF_16BE),
        _ if std::str::from_utf8(bytes).is_ok() => Some(UTF_8),
        _ => declared_encoding(bytes),
    }
}

/// The code page that an XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).to_lowercase();
    let label = head.split_once("encoding=")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter();
    units.map(|unit| char::from_u32(number(*unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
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
