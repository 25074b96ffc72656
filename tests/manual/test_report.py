"""The HTML report in a real browser, for an array with a hostile name."""

import json
import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By

ROOT = Path(__file__).resolve().parents[2]
NAME = "\"'><img src=x onerror=document.title=1><script>document.title=2<!--&amp;"
TITLE = "</title></script></svg><script>document.title=3</script>"
QUIET = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
QUIET += " --disable-component-update --disable-sync --window-size=1300,1000"


def pattern(folder, *flags):
    command = [os.environ["BEAMWRIGHT_TOOL"], "pattern", f"{NAME}.toml", "--theta", "25", "--json", *flags]
    return json.loads(subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    text = (ROOT / "examples/taylor.toml").read_text()
    (folder / f"{NAME}.toml").write_text(f"# {TITLE}</pre>\n{text}")
    pattern(folder, "--out", "report.html")
    return folder


@contextmanager
def opened(path, scripts=True):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in QUIET.split() + ["--no-sandbox"] * is_root:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as browser:
        browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": not scripts})
        browser.get(path.as_uri())
        yield browser


@pytest.fixture(scope="module")
def browser(folder):
    with opened(folder / "report.html") as browser:
        yield browser


def in_view(browser, selector):
    element = browser.find_element(By.CSS_SELECTOR, selector)
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    return element


def test_hostile_text_stays_text_and_nothing_is_fetched(browser, folder):
    assert browser.title == f"Pattern of {NAME}"
    assert len(browser.find_elements(By.TAG_NAME, "script")) == 1
    assert not browser.find_elements(By.TAG_NAME, "img")
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = [event["params"] for event in events if event["method"] == "Network.requestWillBeSent"]
    page = (folder / "report.html").as_uri()
    fetched = {request["request"]["url"] for request in requests if request["documentURL"] == page}
    assert {url for url in fetched if not url.startswith("data:")} == {page}


def test_a_cut_shows_the_level_that_the_command_gives(browser, folder):
    ActionChains(browser).move_to_element_with_offset(in_view(browser, "[data-curves]"), 62, 0).perform()
    shown = browser.find_element(By.CLASS_NAME, "readout").text
    theta, level = re.findall(r": (-?[\d.]+)", shown)[:2]
    assert 20 < float(theta) < 27
    expected = pattern(folder, "--at", f"{theta},0")["at"][0]["level_db"]
    assert float(level) == pytest.approx(expected, abs=0.01)


def tip_of_the_beam(browser):
    """How far right of the middle the yellow pixels of the turned pattern are, in widths."""
    return browser.execute_script("""
        const canvas = document.querySelector(".turnable");
        const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        let [sum, count] = [0, 0];
        for (let n = 0; n < data.length; n += 4) {
            if (data[n] > 140 && data[n + 2] < 45) [sum, count] = [sum + ((n / 4) % width), count + 1];
        }
        return sum / count / width - 0.5;""")


def test_dragging_turns_the_pattern(browser):
    canvas = in_view(browser, ".turnable")
    ActionChains(browser).drag_and_drop_by_offset(canvas, -40, 0).perform()
    # The beam leans towards +x, which points left until half a turn brings it to the right.
    assert tip_of_the_beam(browser) < -0.03
    ActionChains(browser).drag_and_drop_by_offset(canvas, 360, 0).perform()
    assert tip_of_the_beam(browser) > 0.03


def test_the_page_reads_without_scripts(folder):
    pattern(folder, "--out", "titled.html", "--title", TITLE)
    with opened(folder / "titled.html", scripts=False) as browser:
        assert not browser.find_elements(By.TAG_NAME, "canvas")
        assert browser.find_element(By.TAG_NAME, "h1").text == TITLE
        assert "Directivity" in browser.find_element(By.TAG_NAME, "table").text
        assert in_view(browser, "figure:has([data-surface]) image").size["width"] > 200
