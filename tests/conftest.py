import shutil

import matplotlib.pyplot as plt
import nbformat
import pytest
from loopback import Loopback

import ecgqlib as eq
from ecgqlib._course import notebook_files
from ecgqlib.datasets import _transfer, simulate, simulate_cohort

plt.switch_backend("agg")
eq.plot.use_style()  # as every notebook does; here, so that the order of the tests cannot matter


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def set_a():
    """The real set A. Mark the test real_data."""
    return eq.load_challenge("a")


@pytest.fixture(scope="session")
def simulated_cohort():
    return simulate_cohort(64)


@pytest.fixture(scope="session")
def clean():
    """A clean simulated twelve-lead record of 10 s at 500 Hz."""
    return simulate()


@pytest.fixture
def no_data(tmp_path, monkeypatch):
    """No ECGQ_DATA, and an empty cache, whose folder this gives."""
    monkeypatch.delenv("ECGQ_DATA", raising=False)
    monkeypatch.setenv("ECGQ_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def one_cell(tmp_path, monkeypatch, no_data):
    """Puts a notebook of one cell in place of the real ones."""

    def write(source, tags=(), name="00_x"):
        folder = tmp_path / "shipped/notebooks"
        folder.mkdir(parents=True, exist_ok=True)
        monkeypatch.setattr(notebook_files, "HOME", folder.parent)
        start = (
            "import matplotlib.pyplot as plt, pandas as pd, ecgqlib as eq\neq.notebook.start()\n"
        )
        cells = [nbformat.v4.new_code_cell(start + source, metadata={"tags": list(tags)})]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / f"{name}.ipynb")
        for path in ("support/x/part.py", "solutions/00_x.py"):
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text("SIZE = 3")

    return write


@pytest.fixture
def mirror(no_data, monkeypatch):
    """A loopback server as ECGQ_MIRROR, with downloads on and almost no pause between tries."""
    server = Loopback()
    monkeypatch.setenv("ECGQ_MIRROR", server.address)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("ECGQ_OFFLINE")
    monkeypatch.setattr(_transfer, "FIRST_PAUSE_S", 1e-4)
    yield server
    server.close()


@pytest.fixture
def page():
    """A page of headless Chromium, the size of a laptop's."""
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no browser: chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        yield page
        page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")
        browser.close()


@pytest.fixture
def move_every_control():
    """Moves each control of a View to its ends. One of them must change the picture."""

    def move(view, but=()):
        for name in (name for name in view.controls if name not in but):
            control = view.controls[name]
            start = control.value
            if hasattr(control, "options"):
                ends = [control.options[0][1], control.options[-1][1]]
            else:
                ends = [control.min, control.max]
            pictures = set()
            for value in [*ends, start]:
                control.value = value
                assert not view._problem.value, f"{name} = {value}"
                pictures.add(bytes(view._picture.value))
            assert len(pictures) > 1, f"{name} changes nothing"
        if hasattr(view, "_tabs"):  # a view of a whole set can open one record, too
            before = bytes(view._picture.value)
            view._tabs.selected_index = 1
            assert not view._problem.value and bytes(view._picture.value) != before
            view._tabs.selected_index = 0

    return move
