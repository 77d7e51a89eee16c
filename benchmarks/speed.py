"""Each method against its yardstick, and each slider that re-scores set A. Run on one thread."""

import io
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from functools import partial
from pathlib import Path

import ecg_integrity
import nbformat
import neurokit2
import numpy as np
from IPython.terminal.interactiveshell import TerminalInteractiveShell
from scipy.signal import butter, sosfilt

import ecgqlib as eq
from benchmarks.commands import save_wfdb
from ecgqlib._course.notebook_files import HOME
from ecgqlib._files.read import open_recording
from ecgqlib.datasets._challenge import load_real
from ecgqlib.methods import METHODS

NOTEBOOKS = HOME / "notebooks"
ROUNDS = 3
BATCHES = 5
READING = "reading it from WFDB"
INDICES = "`sqi.table`"
LOW_PASS = butter(6, 1, fs=500, output="sos")


def integrity(record: eq.Record) -> None:
    found = {
        lead: ecg_integrity.run_detectors(record[lead].copy(), record.fs) for lead in record.leads
    }
    ecg_integrity.aggregate_results(found)


def neurokit(record: eq.Record) -> None:
    """`ecg_quality` alone, at its defaults. Where it raises, it is charged only the time so far."""
    for lead in record.signal:
        with suppress(Exception):
            neurokit2.ecg_quality(lead.copy(), sampling_rate=round(record.fs))


def mean_ms(work: Callable[[eq.Record], object], records: list[eq.Record]) -> float:
    started = time.perf_counter()
    for record in records:
        work(record)
    return 1000 * (time.perf_counter() - started) / len(records)


def read_wfdb(record: eq.Record, folder: Path) -> None:
    """As `ecgq check` does it: a file is opened, and then its samples are read."""
    recording = open_recording(folder / f"{record.name}.hea")
    recording.read(0, recording.samples)


def methods(records: list[eq.Record], folder: Path) -> None:
    for record in records:
        save_wfdb(folder / record.name, record)
    works: dict[str, Callable[[eq.Record], object]] = {
        "one `sosfilt` pass": lambda record: sosfilt(LOW_PASS, record.signal),
        "NeuroKit2": neurokit,
        "ecg-integrity": integrity,
        **{method: partial(eq.assess, method=method) for method in METHODS},
        INDICES: eq.sqi.table,
        READING: partial(read_wfdb, folder=folder),
    }
    for work in works.values():  # a first call loads weights and designs filters
        work(records[0])
    # A shared machine's speed swings within a minute, so the sides take many short turns.
    batches = [records[first::BATCHES] for first in range(BATCHES)]
    turns = [[mean_ms(work, batch) for work in works.values()] for batch in batches * ROUNDS]
    ms = dict(zip(works, np.mean(turns, axis=0), strict=True))
    print("| Work | ms a record | Ratio |\n|---|--:|---|")
    for name, taken in ms.items():
        ratio = ""
        if name in ("ecg-integrity", "NeuroKit2"):
            ratio = f"`combined` is {taken / ms['combined']:.1f} times as fast"
        elif name == INDICES:
            ratio = f"{ms['NeuroKit2'] / taken:.1f} times as fast as NeuroKit2"
        elif name == READING:
            ratio = f"{taken / ms['combined']:.1f} times `combined`"
        elif name in METHODS[1:]:
            ratio = f"{taken / ms['one `sosfilt` pass']:.1f} passes"
        print(f"| {name} | {taken:.2f} | {ratio} |", flush=True)


def move_ms(explorer: eq.widgets.View) -> list[float]:
    """Move each control to its ends and back, and time how long each new picture takes."""
    times = []
    for control in explorer.controls.values():
        start = control.value
        listed = [value for _, value in getattr(control, "options", ())]
        options = listed or [control.min, control.max]
        for value in [*(end for end in (options[0], options[-1]) if end != start), start]:
            started = time.perf_counter()
            control.value = value
            times.append(1000 * (time.perf_counter() - started))
    return times


def view_in_notebook(name: str) -> eq.widgets.View:
    """Run a notebook's cells up to its sliders on set A, so that they use its own functions."""
    sys.path.append(str(NOTEBOOKS))
    shell = TerminalInteractiveShell.instance()
    with redirect_stdout(io.StringIO()):
        for cell in nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells:
            if cell.cell_type == "code":
                ran = shell.run_cell(cell.source)
                ran.raise_error()
                if "save:try_set_a" in cell.metadata.get("tags", []):
                    return ran.result
    raise LookupError(f"{name} has no cell tagged save:try_set_a.")


def sliders() -> None:
    # One at a time, because the notebooks share a shell and each defines the same names.
    makers = {
        path.stem.split("_")[1]: partial(view_in_notebook, path.stem)
        for path in sorted(NOTEBOOKS.glob("0[1-57]_*.ipynb"))
    }
    print("\n| Sliders on set A | Median ms a move | Slowest move |\n|---|--:|--:|")
    for name, make in makers.items():
        times = move_ms(make())
        print(f"| {name} | {np.median(times):.0f} | {max(times):.0f} |", flush=True)
    print()


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the peers warn about flat leads
    set_a = load_real("a")
    every_tenth = [set_a[name] for name in set_a.names[::10]]
    with tempfile.TemporaryDirectory() as scratch:
        methods(every_tenth, Path(scratch))
    sliders()
