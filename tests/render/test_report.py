import base64
import os
import re
import shutil
import subprocess
import sys

import pytest

import kantoexact as kx
from tests.render.test_text import AWKWARD
from tests.support import program, quietly, random_problem_a


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("chromium and chromedriver are not installed")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --disable-dev-shm-usage"
    for flag in flags.split() + ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


def visit(browser, path, width):
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
    )
    browser.get(path.as_uri())


@pytest.mark.parametrize("width", [1280, 390, 375])
@pytest.mark.parametrize(
    ("problem", "pictures"), [("lathes", 5), ("plywood", 4), ("transport", 1), ("mix", 0), (AWKWARD, 4)], ids=str
)
def test_the_page_works_offline_and_fits_the_screen(browser, tmp_path, problem, pictures, width):
    kx.report(kx.read(problem) if isinstance(problem, str) else problem, path := tmp_path / "report.html")
    visit(browser, path, width)
    assert "Optimal, verified" in browser.find_element("css selector", ".verdict").text
    assert [len(browser.find_elements("tag name", tag)) for tag in ("svg", "script")] == [pictures, 1]
    assert browser.execute_script("return document.documentElement.scrollWidth") <= width
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.get_log("browser") == []
    cut = "return [...document.querySelectorAll('.scroll, pre')].filter(e => e.scrollWidth > e.clientWidth).length"
    assert width > 400 or browser.execute_script(cut) == 0


def test_the_data_come_first_with_their_warnings_and_the_method_last(saved):
    page = kx.report(quietly(kx.read, saved("t.csv", "machine,a,b\nm,1,2\nTotal <b>,1,2\n")))
    places = [page.index(text) for text in ("Total &lt;b&gt;", "Goal: divide", "Optimal, verified", "Five methods")]
    assert places == sorted(places)


def test_the_tableaux_can_be_stepped_through(browser, tmp_path):
    kx.report(kx.read("excavators"), path := tmp_path / "report.html")
    visit(browser, path, 1280)
    stepper, pivots = browser.find_element("css selector", ".stepper"), []
    forward = stepper.find_elements("tag name", "button")[1]
    while forward.is_enabled():
        pivots.append([mark.text for mark in stepper.find_elements("tag name", "mark") if mark.is_displayed()])
        forward.click()
    assert pivots == [["1", "1", "1"], ["1"], ["149"], ["136.195"]]


def test_the_page_carries_its_own_proof(tmp_path):
    for name, data in re.findall(r'download="(.*?)" href="data:.*?,(.*?)"', kx.report(program([-1]))):
        (tmp_path / name).write_bytes(base64.b64decode(data))
    done = subprocess.run(
        [sys.executable, "checker.py", "certificate.json"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.startswith("verified: unbounded")


def test_a_large_problem_is_summarised():
    page = kx.report(random_problem_a(200, 120))
    assert "This is a summary" in page
    assert len(page) < 1_500_000


def test_numbers_too_large_to_draw_leave_the_rest_of_the_page():
    assert "too large to draw" in kx.report(kx.PlanningProblem.from_rates([["1e400", "1e400"]]))


@pytest.mark.parametrize(
    ("suffix", "opening"), [(".svg", b"<?xml"), (".png", b"\x89PNG"), (".pdf", b"%PDF"), (".html", b"<!doctype")]
)
def test_curves_can_be_plotted(cli, tmp_path, suffix, opening):
    assert cli("vary", "lathes", "--proportion", "part 1", "--plot", f"a{suffix}").status == 0
    assert cli("parametric", "mix", "--side", "wood", "1", "--plot", f"b{suffix}").status == 0
    assert all(path.read_bytes().startswith(opening) for path in tmp_path.iterdir())
