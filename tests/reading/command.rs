//! The `lmp` program with frames, earlier plans and missions.

use std::fs;
use std::process::Command;

use lmp_planner::formats::{PlanFile, Projection};
use serde_json::Value;

use crate::support::{bed, geojson, kml, lawn, placemark, polygon, rectangle, sample};

const MOWER: &str = "--cut-width 0.9 --robot-radius 0.3 --time-limit 0.2";

/// A folder with the sample garden as `garden.wkt`, and a lawn of OpenMower's app as `app.geojson`.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("garden.wkt", sample("garden.wkt"));
        let lawn = (r#""type": "mow""#, rectangle(100.0, 0.0, 104.0, 3.0));
        folder.write("app.geojson", geojson(Projection::OpenMower, &[lawn]));
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn plan(&self, name: &str) -> PlanFile {
        PlanFile::load(self.0.path().join(name)).unwrap()
    }

    /// Takes from a plan file what the first release did not write.
    fn make_old(&self, name: &str) {
        let mut file: Value = serde_json::from_slice(&fs::read(self.0.path().join(name)).unwrap()).unwrap();
        file.as_object_mut().unwrap().retain(|key, _| key != "made_for" && key != "projection");
        self.write(name, file.to_string());
    }

    /// All that `lmp` prints, once it has ended with `status` and printed each of the `expected` texts.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32, expected: &[&str]) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lmp"));
        let output = command.args(arguments.split_whitespace()).current_dir(self.0.path()).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "lmp {arguments}\n{printed}");
        expected.iter().for_each(|text| assert!(printed.contains(text), "no `{text}` in lmp {arguments}\n{printed}"));
        printed
    }
}

#[test]
fn info_lists_and_draws_what_was_read() {
    let folder = Folder::new();
    folder.write("my.kml", kml(&[placemark("Back", &polygon(&lawn())), placemark("Rosa", &polygon(&bed()))]));
    let expected = ["64.0 m² to mow, 10.0 m east by 7.0 m north", "Keep out     area 2 `Rosa`: 6.00 m²", "azimuthal"];
    folder.run("info my.kml --keep-out-names rosa -o m.png -o m.svg -o m.html -o m.geojson", 0, &expected);
    folder.run("info m.geojson", 0, &expected);
    folder.run("info my.kml", 0, &["`Rosa` lies inside `Back`", "Dock         none"]);
    folder.run("info my.kml -o m.csv", 2, &[".svg"]);
}

#[test]
fn a_plan_is_in_the_robots_frame_and_is_checked_in_its_own() {
    let folder = Folder::new();
    folder.write("robot.wkt", "POLYGON ((100 0, 104 0, 104 3, 100 3, 100 0))");
    folder.run(&format!("plan app.geojson --datum 47.3,8.6 {MOWER} -o p.json"), 0, &["Projection   openmower"]);
    folder.run(&format!("check robot.wkt p.json {MOWER}"), 0, &["is sound"]);
    folder.run(&format!("check app.geojson p.json {MOWER} --projection enu"), 2, &["projection openmower"]);

    folder.run(&format!("plan app.geojson --datum 47.3,8.6 --projection azimuthal {MOWER} -o old.json"), 0, &[]);
    folder.make_old("old.json");
    folder.run(&format!("check app.geojson old.json {MOWER}"), 0, &["is sound", "the projection is azimuthal"]);
    folder.run(&format!("check robot.wkt old.json {MOWER}"), 1, &["not sound"]);
}

#[test]
fn an_old_plan_in_a_grids_own_numbers_keeps_them() {
    let folder = Folder::new();
    folder.write("utm.wkt", "SRID=25832;POLYGON ((564230 5561250, 564234 5561250, 564234 5561253, 564230 5561253))");
    folder.run(&format!("plan utm.wkt --units metres {MOWER} -o old.json"), 0, &[]);
    folder.make_old("old.json");
    folder.run(&format!("check utm.wkt old.json {MOWER}"), 0, &["is sound", "the map's own coordinates"]);
}

#[test]
fn resuming_takes_the_plans_own_mower_and_settings_unless_told_otherwise() {
    let folder = Folder::new();
    let own = "--cut-width 0.9 --footprint [[0.3,0.2],[0.3,-0.2],[-0.1,0]] --boundary-margin 0.1 --lane-angle 90deg";
    folder.run(&format!("plan garden.wkt {own} --start 1,1 --time-limit 0.2 -o p.json"), 0, &[]);
    let resume = "resume garden.wkt --plan p.json --reached 3 --time-limit 0.2 -o rest.json";
    assert!(!folder.run(resume, 0, &["a footprint of 3 corners"]).contains("was made for"));
    assert_eq!(folder.plan("rest.json").plan.made_for, folder.plan("p.json").plan.made_for);

    folder.run(&format!("{resume} --robot-radius 0.3 --lane-angle auto"), 0, &["a disc of radius 0.3", "was made for"]);
    let settings = folder.plan("rest.json").plan.made_for.unwrap().settings;
    assert_eq!((settings.boundary_margin, settings.lane_angle), (0.1, None));

    folder.make_old("p.json");
    folder.run(&format!("{resume} --robot-radius 0.3"), 0, &["assumed are a cut width of 0.9 m, the given body"]);
}

#[test]
fn resuming_keeps_out_of_what_the_plans_names_kept_out_of() {
    let folder = Folder::new();
    folder.write("my.kml", kml(&[placemark("Back", &polygon(&lawn())), placemark("Rosa", &polygon(&bed()))]));
    folder.run(&format!("plan my.kml {MOWER} --keep-out-names rosa -o p.json"), 0, &[]);
    folder.run("resume my.kml --plan p.json --reached 3 --time-limit 0.2", 0, &["1 to mow, 1 to keep out of"]);
    folder.run(&format!("check my.kml p.json {MOWER}"), 1, &["was read with keep_out_names \"rosa\""]);
}

#[test]
fn checking_warns_where_the_plan_was_made_for_something_else() {
    let folder = Folder::new();
    let summary =
        folder.run(&format!("plan garden.wkt {MOWER} --obstacle-margin 0.1 -o p.json"), 0, &["0.1 m at obst"]);
    assert!(!summary.contains("Margins      none"));
    assert!(!folder.run(&format!("check garden.wkt p.json {MOWER} --obstacle-margin 0.1"), 0, &[]).contains("warning"));
    let expected = ["the plan was made for obstacle_margin 0.1 (now 0.3)"];
    folder.run(&format!("check garden.wkt p.json {MOWER} --obstacle-margin 0.3"), 1, &expected);
}

#[test]
fn a_run_tells_of_no_margin_of_a_bare_angle_and_with_v_of_its_steps() {
    let expected = ["Margins      none", "write 90deg", "DEBUG", "read the map"];
    Folder::new().run(&format!("plan garden.wkt {MOWER} --lane-angle 90 -v"), 0, &expected);
}

#[test]
fn a_mission_needs_a_datum_and_its_fence_is_a_map() {
    let folder = Folder::new();
    folder.run(&format!("plan garden.wkt {MOWER} -o m.waypoints"), 2, &["--datum"]);
    folder.run(&format!("plan garden.wkt {MOWER} --datum 47.3,8.6 -o m.waypoints -o m.plan"), 0, &["m.fence.txt"]);
    for fence in ["m.fence.txt", "m.plan"] {
        folder.run(&format!("info {fence}"), 0, &["ArduPilot fence", "6.0 m east by 4.0 m north"]);
    }
    folder.run(&format!("plan m.fence.txt {MOWER} -o m.waypoints"), 2, &["it is an input"]);
}

#[test]
fn an_occupancy_grid_is_a_map_whose_start_picks_the_lawn() {
    let folder = Folder::new();
    let row = [vec![254; 40], vec![0; 10], vec![254; 20]].concat();
    folder.write("yard.pgm", [&b"P5 70 30 255\n"[..], &row.repeat(30)].concat());
    let keys = "resolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";
    folder.write("yard.yaml", format!("image: yard.pgm\n{keys}"));
    folder.run("info yard.yaml", 0, &["occupancy grid", "12.0 m² to mow"]);
    folder.run("info yard.yaml --start 6,1", 0, &["6.0 m² to mow"]);
    folder.write("scan.png", "");
    folder.write("scan.yaml", format!("image: scan.png\n{keys}"));
    folder.run("info scan.yaml -o scan.png", 2, &["it is an input"]);
}
