//! Any bytes are a field that can be repaired, or bad input.

#![no_main]

use lmp_planner::formats::{Map, MapOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| readers::judge(Map::parse(bytes, &MapOptions::default())));
