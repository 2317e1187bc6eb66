//! Any bytes are a field that can be repaired, or bad input.

#![no_main]

use readers::formats::{Map, MapOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = Map::parse(bytes, &MapOptions::default()).and_then(|map| readers::repair(&map.field)) {
        assert!(error.is_bad_input(), "{error}");
    }
});
