"""Each way in which a parameter file can name a node."""

import pytest
import yaml
from harness import PATIENCE, PROGRAM, ROOT


def nested(names, parameters):
    return {names[0]: nested(names[1:], parameters)} if names else {"ros__parameters": parameters}


def write(folder, sections):
    (folder / "mower.yaml").write_text(yaml.safe_dump(sections, sort_keys=False))
    return folder / "mower.yaml"


FORMS = ["/**", "NODE", "/**/NODE", "/*/NODE", "/SPACE/NODE", "SPACE/NODE", "SPACE NODE", "/SPACE/*", "/SPACE/**"]


def section(form, client, node, **parameters):
    return nested(form.replace("SPACE", client.namespace[1:]).replace("NODE", node).split(), parameters)


@pytest.mark.parametrize("form", FORMS)
def test_the_planner_takes_its_section(planner, tmp_path, form):
    file = write(tmp_path, section(form, planner, "lmp_planner", robot_radius=0.45))
    assert planner.start("--params-file", file).get("robot_radius") == 0.45


@pytest.mark.parametrize("form", FORMS)
def test_the_follower_takes_its_section(planner, tmp_path, form):
    file = write(tmp_path, section(form, planner, "follower_node", max_deviation=-1.0))
    follower = PROGRAM.with_name("follower_node")
    planner.run([follower, "--ros-args", "-r", f"__ns:={planner.namespace}", "--params-file", file])
    assert planner.process.wait(PATIENCE) == 1
    assert "max_deviation" in planner.log


def test_a_section_for_another_namespace_is_not_taken_and_that_is_said(planner, tmp_path):
    planner.start("--params-file", write(tmp_path, nested(["elsewhere", "lmp_planner"], {"robot_radius": 0.45})))
    assert planner.get("robot_radius") == "auto"
    assert "elsewhere/lmp_planner' are not used" in planner.log


def test_later_sections_win_and_other_nodes_keys_are_left_to_them(planner, tmp_path):
    shared = nested(["/**"], {"robot_radius": 0.3, "speed": 0.7, "max_deviation": 0.2, "max_replans": 3})
    file = write(tmp_path, shared | nested(["/**/lmp_planner"], {"robot_radius": 0.45}))
    planner.start("--params-file", file, turn_rate=0.6)
    assert [planner.get(name) for name in ("robot_radius", "speed", "turn_rate")] == [0.45, 0.7, 0.6]


@pytest.mark.parametrize(("mower", "body"), [("disc", "robot_radius"), ("yardforce", "footprint")])
def test_the_files_for_nav2_agree_with_each_other(planner, mower, body):
    files = [ROOT / "config" / "nav2" / f"{name}.yaml" for name in ("controller", mower)]
    planner.start("--params-file", files[0], "--params-file", files[1])
    common, own = (
        {node[4:]: it["ros__parameters"] for node, it in yaml.safe_load(f.read_text()).items()} for f in files
    )
    controller, costmap = common["controller_server"], "local_costmap/local_costmap"
    assert own["lmp_planner"][body] == own[costmap][body] and planner.get(body) != "auto"
    assert planner.get("speed") == controller["FollowPath"]["desired_linear_vel"]
    assert planner.get("turn_rate") == controller["Turn"]["rotate_to_heading_angular_vel"]
    assert min(planner.get("boundary_margin"), planner.get("obstacle_margin")) > 2 * common[costmap]["resolution"]
