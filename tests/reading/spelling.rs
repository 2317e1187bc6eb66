//! Angles with a unit, and lists of names.

use std::f64::consts::{FRAC_PI_2, PI};

use lmp_planner::config::Config;

#[test]
fn an_angle_may_have_a_unit() {
    for spelt in ["90deg", "90 DEG", "90°", "450 degrees", "1.5707963267948966rad"] {
        let config = Config::from_yaml(&format!("lane_angle: {spelt}\nstart: [1, 2, {spelt}]")).unwrap();
        let settings = config.settings().unwrap();
        assert!((settings.lane_angle.unwrap() - FRAC_PI_2).abs() < 1e-12, "{spelt}");
        assert_eq!((settings.start.unwrap().yaw, config.warnings().len()), (settings.lane_angle, 0));
    }
    assert_eq!(Config::from_yaml("turn_rate: 180deg/s").unwrap().number("turn_rate"), Some(PI));
    for yaml in ["cut_width: 1deg", "start: 1,2deg", "lane_angle: deg", "lane_angle: infdeg"] {
        assert!(Config::from_yaml(yaml).unwrap_err().is_bad_input(), "{yaml}");
    }
}

#[test]
fn a_bare_angle_above_a_full_turn_is_warned_of() {
    let warnings = |yaml| Config::from_yaml(yaml).unwrap().warnings().concat();
    for yaml in ["lane_angle: 90", "lane_angle_offset: 90", "start: [0, 0, 90]", "turn_rate: 90"] {
        assert!(warnings(yaml).contains("write 90deg"), "{yaml}");
    }
    assert_eq!(warnings("lane_angle: 6.28\nstart: [90, 90]"), "");
}

#[test]
fn names_may_be_a_list_in_yaml() {
    for (yaml, expected) in [("[front, back]", &["front", "back"][..]), ("[2, 1]", &["2", "1"]), ("3", &["3"])] {
        assert_eq!(Config::from_yaml(&format!("areas: {yaml}")).unwrap().settings().unwrap().areas, expected);
    }
}

#[test]
fn yaml_that_is_indented_with_tabs_is_told_so() {
    let error = Config::from_yaml("/**:\n\tros__parameters:\n\t\tcut_width: 0.3").unwrap_err();
    assert!(error.to_string().contains("not tabs"), "{error}");
}
