//! Any bytes are a plan file or a CSV track with finite waypoints, or bad input.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match lmp_planner::formats::parse_track(bytes) {
        Ok(track) => assert!(track.iter().all(|at| at.x.is_finite() && at.y.is_finite() && at.yaw.is_finite())),
        Err(error) => assert!(error.is_bad_input(), "{error}"),
    }
});
