"""The notebooks in JupyterLab, driven by headless Chromium. nbval cannot see a control draw.

Screenshots are left in pytest's temporary folder; choose it with --basetemp.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from itertools import product
from pathlib import Path

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from ecgqlib.datasets import Fault, add_fault, simulate

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
NOTEBOOKS = Path(__file__).parent.parent / "notebooks"
WITH_SLIDERS = [p.stem for p in sorted(NOTEBOOKS.glob("*.ipynb")) if p.stem != "08_check_your_ecg"]
LAPTOP = {"width": 1366, "height": 768}
SETTINGS = {
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},  # draw every cell
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
}
PROBLEMS = (
    ".jp-OutputArea [role=alert], .jupyter-widgets-error-widget, "
    ".jp-OutputArea [data-mime-type='application/vnd.jupyter.stderr']"
)
PICTURE_BYTES = """async image => {
    await image.decode();
    return [...new Uint8Array(await (await fetch(image.src)).arrayBuffer())].join();
}"""
CAN_MOVE = """handles => handles.some(
    handle => handle.getAttribute("aria-valuemin") !== handle.getAttribute("aria-valuemax"))"""
CLIPPED_LABELS = """labels => labels
    .filter(label => label.scrollWidth > label.clientWidth + 1).map(label => label.textContent)"""

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no browser: chromium is not on PATH")


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A JupyterLab on loopback that serves unexecuted copies of the notebooks."""
    home = tmp_path_factory.mktemp("lab")
    (home / "settings").mkdir()
    for key, values in SETTINGS.items():
        path = home / "settings" / f"{key.replace(':', '/')}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    for path in NOTEBOOKS.glob("*.ipynb"):
        notebook = nbformat.read(path, 4)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = [], None
        nbformat.write(notebook, home / path.name)
    folders = {f"JUPYTER_{name}_DIR": str(home / name) for name in ("RUNTIME", "CONFIG", "DATA")}
    folders |= {
        f"JUPYTERLAB_{name.upper()}_DIR": str(home / name) for name in ("settings", "workspaces")
    }
    token = secrets.token_hex(16)
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        *("--port=0", "--expose-app-in-browser", "--LabApp.extension_manager=readonly"),
        *("--LabApp.news_url=None", f"--IdentityProvider.token={token}"),
    ]
    with (home / "log.txt").open("w") as log:
        server = subprocess.Popen(command, cwd=home, env=os.environ | folders, stderr=log)
    try:
        port = wait_for(lambda: port_of(home), "JupyterLab to start")
        yield lambda name: f"http://127.0.0.1:{port}/lab/tree/{name}.ipynb?reset&token={token}"
    finally:
        server.terminate()
        server.wait(60)


def port_of(home):
    for path in (home / "RUNTIME").glob("jpserver-*.json"):
        return json.loads(path.read_text() or "{}").get("port")
    return None


def wait_for(condition, what, timeout_s=120):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.1)
    return result


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport=LAPTOP)
        page.set_default_timeout(120_000)
        yield page
        page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")
        browser.close()


def run_all(page, url):
    """Gives the cells' live outputs: one for each call of lesson.explore."""
    page.goto(url)
    page.wait_for_function(
        """() => {
            const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
            return kernel?.connectionStatus === "connected" && kernel.status === "idle";
        }"""
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => true)")
    assert page.locator(PROBLEMS).all_inner_texts() == []
    return page.locator(".jp-CodeCell", has_text="lesson.explore(").locator(".jp-OutputArea")


def slide_until_the_picture_changes(output):
    """Not every threshold matters to every record, so each slider is tried in turn."""
    picture = output.locator("img")
    before = picture.evaluate(PICTURE_BYTES)

    def has_changed():
        return picture.evaluate(PICTURE_BYTES) != before

    for along, slider in product((0.9, 0.01), output.locator(".noUi-base").all()):
        box = slider.bounding_box()
        slider.click(position={"x": along * box["width"], "y": box["height"] / 2})
        output.page.wait_for_timeout(1500)
        if has_changed():
            return
    wait_for(has_changed, "the picture to change", 60)


@pytest.mark.parametrize("name", WITH_SLIDERS)
def test_controls_redraw(lab, page, name, tmp_path):
    outputs = run_all(page, lab(name))
    source = (NOTEBOOKS / f"{name}.ipynb").read_text(encoding="utf-8")
    assert outputs.count() == source.count("lesson.explore(") > 0
    for number, output in enumerate(outputs.all()):
        expect(output.locator("img")).to_be_visible(timeout=60_000)
        output.scroll_into_view_if_needed()
        size = output.evaluate("node => [node.offsetWidth, node.offsetHeight]")
        if output.locator(".noUi-handle").evaluate_all(CAN_MOVE):
            slide_until_the_picture_changes(output)
        else:  # the simulated cohort has only one doubtful label to browse
            assert page.get_by_text("This run uses simulated data").count()
        page.screenshot(path=tmp_path / f"{name}-{number}.png")
        assert output.evaluate("node => [node.offsetWidth, node.offsetHeight]") == size
        assert size[1] < LAPTOP["height"] - 130, "the controls and the picture must fit together"
        assert output.locator(".widget-label, .widget-readout").evaluate_all(CLIPPED_LABELS) == []
    assert page.locator(PROBLEMS).all_inner_texts() == []


def test_a_file_is_uploaded_and_its_result_downloaded(lab, page, tmp_path):
    record = add_fault(simulate().pick(["II"]), Fault("flat", "II", 1, 9))
    table = np.column_stack([record.time_s, record["II"]])
    np.savetxt(tmp_path / "mine.csv", table, "%.4f", ",", header="time (s),II (mV)", comments="")
    output = run_all(page, lab("08_check_your_ecg"))
    expect(output).to_contain_text("waveform_ecg.dcm", timeout=60_000)
    before = output.locator("img").evaluate(PICTURE_BYTES)

    with page.expect_file_chooser() as chooser:
        output.get_by_role("button", name="Upload").click()
    chooser.value.set_files(tmp_path / "mine.csv")
    expect(output).to_contain_text("II is flat from 1.0 to 9.0 s", timeout=60_000)
    assert output.locator("img").evaluate(PICTURE_BYTES) != before
    output.scroll_into_view_if_needed()
    page.screenshot(path=tmp_path / "08_check_your_ecg-0.png")
    with page.expect_download() as download:
        output.get_by_text("Download the result").click()
    row = json.loads(Path(download.value.path()).read_text().splitlines()[0])
    assert (row["file"], row["acceptable"]) == ("mine.csv", False)
    assert page.locator(PROBLEMS).all_inner_texts() == []
