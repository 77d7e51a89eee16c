"""Settings for all tests and notebooks.

They stay off the network, and whatever needs data that is not here is left out. As nbval runs a
notebook, each table that it saves is also compared with the committed CSV file.
"""

import difflib
import os
from functools import cache

import pytest
from nbval.kernel import RunningKernel
from nbval.plugin import NbCellError

from ecgqlib import ECGError
from ecgqlib.datasets import _catalogue, _settings

os.environ.update(_settings.absolute_paths(), ECGQ_OFFLINE="1")
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

EXTRACTS = ("cinc2017", "ptbxl", "formats")
DEVICE_NOTEBOOK = "11_other_devices"

missing_sets = cache(_catalogue.missing)


def missing_data():
    """The missing sets, apart from those that only the notebook on other devices needs."""
    return [name for name, each in missing_sets().items() if not each.data_set.is_optional]


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as failed")


def pytest_configure(config):
    config.addinivalue_line(
        "markers", "device_data: also needs the handheld and the wearable recordings"
    )
    try:
        missing_sets()  # parses once, before any worker starts
    except ECGError as error:
        raise pytest.UsageError(str(error)) from error


def has_extracts():
    folder = _settings.data_folder()
    return folder and all(any(folder.glob(f"{name}*")) for name in EXTRACTS)


def pytest_collection_modifyitems(items):
    if missing_data() or not has_extracts():
        for item in items:
            if item.get_closest_marker("extra_data"):
                item.add_marker(pytest.mark.skip(reason=f"needs {', '.join(EXTRACTS)}"))
    if missing_data():
        reason = f"needs the real data ({', '.join(missing_data())})"
        for item in items:
            if item.path.suffix == ".ipynb" or item.get_closest_marker("real_data"):
                item.add_marker(pytest.mark.skip(reason=reason))
    if missing_sets():
        reason = f"needs the real data ({', '.join(missing_sets())})"
        for item in items:
            if item.path.stem == DEVICE_NOTEBOOK or item.get_closest_marker("device_data"):
                item.add_marker(pytest.mark.skip(reason=reason))


def execute_with_history(kernel, source, allow_stdin=None):
    """nbval keeps no history, and IPython looks there for the semicolon that silences a cell."""
    return kernel.kc.execute(source, allow_stdin=allow_stdin, stop_on_error=False)


RunningKernel.execute_cell_input = execute_with_history


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    # Imported here, after the threads are limited.
    from ecgqlib.notebook import _FIGURES_VARIABLE
    from ecgqlib.widgets._saved import NO_STAND_IN_VARIABLE

    with pytest.MonkeyPatch.context() as patch:
        if item.path.suffix == ".ipynb":  # its kernel starts now
            patch.setenv("TQDM_DISABLE", "1")  # a progress bar is not in the committed outputs
            patch.setenv(NO_STAND_IN_VARIABLE, "1")
            patch.setenv(_FIGURES_VARIABLE, "1")  # so that each table also comes as CSV
            patch.setenv("IPYTHONDIR", str(item.config.cache.mkdir(f"ipython-{item.path.stem}")))
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    if item.path.suffix != ".ipynb":
        return (yield)
    if "text/csv" not in item.parent.skip_compare:  # it is in figures/, and not in the notebook
        item.parent.skip_compare += ("text/csv",)
    yield
    for tag in item.cell.metadata.get("tags", []):
        if tag.startswith("save:"):
            check_saved_table(item, tag.removeprefix("save:"))


def check_saved_table(item, name):
    """The cell that just ran and its committed CSV file hold the same table, or neither has one."""
    path = (item.path.parent.parent / "figures" / item.path.stem / f"{name}.csv").resolve()
    committed = path.read_text(encoding="utf-8") if path.exists() else None
    forms = [output.get("data", {}) for output in item.test_outputs]
    shown = next((data["text/csv"] for data in reversed(forms) if "text/csv" in data), None)
    if shown != committed:
        lines = [(text or "").splitlines() for text in (committed, shown)]
        changes = "\n".join(difflib.unified_diff(*lines, "committed", "computed", lineterm=""))
        message = f"{path} is out of date. Run `make reproduce`, and commit the result.\n{changes}"
        raise NbCellError(item.cell_num, message, item.cell.source)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
        report.longrepr = f"Skipped, which --no-skips forbids: {report.longrepr}"
    return report


def pytest_terminal_summary(terminalreporter):
    if missing_data():
        terminalreporter.section("left out, for want of the real data")
        terminalreporter.line(
            "The tests marked real_data or device_data, and nbval's check of each notebook's "
            "outputs against the committed ones. tests/test_reproduce.py runs the notebooks on "
            "simulated data instead. `make reproduce` downloads the real data, or ECGQ_DATA can "
            "point at it."
        )
    elif missing_sets():
        terminalreporter.section(f"left out, for want of {', '.join(missing_sets())}")
        terminalreporter.line(
            f"The tests marked device_data, and nbval's check of {DEVICE_NOTEBOOK}.ipynb. "
            f"{_catalogue.explanation(missing_sets().values())}"
        )
