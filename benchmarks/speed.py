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
from statistics import median

import ecg_integrity
import nbformat
import neurokit2
import numpy as np
from IPython.terminal.interactiveshell import TerminalInteractiveShell
from scipy.signal import butter, sosfilt

import ecgqlib as eq
from benchmarks.commands import save_wfdb
from ecgqlib._notebook_files import HOME
from ecgqlib._readers import open_recording
from ecgqlib.datasets._challenge import load_real
from ecgqlib.methods import METHODS

NOTEBOOKS = HOME / "notebooks"
ROUNDS = 3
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


def methods(records: list[eq.Record]) -> None:
    works: dict[str, Callable[[eq.Record], object]] = {
        "one `sosfilt` pass": lambda record: sosfilt(LOW_PASS, record.signal),
        "ecg-integrity": integrity,
        "NeuroKit2": neurokit,
        **{method: partial(eq.assess, method=method) for method in METHODS},
    }
    # Each round times every side, so that a busy moment cannot favour one.
    rounds = [{name: mean_ms(work, records) for name, work in works.items()} for _ in range(ROUNDS)]
    ms = {name: median(each[name] for each in rounds) for name in works}
    print("| Work | ms a record | Ratio |\n|---|--:|---|")
    for name, taken in ms.items():
        ratio = ""
        if name in ("ecg-integrity", "NeuroKit2"):
            ratio = f"`combined` is {taken / ms['combined']:.1f} times as fast"
        elif name in METHODS[1:]:
            ratio = f"{taken / ms['one `sosfilt` pass']:.1f} passes"
        print(f"| {name} | {taken:.2f} | {ratio} |", flush=True)


def reading(records: list[eq.Record]) -> None:
    """As `ecgq check` does it: a file is opened, and then its samples are read."""

    def read(record: eq.Record) -> None:
        recording = open_recording(Path(folder, f"{record.name}.hea"))
        recording.read(0, recording.samples)

    with tempfile.TemporaryDirectory() as folder:
        for record in records:
            save_wfdb(Path(folder, record.name), record)
        rounds = [[mean_ms(work, records) for work in (read, eq.assess)] for _ in range(ROUNDS)]
    read_ms, judge_ms = np.median(rounds, axis=0)
    print(f"| reading it from WFDB | {read_ms:.2f} | {read_ms / judge_ms:.1f} times `combined` |")


def move_ms(explorer: eq.widgets.View) -> list[float]:
    """The time from a move to the new picture's bytes, for each control to its ends and back."""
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
    methods(every_tenth)
    reading(every_tenth)
    sliders()
