"""The notebooks in JupyterLab, driven by headless Chromium. nbval cannot see a control draw.

One notebook runs on the real data, if it is here. The rest run on simulated data, which is quicker.
Screenshots are left in pytest's temporary folder; choose it with --basetemp.
"""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from itertools import product
from pathlib import Path

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

from ecgqlib.datasets import Fault, add_fault, simulate

NOTEBOOKS = Path(__file__).parent.parent / "notebooks"
WITH_SLIDERS = [path.stem for path in sorted(NOTEBOOKS.glob("*.ipynb"))]
ON_REAL_DATA = "01_langley_rules"
WITH_FILE_BOXES = "08_check_your_ecg"
REOPENED = "00_challenge_data"
# Each of these has a test of its own, which also checks its views, so it need not run twice.
RUN_BELOW = (ON_REAL_DATA, WITH_FILE_BOXES, REOPENED)
VIEW_TAG = re.compile("save:(try_|browser)")
FILE_BOXES = "file_checker()"
SETTINGS = {
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},  # draw every cell
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
}
PROBLEMS = (
    ".jp-OutputArea [role=alert], .jupyter-widgets-error-widget, "
    ".jp-OutputArea [data-mime-type='application/vnd.jupyter.stderr']"
)
PICTURE_HASH = """async image => {
    while (true) {
        const source = image.src;
        try {
            await image.decode();
            const bytes = await (await fetch(source)).arrayBuffer();
            return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).join();
        } catch (error) {
            if (image.src === source) throw error;  // or else a redraw came between
        }
    }
}"""
SIZE = "node => [node.offsetWidth, node.offsetHeight]"
CLIPPED_LABELS = """labels => labels
    .filter(label => label.scrollWidth > label.clientWidth + 1).map(label => label.textContent)"""


def unexecuted_copy(path, home):
    """Every notebook but one is made to run on simulated data."""
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    views = [n for n, cell in enumerate(notebook.cells) if VIEW_TAG.search(str(cell.metadata))]
    views += [n for n, cell in enumerate(notebook.cells) if FILE_BOXES in cell.source]
    # nbval runs the code after the last view. The text stays, for its links.
    rest = notebook.cells[views[-1] + 1 :]
    notebook.cells[views[-1] + 1 :] = [cell for cell in rest if cell.cell_type == "markdown"]
    if path.stem != ON_REAL_DATA:
        no_data = {"ECGQ_DATA": "", "ECGQ_CACHE": str(home / "empty")}
        hide_data = nbformat.v4.new_code_cell(f"import os; os.environ.update({no_data})")
        notebook.cells.insert(0, hide_data)
    return notebook


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """`ecgq lab` on loopback, in a folder that already has unexecuted copies of the notebooks."""
    home = tmp_path_factory.mktemp("lab")
    (home / "notebooks").mkdir()
    for path in NOTEBOOKS.glob("*.ipynb"):
        nbformat.write(unexecuted_copy(path, home), home / "notebooks" / path.name)
    with started(home, "ecgqlib", "lab") as url_of:
        yield url_of
    assert "eavesdropping" not in (home / "log.txt").read_text("utf-8")


@contextmanager
def started(home, *program):
    """JupyterLab with all its files in `home`. Gives a function from a notebook's name to a URL."""
    for key, values in SETTINGS.items():
        path = home / "settings" / f"{key.replace(':', '/')}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    folders = {f"JUPYTER_{name}_DIR": str(home / name) for name in ("RUNTIME", "CONFIG", "DATA")}
    folders |= {
        f"JUPYTERLAB_{name.upper()}_DIR": str(home / name) for name in ("settings", "workspaces")
    }
    environment = os.environ | folders
    token = secrets.token_hex(16)
    command = [
        *(sys.executable, "-m", *program, str(home)),
        *("--no-browser", "--allow-root", "--ip=127.0.0.1"),
        *("--port=0", "--expose-app-in-browser", "--LabApp.extension_manager=readonly"),
        *("--LabApp.news_url=None", f"--IdentityProvider.token={token}"),
    ]
    with (home / "log.txt").open("w") as log:
        server = subprocess.Popen(command, env=environment, stderr=log)
    try:
        port = wait_for(lambda: port_of(home), "JupyterLab to start")

        def url_of(name=""):
            place = name and f"lab/tree/notebooks/{name}.ipynb"
            return f"http://127.0.0.1:{port}/{place}?reset&token={token}"

        yield url_of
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


def open_notebook(page, url):
    page.goto(url)
    page.wait_for_function(
        """() => {
            const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
            return kernel?.connectionStatus === "connected" && kernel.status === "idle";
        }"""
    )


def run_all(page, url=None):
    if url:
        open_notebook(page, url)
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => true)")
    assert page.locator(PROBLEMS).all_inner_texts() == []


@contextmanager
def picture_changes(view):
    before = picture_of(view)
    yield before
    wait_for(lambda: picture_of(view) != before, "the picture to change", 60)


def picture_of(view):
    return view.locator("img:visible").evaluate(PICTURE_HASH)


def slide(track, along):
    box = track.bounding_box()
    track.click(position={"x": along * box["width"], "y": box["height"] / 2})


def zoom_in(view):
    zoom = view.locator(".ecgq-zoom")
    zoom.locator(".noUi-handle").last.drag_to(zoom.locator(".noUi-base"))


def slide_until_the_picture_changes(view):
    """Not every threshold matters to every record, so each slider is tried in turn."""
    tracks = view.locator(".ecgq-panel .noUi-base:visible").all()
    with picture_changes(view) as before:
        if not tracks:
            zoom_in(view)
        for along, track in product((0.003, 0.99), tracks):
            slide(track, along)
            for _ in range(6):
                view.page.wait_for_timeout(250)
                if picture_of(view) != before:
                    return


def look_at(view, path):
    """The controls and the picture must fit on a laptop together, with no word cut off."""
    view.evaluate("node => node.scrollIntoView({block: 'center'})")
    view.page.screenshot(path=path)
    assert view.bounding_box()["height"] < view.page.viewport_size["height"] - 130
    assert view.locator(".widget-label, .widget-readout").evaluate_all(CLIPPED_LABELS) == []
    assert view.page.locator(PROBLEMS).all_inner_texts() == []


def check_every_view(page, name, folder):
    """Each view is live, with no still beside it. A slider redraws it, and the page holds still."""
    views = page.locator(".ecgq-view")
    source = (NOTEBOOKS / f"{name}.ipynb").read_text(encoding="utf-8")
    expect(views).to_have_count(len(VIEW_TAG.findall(source)), timeout=60_000)
    assert views.count() > 0
    for number, view in enumerate(views.all()):
        expect(view.locator("img:visible")).to_be_visible(timeout=60_000)
        expect(
            view.locator("xpath=ancestor::*[contains(@class, 'jp-Cell')][1]").locator("img:visible")
        ).to_have_count(1)
        at_start, size = picture_of(view), view.evaluate(SIZE)
        slide_until_the_picture_changes(view)
        look_at(view, folder / f"{name}-{number}.png")
        assert view.evaluate(SIZE) == size
        if view.locator(".ecgq-panel").count():
            view.get_by_role("button", name="Reset all").click()
            wait_for(partial(shows, view, at_start), "the first picture to return", 60)
    return views.all()


def shows(view, picture):
    return picture_of(view) == picture


@pytest.mark.parametrize("name", [name for name in WITH_SLIDERS if name not in RUN_BELOW])
def test_controls_redraw_and_reset(lab, page, name, tmp_path):
    run_all(page, lab(name))
    expect(page.get_by_text("This run uses simulated data")).to_be_attached()
    check_every_view(page, name, tmp_path)


def test_lab_opens_at_notebook_00_and_its_links_lead_to_the_docs(lab, page):
    page.goto(lab())
    shown = page.locator(".jp-MainAreaWidget:visible")
    for link, heading in [
        ("07 The combined detector", "07 · The combined detector"),
        ("model card", "Model card: the combined detector"),
    ]:
        expect(shown.get_by_role("link", name=link).first).to_have_attribute(
            "href", re.compile("/files/"), timeout=60_000
        )
        shown.get_by_role("link", name=link).first.click()
        expect(shown.locator("h1", has_text=heading)).to_be_visible(timeout=60_000)


def test_a_student_slides_resets_zooms_and_opens_a_changed_record(lab, page, tmp_path):
    run_all(page, lab(ON_REAL_DATA))
    one_record, whole_set = check_every_view(page, ON_REAL_DATA, tmp_path)

    one_record.get_by_text("Rule VI: steep slope").click()
    expect(one_record.get_by_text("Refractory time, s (paper: 0.1)")).to_be_visible()
    with picture_changes(one_record):
        zoom_in(one_record)
    with picture_changes(one_record):
        one_record.locator("select").last.select_option("V2")
    with picture_changes(one_record):
        one_record.locator("select").first.select_option("unacceptable")
    look_at(one_record, tmp_path / "zoomed.png")

    with picture_changes(whole_set):
        whole_set.get_by_text("Rule V: high amplitude").click()
    with picture_changes(whole_set):
        slide(whole_set.locator(".noUi-base:visible"), 0.02)
    expect(whole_set.get_by_text("Rule V: high amplitude (changed)")).to_be_visible()
    changed = whole_set.locator(".ecgq-changes button:visible").first
    expect(changed).to_be_visible()
    look_at(whole_set, tmp_path / "changed.png")
    name = changed.get_attribute("title")
    with picture_changes(whole_set):
        changed.click()
    expect(whole_set.locator("select:visible").nth(3)).to_have_value(name)
    look_at(whole_set, tmp_path / "opened.png")

    whole_set.get_by_role("button", name="Reset all").click()
    expect(whole_set.locator(".ecgq-panel .widget-readout:visible")).to_have_text("3.75")
    whole_set.get_by_text("All records", exact=True).click()
    expect(whole_set.get_by_text("None with these settings")).to_be_visible()


def test_a_file_is_uploaded_and_its_result_downloaded(lab, page, tmp_path):
    record = add_fault(simulate().pick(["II"]), Fault("flat", "II", 1, 9))
    table = np.column_stack([record.time_s, record["II"]])
    np.savetxt(tmp_path / "mine.csv", table, "%.4f", ",", header="time (s),II (mV)", comments="")
    run_all(page, lab(WITH_FILE_BOXES))
    check_every_view(page, WITH_FILE_BOXES, tmp_path)
    output = page.locator(".jp-CodeCell", has_text=FILE_BOXES).locator(".jp-OutputArea")
    expect(output).to_contain_text("waveform_ecg.dcm", timeout=60_000)
    before = output.locator("img").evaluate(PICTURE_HASH)

    with page.expect_file_chooser() as chooser:
        output.get_by_role("button", name="Upload").click()
    chooser.value.set_files(tmp_path / "mine.csv")
    expect(output).to_contain_text("II is flat from 1.0 to 9.0 s", timeout=60_000)
    assert output.locator("img").evaluate(PICTURE_HASH) != before
    output.scroll_into_view_if_needed()
    page.screenshot(path=tmp_path / "uploaded.png")
    with page.expect_download() as download:
        output.get_by_text("Download the result").click()
    row = json.loads(Path(download.value.path()).read_text().splitlines()[0])
    assert (row["file"], row["acceptable"]) == ("mine.csv", False)
    assert page.locator(PROBLEMS).all_inner_texts() == []


def test_a_saved_notebook_shows_its_stills_the_next_day(page, tmp_path):
    """JupyterLab is started without `ecgq lab`, so no setting of ours can help."""
    name = REOPENED
    shutil.copytree(NOTEBOOKS / "support", tmp_path / "notebooks/support")
    notebook = unexecuted_copy(NOTEBOOKS / f"{name}.ipynb", tmp_path)
    with_a_bar = "eq.compare({'my rule': lambda record: True}, set_a)[['accuracy']]"
    notebook.cells += map(nbformat.v4.new_code_cell, [with_a_bar, f"eq.notebook.{FILE_BOXES}"])
    nbformat.write(notebook, tmp_path / "notebooks" / f"{name}.ipynb")
    shown = page.locator(".jp-Notebook")
    stills = page.locator(".ecgq-saved img:visible")

    with started(tmp_path, "jupyterlab") as url_of:
        run_all(page, url_of(name))
        assert len(check_every_view(page, name, tmp_path)) == 2
        expect(shown.get_by_role("button", name="Upload")).to_be_visible(timeout=60_000)
        expect(page.locator(".ecgq-saved:visible")).to_have_count(0)
        pictures = shown.locator("img:visible").count()
        page.evaluate("jupyterapp.shell.currentWidget.context.save().then(() => true)")
        page.goto("about:blank")

    with started(tmp_path, "jupyterlab") as url_of:
        open_notebook(page, url_of(name))
        # Until JupyterLab has looked for the widgets and failed, there can be no error to see.
        expect(page.get_by_text("model not found").first).to_be_attached(timeout=60_000)
        expect(stills).to_have_count(2)
        stills.last.scroll_into_view_if_needed()
        page.screenshot(path=tmp_path / "next_day.png")
        assert all(still.evaluate("image => image.naturalWidth") for still in stills.all())
        assert shown.locator("img:visible").count() == pictures - 1  # but for the file's picture
        words = shown.inner_text()
        assert not re.search(r"Error displaying|Loading widget|%\|", words)
        assert "my rule" in words and "The boxes for your file are not saved" in words

        run_all(page)
        expect(page.locator(".ecgq-view img:visible")).to_have_count(2, timeout=60_000)
        expect(stills).to_have_count(0)

        # A teacher's JupyterLab does not trust the student's copy, and tries no widget.
        untrusted = nbformat.read(tmp_path / "notebooks" / f"{name}.ipynb", 4)
        untrusted.cells[1].source += "\nHanded in."
        nbformat.write(untrusted, tmp_path / "notebooks/handed_in.ipynb")
        open_notebook(page, url_of("handed_in"))
        expect(page.locator(".ecgq-saved")).to_have_count(3, timeout=60_000)
        expect(shown.locator("img:visible")).to_have_count(pictures - 1)
        page.goto("about:blank")
