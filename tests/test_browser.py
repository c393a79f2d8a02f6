"""Each notebook in real JupyterLab: run it, move its sliders, reload the page, upload a file.

uv run --group browser pytest -m browser --numprocesses=0 tests/test_browser.py

Needs Chromium on PATH, or its path in the variable CHROMIUM.
"""

import io
import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from running import NOTEBOOKS

from durabilitykit.cli import main

pytestmark = pytest.mark.browser
OWN_DATA = NOTEBOOKS[6]
KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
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

        def address(path):
            """That of a new copy, which gets a kernel of its own."""
            name = secrets.token_hex(4)
            shutil.copy(path, home / "course" / f"{name}.ipynb")
            return f"{url}lab/workspaces/{name}/tree/{name}.ipynb?token={token}"

        yield address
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


def wait_for_kernel(page):
    page.wait_for_function(
        f"window.jupyterapp && {PANEL}?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.wait_for_selector("#jupyterlab-splash", state="detached")


def run_all(page):
    command(page, "notebook:run-all-cells")
    assert page.locator('[data-mime-type="application/vnd.jupyter.stderr"]').all_inner_texts() == []


def open_and_run(page, url):
    page.goto(url)
    wait_for_kernel(page)
    run_all(page)


def slide(cell, share, number=0):
    """Click a slider's track, and wait for the picture to change."""
    picture = cell.locator(".dk-explorer img")
    before = picture.get_attribute("src")
    track = cell.locator(".noUi-base").nth(number)
    track.scroll_into_view_if_needed()
    track.click(position={"x": share * track.bounding_box()["width"], "y": 2}, force=True)
    changed = "([picture, old]) => picture.src !== old"
    cell.page.wait_for_function(changed, arg=[picture.element_handle(), before])


def years_in(cell):
    """The years left, of which an ended life has none."""
    return int(re.search(r"At the age of 20: (\d*)", cell.inner_text())[1] or 0)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_slider_changes_each_picture(server, page, path):
    open_and_run(page, server(path))
    page.wait_for_selector(".widget-slider")
    for cell in page.locator(".jp-CodeCell:has(.widget-slider)").all():
        slide(cell, 0.9)
        assert cell.locator(".jp-OutputArea img:visible").count() == 1


def test_the_record_stays_folded_after_run_all_and_a_link_leads_back(server, page):
    open_and_run(page, server(NOTEBOOKS[4]))
    assert page.locator(".jp-Cell:has-text('printed result is marked'):visible").count() == 0
    page.get_by_role("link", name="to the sliders").click()
    in_view = (
        "heading => heading.getBoundingClientRect().top > 0 && heading.getBoundingClientRect().top < 1200"
    )
    page.wait_for_function(in_view, arg=page.locator("h2", has_text="What if?").element_handle())


SLIDERS = """
from durabilitykit import display
tiny = [(1.23e-17, 3e-18, 4e-17, 1e-19), (5e-12, 1e-12, 2e-11)]
for numbers in [(0.4, 0.2, 0.7), (40, 20, 80), (43.7, 20, 80), *tiny]:
    display.explore(lambda ax, x: f"drawn at {x:g};", dict(xlim=(0, 1)), x=display.Slider("x", *numbers))
"""


def open_cells(server, page, folder, *sources):
    cells = [new_code_cell(source) for source in sources]
    nbformat.write(new_notebook(cells=cells, metadata=KERNEL), folder / "own.ipynb")
    open_and_run(page, server(folder / "own.ipynb"))


def shows(explorer, value):
    """Wait for the caption, and see that the box has the same number."""
    explorer.get_by_text(f"drawn at {value:g};").wait_for(timeout=10_000)
    assert float(explorer.locator("input").input_value()) == value


def test_a_slider_opens_at_its_value_and_follows_keys_and_typing(server, page, tmp_path):
    open_cells(server, page, tmp_path, SLIDERS)
    expected = [  # the start, the next stop, a number between stops, and the right end
        (0.4, 0.41, 0.425, 0.7),
        (40, 41, 42.5, 80),
        (43.7, 44, 79.9, 80),
        (1.23e-17, 1.24e-17, 2.345e-17, 4e-17),
        (5e-12, 5.1e-12, 7.77e-12, 2e-11),
    ]
    for number, (start, following, between, end) in enumerate(expected):
        explorer = page.locator(".dk-explorer").nth(number)
        shows(explorer, start)
        assert explorer.locator("[contenteditable=true]:visible").count() == 0
        for key, value in {"ArrowRight": following, "ArrowLeft": start, "End": end}.items():
            explorer.locator(".noUi-handle").press(key)
            shows(explorer, value)
        for typed, value in {between: between, 1000 * end: end}.items():
            explorer.locator("input").fill(str(typed))
            explorer.locator("input").press("Enter")
            page.wait_for_timeout(1000)  # for a rest, and for any value that the track might send back
            shows(explorer, value)
        explorer.get_by_role("button", name="Reset").click()
        shows(explorer, start)


def test_a_drag_ends_where_it_is_let_go(server, page, tmp_path):
    open_cells(server, page, tmp_path, SLIDERS)
    explorer = page.locator(".dk-explorer").nth(1)
    track = explorer.locator(".noUi-base").bounding_box()
    explorer.locator(".noUi-handle").hover()
    page.mouse.down()
    for share in (0.9, 0.1, 0.75):
        page.mouse.move(track["x"] + share * track["width"], track["y"], steps=25)
    page.mouse.up()
    page.wait_for_timeout(4000)
    value = float(explorer.locator("input").input_value())
    assert value == pytest.approx(65, abs=2)
    shows(explorer, value)


OWN_EXPLORER = """
import matplotlib.pyplot as plt
from durabilitykit import display
plt.rcParams["image.origin"] = "lower"
def draw(ax, bars, mix, coat):
    ax.fill_between([0, 100], 0, 1, color="red")
    ax.set_xlim(0, 30)
    return f"{len(range(bars))} bars of {mix + 1} under {coat} to {ax.get_xlim()[1]:g};"
explorer = display.explore(
    draw,
    dict(ylim=(0, 5)),
    bars=display.Slider("Bars", 3, 1, 8, 1),
    mix=display.Choice("Mix", [("A", 68), ("B", 40)]),
    coat=display.Choice("Coat", ["paint", None]),
)
"""
LOOK_INSIDE = """
from durabilitykit.display import sliders
print(len(sliders._OPEN), "open, to", explorer.figure().axes[0].get_xlim()[1])
"""


def test_an_explorer_of_ones_own(server, page, tmp_path):
    open_cells(server, page, tmp_path, OWN_EXPLORER, LOOK_INSIDE)
    explorer = page.locator(".dk-explorer")
    slide(page.locator(".jp-CodeCell").first, 0.99)
    for number, label in enumerate(["B", "None"]):
        explorer.locator("select").nth(number).select_option(label=label)
    explorer.get_by_text("8 bars of 41 under None to 30;").wait_for(timeout=10_000)
    page.wait_for_timeout(1000)
    assert [menu.input_value() for menu in explorer.locator("select").all()] == ["B", "None"]
    picture = plt.imread(io.BytesIO(explorer.locator("img").screenshot()))
    red_rows = np.nonzero(picture[..., 0] - picture[..., 1] > 0.9)[0]
    assert red_rows.min() > len(picture) / 2

    page.evaluate(f"{PANEL}.content.widgets[0].model.sharedModel.source += '# edited'")
    run_all(page)
    explorer.get_by_text("3 bars of 69 under paint to 30;").wait_for(timeout=10_000)
    page.get_by_text("1 open, to 30.0").wait_for(timeout=10_000)
    slide(page.locator(".jp-CodeCell").first, 0.99)


def test_sliders_outlive_the_page_and_the_picture_outlives_the_kernel(server, page):
    open_and_run(page, server(NOTEBOOKS[11]))
    cell = page.locator(".jp-CodeCell:has-text('Ageing exponent (–)')")
    slide(cell, 0.85)  # a critical content of 1.3
    lenient = years_in(cell)
    cell.locator(".dk-spare", has_text="Critical (% of cement): 1.3").wait_for(state="attached")
    command(page, "docmanager:save")

    page.reload()
    wait_for_kernel(page)
    slide(cell, 0.15)  # 0.4
    assert years_in(cell) < lenient / 5

    command(page, "docmanager:save")
    path = page.evaluate(f"{PANEL}.context.path")
    command(page, "application:close")
    page.evaluate(
        "path => window.jupyterapp.commands.execute('docmanager:open', {path}).then(() => null)", path
    )
    wait_for_kernel(page)
    slide(cell, 0.85)
    assert years_in(cell) == lenient and cell.locator(".jp-OutputArea img:visible").count() == 1

    command(page, "docmanager:save")
    page.evaluate(f"{PANEL}.sessionContext.restartKernel()")
    for _ in ("the dead widgets", "a page that never had them"):
        cell.locator(".dk-spare img").wait_for(state="visible")
        assert cell.locator(".jp-OutputArea img:visible").count() == 1
        assert cell.locator(".widget-slider:visible").count() == 0 and "Error" not in cell.inner_text()
        assert "Critical (% of cement): 1.3" in cell.inner_text() and years_in(cell) == lenient
        command(page, "docmanager:save")
        page.reload()
        wait_for_kernel(page)


def test_the_picture_shows_once_without_any_style_sheet_of_ours(server, page):
    """As in a front end where no selector of JupyterLab's matches."""
    open_and_run(page, server(NOTEBOOKS[0]))
    cell = page.locator(".jp-CodeCell:has-text('Along the axis')").first
    slide(cell, 0.5)
    cell.locator(".dk-spare", has_text="Mean cover (mm): 50").wait_for(state="attached")
    page.evaluate("document.querySelectorAll('.jp-OutputArea style').forEach(sheet => sheet.remove())")
    assert cell.locator(".jp-OutputArea img:visible").count() == 1
    assert cell.inner_text().count("Design life at") == 1


def test_the_buttons_pin_export_and_reset(server, page):
    open_and_run(page, server(NOTEBOOKS[0]))
    cell = page.locator(".jp-CodeCell:has-text('Along the axis')").first
    cell.get_by_role("button", name="Pin", exact=True).click()
    cell.locator(".dk-explorer").get_by_text("Pinned at the present settings").wait_for()
    slide(cell, 0.5)
    cell.get_by_role("button", name="Export").click()
    with page.expect_download() as download:
        cell.get_by_role("link", name="settings.csv").click()
    assert "Mean cover (mm),50,40" in download.value.path().read_text("utf-8-sig")
    cell.get_by_role("button", name="Reset").click()
    cell.locator(".dk-explorer").get_by_text("Pinned at the present settings").wait_for()
    assert cell.get_by_role("link", name="settings.csv").count() == 0


def test_an_upload_is_kept_and_named_and_a_huge_one_is_not_claimed(server, page, tmp_path):
    def upload(name, text):
        (tmp_path / name).write_text(text)
        with page.expect_file_chooser() as chooser:
            page.locator("button.widget-upload").first.click()
        chooser.value.set_files(tmp_path / name)

    open_and_run(page, server(OWN_DATA))
    cell = page.locator(".jp-CodeCell:has(button.widget-upload)").first
    result = page.locator(".jp-OutputArea:has-text('its standard error')")
    upload("huge.csv", "1;2\n" * 3_000_000)
    page.wait_for_timeout(5000)  # nothing happens that could be waited for
    assert "nothing is uploaded" in cell.inner_text() and "At most 10 MB" in cell.inner_text()
    run_all(page)
    assert "From the synthetic example" in result.inner_text()

    upload("mine.csv", "Time (years);Depth (mm)\n0,04;6\n0,09;9\n0,16;12\n")  # 30 mm/√year
    cell.get_by_text("your upload, mine.csv").wait_for()
    run_all(page)
    assert re.search(
        r"From mine.csv, taken as in 5 % CO₂.*k \(mm/√year\)\s+30\s", result.inner_text(), re.DOTALL
    )


def test_the_site_sets_its_equations_with_no_network(page, tmp_path):
    (tmp_path / "course").mkdir()
    shutil.copy(NOTEBOOKS[0], tmp_path / "course")
    main(["report", str(tmp_path / "course"), "--output", str(tmp_path / "site")])
    failures = []
    page.context.set_offline(True)
    page.on("requestfailed", lambda request: failures.append(request.url))
    page.goto((tmp_path / "site" / f"{NOTEBOOKS[0].stem}.html").as_uri())
    page.wait_for_function("[...document.fonts].some(f => /STIX/.test(f.family) && f.status == 'loaded')")
    page.locator(".MathJax_Display .MathJax").first.wait_for()
    assert set(failures) <= {"about:blank"}  # MathJax declares one empty font on purpose


def test_the_site_on_a_phone_and_from_disk(page, tmp_path, monkeypatch):
    monkeypatch.setattr("durabilitykit.cli.site.execute", lambda *_: None)  # the saved outputs will do
    main(["report", str(NOTEBOOKS[0].parent), "--output", str(tmp_path)])
    page.set_viewport_size({"width": 360, "height": 740})
    scrolling = 0
    for path in NOTEBOOKS:
        page.goto((tmp_path / f"{path.stem}.html").as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        page.evaluate("new Promise(done => window.MathJax ? MathJax.Hub.Queue(done) : done())")
        page.wait_for_function(
            """[...document.querySelectorAll('main *')].every(box => getComputedStyle(box).overflowX != 'auto'
            || box.scrollWidth <= box.clientWidth + 2
            || /scroll/.test(getComputedStyle(box, '::after').content))""",
            timeout=10_000,
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path.name
        scrolling += page.locator(".math.scrolls").count()
        with page.expect_download() as download:
            page.get_by_text("download this notebook").click()
        assert download.value.suggested_filename == path.name
        assert download.value.path().read_bytes() == path.read_bytes()
    assert scrolling > 10
