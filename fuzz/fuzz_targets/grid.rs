//! Any occupancy grid's description and image are a field that can be repaired, or bad input.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The description must not name an image outside its folder, even with one of YAML's escapes.
    let mut description = bytes.split(|byte| *byte == b'\n').take_while(|line| *line != b"====").flatten();
    if !description.any(|byte| matches!(byte, b'/' | b'\\')) {
        readers::judge(readers::load_files(bytes, &["grid.yaml", "grid.pgm"]));
    }
});
