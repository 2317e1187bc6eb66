//! Any text is a config whose values survive being written as text, or bad input.

#![no_main]

use lmp_planner::config::{Config, Key, Value};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(config) = Config::from_yaml(text) else { return };
    assert!(config.validate().err().is_none_or(|error| error.is_bad_input()));
    let mut copy = Config::default();
    for key in Key::all() {
        let value = config.get(key.name).unwrap();
        copy.set(key.name, Value::Text(value.to_string())).unwrap();
        assert_eq!(copy.get(key.name).unwrap(), value);
    }
});
