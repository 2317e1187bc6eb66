//! The dBASE table that holds a shapefile's properties.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::io::files::tree::Tree;
use crate::io::files::{GUESSED_CODE_PAGE, invalid};
use crate::io::formats::draft::Notes;
use crate::model::error::{Error, Result};

/// The size of the header, and of each column's description after it.
const BLOCK: usize = 32;
const END_OF_HEADER: u8 = 0x0d;
const DELETED: u8 = b'*';
/// Where the header names a code page, and its values for Windows-1252.
const LANGUAGE_DRIVER: usize = 29;
const WESTERN_DRIVERS: [u8; 2] = [0x03, 0x57];
const MOST_COLUMNS: usize = 255;

pub(super) struct Table<'a> {
    pub rows: usize,
    /// Each column's name and width.
    columns: Vec<(String, usize)>,
    row_bytes: usize,
    body: &'a [u8],
    /// What the `.cpg` file names.
    encoding: Option<&'static Encoding>,
    /// The header says Windows-1252. Programs write that above UTF-8 too.
    is_western: bool,
}

impl<'a> Table<'a> {
    pub fn open(bytes: &'a [u8], code_page: &[u8]) -> Result<Self> {
        let &[_, _, _, _, r0, r1, r2, r3, h0, h1, w0, w1, ..] = bytes else { return Err(truncated()) };
        let rows = u32::from_le_bytes([r0, r1, r2, r3]) as usize;
        let (header_bytes, row_bytes) = (u16::from_le_bytes([h0, h1]).into(), u16::from_le_bytes([w0, w1]).into());
        let (header, body) = bytes.split_at_checked(header_bytes).ok_or_else(truncated)?;
        let described = header.as_chunks::<BLOCK>().0.iter().skip(1).take_while(|block| block[0] != END_OF_HEADER);
        let columns: Vec<(String, usize)> = described.take(MOST_COLUMNS).map(column).collect();
        let width: usize = columns.iter().map(|(_, width)| width).sum();
        if width >= row_bytes || body.len() / row_bytes < rows {
            return Err(truncated());
        }
        let is_western = header.get(LANGUAGE_DRIVER).is_some_and(|driver| WESTERN_DRIVERS.contains(driver));
        Ok(Self { rows, columns, row_bytes, body, encoding: encoding(code_page), is_western })
    }

    /// The cells of a row that are not empty, by their columns' names. None for a row that has been deleted.
    pub fn row(&self, index: usize, notes: &mut Notes) -> Result<Option<Tree>> {
        let row = self.body.chunks_exact(self.row_bytes).take(self.rows).nth(index);
        let (mark, mut rest) =
            row.and_then(<[u8]>::split_first).ok_or_else(|| invalid("the .dbf has no row for it"))?;
        let mut cells = Vec::new();
        for (name, width) in &self.columns {
            let text = self.text(rest.split_off(..*width).unwrap_or_default(), notes);
            // A number that is null is written as stars.
            if !text.chars().all(|c| c == '*') {
                cells.push((name.clone(), Tree::Text(text)));
            }
        }
        Ok((*mark != DELETED).then_some(Tree::Map(cells)))
    }

    fn text(&self, cell: &[u8], notes: &mut Notes) -> String {
        let encoding = self.encoding.or(std::str::from_utf8(cell).is_ok().then_some(UTF_8)).unwrap_or_else(|| {
            if !self.is_western {
                notes.warn(GUESSED_CODE_PAGE);
            }
            WINDOWS_1252
        });
        encoding.decode_without_bom_handling(cell).0.trim_matches([' ', '\0']).into()
    }
}

fn column(block: &[u8; BLOCK]) -> (String, usize) {
    let name = block[..11].split(|byte| *byte == 0).next().unwrap_or_default();
    (String::from_utf8_lossy(name).into_owned(), block[16].into())
}

/// A `.cpg` holds a name such as `UTF-8`, or a number such as `1252` or `88591`.
fn encoding(code_page: &[u8]) -> Option<&'static Encoding> {
    let text = String::from_utf8_lossy(&code_page[..code_page.len().min(40)]).to_lowercase();
    let name = text.trim_start_matches('\u{feff}').trim().trim_start_matches("ansi ");
    let spellings = [name.to_owned(), format!("windows-{name}"), format!("iso{name}")];
    spellings.iter().find_map(|name| Encoding::for_label(name.as_bytes())).filter(|found| found.is_ascii_compatible())
}

fn truncated() -> Error {
    invalid("the table is truncated or damaged")
}
