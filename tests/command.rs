//! The `lmp` program, run as its users run it.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use lmp_planner::formats::load_plan;

/// A folder with the sample garden as `garden.wkt` and `map.geojson`.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::Builder::new().prefix("Gärten ").tempdir().unwrap());
        folder.write("garden.wkt", include_str!("maps/garden.wkt"));
        folder.write("map.geojson", include_str!("maps/openmowernext.geojson"));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn files(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lmp"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// All that `lmp` prints, once it has ended with `status`.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> String {
        let output = self.command(arguments).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "lmp {arguments}\n{printed}");
        printed
    }
}

const MOWER: &str = "--cut-width 0.6 --robot-radius 0.3 --time-limit 0.2";

#[test]
fn a_plan_is_written_in_every_format_and_passes_the_check() {
    let folder = Folder::new();
    let summary =
        folder.run(&format!("plan map.geojson {MOWER} -o p.json -o p.geojson -o p.csv -o p.SVG -o p.png -o p.html"), 0);
    assert!(summary.contains("Lower bound") && summary.contains("Datum        48.1000"), "{summary}");
    assert_eq!(folder.files(), 8);
    assert!(folder.run(&format!("check map.geojson p.json {MOWER}"), 0).contains("is sound"));
    let verdict = folder.run("check map.geojson p.json --cut-width 0.3 --robot-radius 0.3", 1);
    assert!(verdict.contains("not sound"), "{verdict}");
}

#[test]
fn a_foreign_plan_is_judged() {
    let folder = Folder::new();
    folder.write("strip.wkt", "POLYGON ((0 0, 4 0, 4 1, 0 1, 0 0))");
    for (end, status) in [(4, 0), (2, 1)] {
        let waypoint = |x, yaw| format!(r#"{{"x": {x}, "y": 0.5, "yaw": {yaw}, "blade": true}}"#);
        let waypoints = [waypoint(0, 0.0), waypoint(end, std::f64::consts::PI), waypoint(0, 0.0)].join(",");
        folder.write("p.json", &format!(r#"{{"format": 1, "waypoints": [{waypoints}], "length": {}}}"#, 2 * end));
        folder.run("check strip.wkt p.json --free --cut-width 1.1", status);
    }
}

#[test]
fn options_override_the_file_even_across_the_keys_of_the_body() {
    let folder = Folder::new();
    folder.write("west.wkt", "POLYGON ((-5 0, 0 0, 0 4, -5 4, -5 0))");
    folder
        .write("mower.yaml", "lmp_planner:\n  ros__parameters:\n    free: true\n    cut_width: 3\n    start: [-1, 1]");
    let summary = folder.run(&format!("plan west.wkt --config mower.yaml {MOWER} --start -3,2 -o p.json"), 0);
    assert!(summary.contains("a disc of radius 0.3 m"), "{summary}");
    let plan = load_plan(folder.path("p.json")).unwrap();
    assert_eq!(plan.cut_width, 0.6);
    assert!((plan.waypoints[0].x + 3.0).hypot(plan.waypoints[0].y - 2.0) < 1e-9);
}

#[test]
fn a_run_resumes_from_its_plan_or_its_track_round_a_new_obstacle() {
    let folder = Folder::new();
    folder.run(&format!("plan garden.wkt {MOWER} --start 1,1 -o p.json -o p.csv"), 0);
    let whole = load_plan(folder.path("p.json")).unwrap();
    let reached = whole.waypoints.len() * 2 / 3;
    let table = fs::read_to_string(folder.path("p.csv")).unwrap();
    folder.write("track.csv", &table.lines().take(reached + 2).collect::<Vec<_>>().join("\n"));
    folder.write("toy.wkt", "POLYGON ((4 1.5, 4.5 1.5, 4.5 2, 4 2, 4 1.5))");
    for driven in [
        format!("--plan p.json --reached {reached} --keep-out toy.wkt"),
        "--track track.csv --keep-out [[4,1.5],[4.5,1.5],[4.5,2],[4,2]]".into(),
    ] {
        folder.run(&format!("resume garden.wkt {driven} --pose 5,3 {MOWER} --start 1,1 -o rest.json"), 0);
        let rest = load_plan(folder.path("rest.json")).unwrap();
        let (first, last) = (rest.waypoints[0], rest.waypoints[rest.waypoints.len() - 1]);
        assert!((first.x - 5.0).hypot(first.y - 3.0) + (last.x - 1.0).hypot(last.y - 1.0) < 1e-9);
        assert_eq!(rest.driven_before[..reached], whole.waypoints[..reached]);
        assert!((whole.mow_area - rest.mow_area - 0.25).abs() < 1e-6);
    }
}

#[test]
fn bad_input_ends_with_status_2_and_writes_nothing() {
    let folder = Folder::new();
    folder.write("flat.wkt", "POLYGON ((0 0, 2 2, 5 5, 0 0))");
    folder.write("typo.yaml", "cutwidth: 0.3");
    fs::File::create(folder.path("huge.wkt")).unwrap().set_len(65 << 20).unwrap();
    let before = folder.files();
    for (arguments, cause) in [
        ("missing.wkt", "missing.wkt: cannot read"),
        ("huge.wkt", "limit of 64 MiB"),
        ("flat.wkt", "flat"),
        ("garden.wkt --config typo.yaml", "typo.yaml: unknown key `cutwidth`: did you mean `cut_width`?"),
        ("garden.wkt --cut-widht 1", "--cut-width"),
        ("garden.wkt --cut-width 200", "millimetres"),
        ("garden.wkt --cut-width nan", "finite"),
        ("garden.wkt --robot-radius -1", "robot_radius is -1"),
        ("garden.wkt --robot-radius 5", "mower"),
        ("garden.wkt --free --robot-radius 1", "contradict"),
        ("garden.wkt -o p.pdf", ".svg"),
        ("garden.wkt -o nowhere/p.svg", "folder does not exist"),
        ("map.geojson -o ./map.geojson", "it is an input"),
    ] {
        let message = folder.run(&format!("plan {arguments} -o p.json"), 2);
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(folder.files(), before);
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_no_file() {
    let folder = Folder::new();
    let arguments = "plan garden.wkt --cut-width 0.05 --time-limit 60 --log-progress -o p.json";
    let mut planning = folder.command(arguments).stderr(Stdio::piped()).spawn().unwrap();
    let event = BufReader::new(planning.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(event.starts_with("progress\t"), "{event}");
    Command::new("sh").args(["-c", &format!("kill -INT {}", planning.id())]).status().unwrap();
    assert!(!planning.wait().unwrap().success());
    assert_eq!(folder.files(), 2);
}

#[test]
fn it_writes_a_world_its_version_its_help_and_completions() {
    let folder = Folder::new();
    folder.run("world garden.wkt -o garden.sdf", 0);
    assert!(fs::read_to_string(folder.path("garden.sdf")).unwrap().contains("<sdf"));
    assert_eq!(folder.run("--version", 0).trim(), format!("lmp {}", env!("CARGO_PKG_VERSION")));
    assert!(folder.run("plan --help", 0).contains("--cutter-offset <X,Y>"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.run(&format!("completions {shell}"), 0).contains("lane-angle"));
    }
}
