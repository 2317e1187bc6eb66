//! Any shapefile is a field that can be repaired, or bad input. In a zip archive, checksums would stop each change.

#![no_main]

const NAMES: [&str; 4] = ["lawn.shp", "lawn.dbf", "lawn.prj", "lawn.cpg"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| readers::judge(readers::load_files(bytes, &NAMES)));
