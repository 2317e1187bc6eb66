//! Bytes as text, however they were saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::errors::{invalid, refuse_size};
use crate::model::error::Result;

pub(crate) const GUESSED_CODE_PAGE: &str =
    "the file is not Unicode and was read as Windows-1252; if names look wrong, save it as UTF-8";

/// A file's text, with no byte-order mark and with `\n` ending every line.
pub(crate) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Nothing told the code page. Numbers and keywords are ASCII, so a wrong guess can only spoil names.
    pub is_guessed: bool,
}

pub(crate) fn decode(bytes: &[u8], most_bytes: u64) -> Result<Decoded<'_>> {
    refuse_size(bytes.len() as u64, most_bytes)?;
    let (mut text, is_guessed) = match bytes {
        [b'P', b'K', 3, 4, ..] => return Err(invalid("this is a zip archive or a spreadsheet, not a text file")),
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
