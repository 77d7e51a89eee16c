"""Keeps tests and notebooks off the network, and leaves out what needs data that is not here."""

import os
from functools import cache

import pytest

from ecgqlib import ECGError
from ecgqlib.datasets import _catalogue, _settings

os.environ.update(_settings.absolute_paths(), ECGQ_OFFLINE="1")
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
os.environ["TQDM_DISABLE"] = "1"  # nbval would compare a progress bar with the committed output

EXTRACTS = ("cinc2017", "ptbxl", "formats")

missing_data = cache(_catalogue.missing)


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as failed")


def pytest_configure(config):
    try:
        missing_data()  # parses once, before any worker starts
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
            "The tests marked real_data, and nbval's check of each notebook's outputs against the "
            "committed ones. tests/test_reproduce.py runs the notebooks on simulated data instead. "
            "`make reproduce` downloads the real data, or ECGQ_DATA can point at it."
        )
