"""`ecgq reproduce`: execute the notebooks, and gather their figures and ledger rows."""

import os
import posixpath
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ecgqlib._course import cell_outputs, ledgers
from ecgqlib._course import notebook_files as files
from ecgqlib._course.kernels import execute_all
from ecgqlib._drafts import TMPDIR_REMEDY, CannotWrite, Drafts
from ecgqlib._errors import ECGError
from ecgqlib.datasets import _catalogue, _settings, _store
from ecgqlib.datasets._sources import Missing
from ecgqlib.notebook import _ADVICE_VARIABLE, _FIGURES_VARIABLE
from ecgqlib.widgets._saved import NO_STAND_IN_VARIABLE


def reproduce_all(out: Path) -> None:
    """Write out/notebooks and out/figures. Nothing there changes unless every notebook runs."""
    files.check_writable(out)

    print("Loading the data. If you stop a download, the next run continues it.", flush=True)
    missing, labels_note = _fill_the_cache()
    why_missing = _catalogue.explanation(missing.values())
    if labels_note:
        print(labels_note, flush=True)
    if missing:
        print(why_missing)
        print(f"Simulated data will stand in for {', '.join(missing)}.", flush=True)
        if _may_hold_real_results(out):
            out = out / "simulated"

    notebooks, figures = _execute_notebooks(why_missing)
    ledger = ledgers.join_ledgers(figures)
    figures["ledger.csv"] = ledger.to_csv(index=False, lineterminator="\n").encode()
    _save(notebooks, figures, out)

    ledgers.print_ledger(ledger)
    print(f"\nWrote {out / 'notebooks'} and {out / 'figures'}.")
    print(f"Every row, with its note, is in {out / 'figures' / 'ledger.csv'}.")
    if labels_note:
        print(labels_note)
    if missing:
        print(f"Simulated data stood in for {', '.join(missing)}, and earns no verdicts.")
        print(why_missing)


def _fill_the_cache() -> tuple[dict[str, Missing], str]:
    """Load every data set. Give the reason for each missing one, and any note on set A's labels."""
    loaded, missing = _catalogue.load(_catalogue.REAL)
    # The notebooks download nothing, so they would simulate any set that the cache did not keep.
    not_kept = [name for name in loaded if not _store.is_on_this_machine(_catalogue.REAL[name])]
    if not_kept:
        raise ECGError(
            f"The cache could not keep {', '.join(not_kept)} for the notebooks, so none was run. "
            "Point ECGQ_CACHE at a folder that you can write to, with 600 MB free."
        )
    labels_note = loaded["set-a"]._labels_note if "set-a" in loaded else ""
    return missing, labels_note


def _may_hold_real_results(out: Path) -> bool:
    """Tell whether a folder may have results from real data, which a simulated run must keep."""
    path = out / "figures" / "ledger.csv"
    try:
        if path.exists() and ledgers.has_verdicts(ledgers.read_ledger(path)):
            return True
    except (OSError, ValueError, KeyError):  # it is locked, or a spreadsheet has saved it
        return True
    return out.resolve() == files.HOME


def _execute_notebooks(why_missing: str) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Execute the notebooks. Give them by file name, and their figures by path in figures/."""
    # Without this, an older ipykernel warns of its debugger, in this process and in each kernel.
    os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")
    environment = _kernel_environment(why_missing)
    sources = files.notebooks()
    print(f"Executing {len(sources)} notebooks.", flush=True)
    notebooks = {}
    figures = {}
    with (
        _working_folder() as folder,
        closing(execute_all(sources, folder, environment)) as executed,
    ):
        for source, notebook, duration_s in executed:
            for name, content in cell_outputs.tagged_outputs(notebook, source.stem).items():
                # A name that starts with ../ puts its file in figures/ itself.
                figures[posixpath.normpath(f"{source.stem}/{name}")] = content
            cell_outputs.strip_for_saving(notebook)
            notebooks[source.name] = notebook
            progress = f"{len(notebooks)}/{len(sources)}"
            print(f"  [{progress}] {source.stem} ({duration_s:.0f} s)", flush=True)
    return notebooks, figures


def _kernel_environment(why_missing: str) -> dict[str, str]:
    """Give the environment variables for the kernels that execute the notebooks."""
    return {
        **os.environ,
        **_settings.absolute_paths(),
        "ECGQ_OFFLINE": "1",  # the data is in the cache by now
        # With one thread, numbers are added in the same order on every run.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "TQDM_DISABLE": "1",  # nobody would see the progress bars
        _FIGURES_VARIABLE: "1",
        NO_STAND_IN_VARIABLE: "1",
        _ADVICE_VARIABLE: why_missing,
    }


@contextmanager
def _working_folder() -> Iterator[Path]:
    """Make a temporary folder for the notebooks to run in, with their support code."""
    try:
        temporary_folder = tempfile.TemporaryDirectory(prefix="ecgqlib-")
    except OSError as error:
        raise CannotWrite("a temporary folder", error, TMPDIR_REMEDY) from error
    with temporary_folder as name:
        with Drafts() as drafts:
            files.copy_support_files(Path(name), drafts)
        yield Path(name)


def _save(notebooks: Mapping[str, Any], figures: Mapping[str, bytes], out: Path) -> None:
    """Write the notebooks, their support code and their figures under `out`."""
    with Drafts() as drafts:
        for name in sorted(notebooks):
            files.save_notebook(notebooks[name], out / "notebooks" / name, drafts)
        files.copy_support_files(out / "notebooks", drafts)
        files.copy_missing(files.docs(), out, drafts)  # because the notebooks link to them
        for name, content in figures.items():
            drafts.write(out / "figures" / name, content)
