//! A zip archive, of which only so much may be unpacked. Nothing is ever written to disk.

use std::io::Read;

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use crate::io::files::invalid;
use crate::model::error::{Error, ErrorKind, Result};

const MOST_ENTRIES: usize = 2000;

struct Entry {
    name: String,
    at: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_encrypted: bool,
}

pub(super) struct Archive<'a> {
    zip: ZipSliceArchive<&'a [u8]>,
    /// Sorted by name.
    entries: Vec<Entry>,
    most_bytes: u64,
    unpacked: u64,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8], most_bytes: u64) -> Result<Self> {
        let zip = ZipArchive::from_slice(bytes).map_err(damaged)?;
        let (mut records, mut entries) = (zip.entries(), Vec::new());
        for count in 0.. {
            let Some(record) = records.next_entry().map_err(damaged)? else { break };
            if count == MOST_ENTRIES {
                let message = format!("the zip archive holds more than {MOST_ENTRIES} files, which is the limit");
                return Err(Error::new(ErrorKind::TooLarge, message));
            }
            let name = String::from_utf8_lossy(record.file_path().as_ref()).replace('\\', "/");
            // macOS adds a file of its own for each real one.
            let is_hidden = name.split('/').any(|part| part.starts_with("._") || part == "__MACOSX");
            if !is_hidden && !record.is_dir() {
                let (method, is_encrypted) = (record.compression_method(), record.flags().is_encrypted());
                entries.push(Entry { name, at: record.wayfinder(), method, is_encrypted });
            }
        }
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        if entries.windows(2).any(|pair| pair[0].name == pair[1].name) {
            return Err(invalid("the zip archive holds two files of one name; pack it again"));
        }
        Ok(Self { zip, entries, most_bytes, unpacked: 0 })
    }

    pub fn names(&self) -> Vec<String> {
        self.entries.iter().map(|entry| entry.name.clone()).collect()
    }

    pub fn names_ending_in(&self, extension: &str) -> Vec<String> {
        let has_it = |name: &String| name.rsplit_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(extension));
        self.names().into_iter().filter(has_it).collect()
    }

    /// The archive's own spelling of a name.
    pub fn find(&self, name: &str) -> Option<String> {
        self.entries.iter().map(|entry| &entry.name).find(|own| own.eq_ignore_ascii_case(name)).cloned()
    }

    /// The content of one of [`Archive::names`], once its size and its checksum have been found right.
    pub fn unpack(&mut self, name: &str) -> Result<Vec<u8>> {
        let entry = self.entries.iter().find(|entry| entry.name == name);
        let entry = entry.ok_or_else(|| invalid("the zip archive does not hold it"))?;
        if entry.is_encrypted {
            return Err(invalid("it is encrypted; pack it again without a password"));
        }
        let size = entry.at.uncompressed_size_hint();
        self.unpacked = self.unpacked.saturating_add(size);
        if self.unpacked > self.most_bytes {
            let message = format!("unpacked, the archive is larger than the limit of {} MiB", self.most_bytes >> 20);
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let packed = self.zip.get_entry(entry.at).map_err(damaged)?;
        let stream: Box<dyn Read> = match entry.method {
            CompressionMethod::STORE => Box::new(packed.data()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed.data())),
            _ => return Err(invalid("it is packed by a method other than deflate; unzip it, or pack it again")),
        };
        // The stated size may be a lie.
        let mut bytes = Vec::new();
        packed.verifying_reader(stream).take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 != size {
            return Err(damaged("a file in it has not the size that it states"));
        }
        Ok(bytes)
    }
}

fn damaged(why: impl std::fmt::Display) -> Error {
    invalid(format!("the KMZ or zip archive is truncated or damaged: {why}"))
}
