"""Each notebook in real JupyterLab: run it, move a slider, see the picture change.

uv run --group browser pytest -m browser --numprocesses=0 tests/test_browser.py

Needs Chromium on PATH, or its path in the variable CHROMIUM.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from running import NOTEBOOKS

from durabilitykit.cli import main

pytestmark = pytest.mark.browser
PANEL = "window.jupyterapp.shell.currentWidget"
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep off-screen cells in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """The address of a JupyterLab on this machine, with throw-away settings and copies of the notebooks."""
    home, token = tmp_path_factory.mktemp("lab"), secrets.token_hex(16)
    main(["init", str(home / "course")])
    for name, values in SETTINGS.items():
        file = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    folders = {f"JUPYTER_{name}_DIR": name for name in ("CONFIG", "DATA", "RUNTIME")}
    folders |= {"JUPYTERLAB_SETTINGS_DIR": "settings", "JUPYTERLAB_WORKSPACES_DIR": "workspaces"}
    environment = (
        os.environ | {key: str(home / name) for key, name in folders.items()} | {"JUPYTER_TOKEN": token}
    )
    options = ["--no-browser", "--allow-root", "--expose-app-in-browser", "--ip=127.0.0.1"]
    options += ["--LabApp.extension_manager=readonly", "--log-level=ERROR"]
    process = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=home / "course", env=environment
    )
    try:
        deadline = time.monotonic() + 90
        while not list((home / "RUNTIME").glob("jpserver-*.json")):
            assert process.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        time.sleep(2)  # the file appears just before the server listens
        url = json.loads(next((home / "RUNTIME").glob("jpserver-*.json")).read_text())["url"]
        yield lambda path: f"{url}lab/workspaces/{secrets.token_hex(4)}/tree/{path.name}?token={token}"
    finally:
        process.terminate()
        process.wait(60)


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "install Chromium, or set CHROMIUM"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport={"width": 1400, "height": 1200})
        page.set_default_timeout(120_000)
        yield page
        browser.close()


def command(page, name):
    page.evaluate("name => window.jupyterapp.commands.execute(name).then(() => null)", name)


def open_and_run(page, url):
    page.goto(url)
    page.wait_for_function(
        f"window.jupyterapp && {PANEL}?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.wait_for_selector("#jupyterlab-splash", state="detached")
    command(page, "notebook:run-all-cells")
    assert page.locator('[data-mime-type="application/vnd.jupyter.stderr"]').all_inner_texts() == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_slider_changes_the_picture(server, page, path):
    open_and_run(page, server(path))
    cell = page.locator(".jp-CodeCell:has(.widget-slider)").first
    picture = cell.locator(".jp-OutputArea img")
    before = picture.get_attribute("src")
    track = cell.locator(".noUi-base").first
    track.scroll_into_view_if_needed()
    track.click(position={"x": 0.9 * track.bounding_box()["width"], "y": 2}, force=True)
    changed = "([cell, old]) => (cell.querySelector('.jp-OutputArea img')?.src ?? old) !== old"
    page.wait_for_function(changed, arg=[cell.element_handle(), before])
    assert picture.count() == 1


def test_an_uploaded_file_replaces_the_example(server, page, tmp_path):
    (tmp_path / "mine.csv").write_text("Time (years);Depth (mm)\n0,04;6\n0,09;9\n0,16;12\n")  # 30 mm/√year
    open_and_run(page, server(NOTEBOOKS[-1]))
    with page.expect_file_chooser() as chooser:
        page.locator("button.widget-upload").first.click()
    chooser.value.set_files(tmp_path / "mine.csv")
    page.wait_for_selector("button.widget-upload:has-text('(1)')")
    page.locator(".jp-CodeCell:has-text('carbonation_file =') .cm-content").click()
    command(page, "notebook:run-all-below")
    assert page.locator(".jp-OutputArea:has-text('In the chamber: 30.0')").count() == 1
