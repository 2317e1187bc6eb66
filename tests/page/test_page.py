"""The HTML page in Chromium. `LMP` names the program, or else it is the one that cargo has built."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from browser import Browser

LMP = Path(os.environ.get("LMP", Path(__file__).parents[2] / "target/release/lmp")).resolve()
NAMES = ["<script>", "</script><script>hit=1</script>", '"><img src=x onerror=hit=1>']
LAWN_WIDTH = "document.querySelector('.lawn').getBoundingClientRect().width"


def area(name, left):
    ring = [[left, 0], [left + 3, 0], [left + 3, 2], [left, 2], [left, 0]]
    return {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    areas = [area(name, 2.5 * index) for index, name in enumerate(NAMES)]
    (folder / "map.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": areas}))
    for command in ["plan", "info"]:
        options = f"map.geojson --cut-width 0.5 --robot-radius 0.3 --time-limit 0.2 -o {command}.html"
        subprocess.run([LMP, command, *options.split()], cwd=folder, check=True)
    return folder


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    assert program, "install chromium"
    browser = Browser(program, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def browser(chromium):
    """After each test: no script failed, and the page asked for nothing but itself."""
    yield chromium
    assert not chromium.reported("Runtime.exceptionThrown")
    urls = [event["request"]["url"] for event in chromium.reported("Network.requestWillBeSent")]
    assert len([url for url in urls if not url.startswith("data:")]) == 1, urls


def test_it_plays_pauses_and_reaches_the_end(browser, pages):
    browser.open(pages / "plan.html")
    start = browser.box("#mower")
    browser.value("document.querySelector('#speed').value = 1")
    browser.click("#play")
    browser.wait_for("parseFloat(document.querySelector('#status').textContent) > 0.1")
    browser.click("#play")
    assert browser.value("document.querySelector('#play').textContent") == "Play"
    assert 0 < float(browser.value("document.querySelector('#position').value")) < 1
    assert browser.box("#mower") != start

    browser.value("document.querySelector('#speed').value = 1000")
    browser.click("#play")
    browser.wait_for("document.querySelector('#position').value == 1")
    assert browser.box("#trail")["width"] > 0.8 * browser.box("#field")["width"]


@pytest.mark.parametrize("page", ["plan.html", "info.html"])
def test_it_zooms_by_button_and_by_wheel_and_names_keep_their_size(browser, pages, page):
    browser.open(pages / page)
    whole, name = browser.value(LAWN_WIDTH), browser.box("#names text")["width"]
    browser.click("#zoom-in")
    assert browser.value(LAWN_WIDTH) == pytest.approx(1.5 * whole, rel=0.02)
    assert browser.box("#names text")["width"] == pytest.approx(name, rel=0.1)
    browser.click("#fit")
    assert browser.value(LAWN_WIDTH) == pytest.approx(whole)
    browser.mouse("mouseWheel", "#map", deltaX=0, deltaY=-100)
    browser.wait_for(f"{LAWN_WIDTH} > {1.1 * whole}")


@pytest.mark.parametrize("page", ["plan.html", "info.html"])
def test_names_are_shown_as_text(browser, pages, page):
    browser.open(pages / page)
    assert browser.value("[...document.querySelectorAll('#names text')].map(text => text.textContent)") == NAMES
    assert browser.box("#names text")["width"] > 20
    assert "`<script>`" in browser.value("document.querySelector('#warnings').innerText")
    assert browser.value("[document.scripts.length, document.images.length, 'hit' in window]") == [1, 0, False]
