//! PGM and PNG images as shades of grey.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

use super::grid::count_cells;
use crate::{Error, ErrorKind};

/// The most bytes of spaces and comments before a number of a PGM.
const LONGEST_GAP: usize = 1 << 16;

pub(super) struct Image {
    pub width: usize,
    pub height: usize,
    /// Row by row from the top, 0 for black. None where the image is not opaque.
    pub shades: Vec<Option<u8>>,
}

impl Image {
    /// The content decides the format. The size is checked before any pixel is read.
    pub fn load(path: &Path) -> Result<Self, Error> {
        // Opening a pipe could wait for ever.
        if !path.metadata().map_err(unreadable)?.is_file() {
            return Err(invalid("this is not a file"));
        }
        let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
        match file.fill_buf().map_err(unreadable)? {
            [b'P', kind @ (b'2' | b'5'), ..] => {
                let is_text = *kind == b'2';
                file.consume(2);
                pgm(&mut file, is_text)
            }
            [0x89, b'P', b'N', b'G', ..] => png(file),
            _ => Err(invalid("this is neither PGM nor PNG; convert it to one of them")),
        }
    }
}

fn pgm(file: &mut impl BufRead, is_text: bool) -> Result<Image, Error> {
    let (width, height) = (pgm_number(file)?, pgm_number(file)?);
    let (count, white) = (count_cells(width, height)?, pgm_number(file)?);
    if !(1..=usize::from(u16::MAX)).contains(&white) {
        return Err(invalid(format!("its white is {white}, but that must be from 1 to 65535")));
    }
    let shade = |sample: usize| (sample <= white).then(|| (sample * 255 / white) as u8);
    if is_text {
        let shades = (0..count).map(|_| pgm_number(file).map(shade)).collect::<Result<_, _>>()?;
        return Ok(Image { width, height, shades });
    }
    let sample_bytes = if white > 255 { 2 } else { 1 };
    let mut bytes = Vec::new();
    file.take((count * sample_bytes) as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() < count * sample_bytes {
        return Err(invalid(format!("it is cut off after {} of {count} pixels", bytes.len() / sample_bytes)));
    }
    let big_endian = |sample: &[u8]| sample.iter().fold(0, |high, &low| high << 8 | usize::from(low));
    Ok(Image { width, height, shades: bytes.chunks(sample_bytes).map(big_endian).map(shade).collect() })
}

/// Reads past spaces and comments, then a number and the one space that ends it.
fn pgm_number(file: &mut impl BufRead) -> Result<usize, Error> {
    let (mut number, mut in_comment) = (None::<usize>, false);
    for byte in file.bytes().take(LONGEST_GAP) {
        match byte.map_err(unreadable)? {
            b'\n' | b'\r' if number.is_none() => in_comment = false,
            b'\n' | b'\r' => break,
            _ if in_comment => {}
            b'#' => in_comment = true,
            digit @ b'0'..=b'9' => {
                number = Some(number.unwrap_or(0).saturating_mul(10).saturating_add(usize::from(digit - b'0')));
            }
            space if space.is_ascii_whitespace() && number.is_some() => break,
            space if space.is_ascii_whitespace() => {}
            other => return Err(invalid(format!("it has the byte {other:#04x} where a number should be"))),
        }
    }
    number.ok_or_else(|| invalid("it is cut off where a number should be"))
}

fn png(file: impl BufRead + Seek) -> Result<Image, Error> {
    let broken = |error: png::DecodingError| invalid(format!("it is cut off or damaged: {error}"));
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let (width, height) = decoder.read_header_info().map_err(broken)?.size();
    let (width, height) = (width as usize, height as usize);
    let count = count_cells(width, height)?;
    let mut reader = decoder.read_info().map_err(broken)?;
    let samples = reader.output_color_type().0.samples();
    let mut bytes = vec![0; count * samples];
    let frame = reader.next_frame(&mut bytes).map_err(broken)?;
    if frame.buffer_size() != bytes.len() {
        return Err(invalid("its first frame does not fill it"));
    }
    Ok(Image { width, height, shades: bytes.chunks(samples).map(png_shade).collect() })
}

fn png_shade(pixel: &[u8]) -> Option<u8> {
    match *pixel {
        [grey] | [grey, u8::MAX] => Some(grey),
        [red, green, blue] | [red, green, blue, u8::MAX] => {
            // The luma of Rec. 601, which is how map_server's image library makes grey.
            Some(((299 * u32::from(red) + 587 * u32::from(green) + 114 * u32::from(blue)) / 1000) as u8)
        }
        _ => None,
    }
}

fn unreadable(error: io::Error) -> Error {
    invalid(format!("cannot read the file: {error}"))
}

pub(super) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidFile, message)
}
