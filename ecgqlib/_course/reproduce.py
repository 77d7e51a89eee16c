"""`ecgq reproduce`: execute the notebooks, and gather their figures and ledger rows."""

import os
import posixpath
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ecgqlib._course import cell_outputs, ledgers, results
from ecgqlib._course import notebook_files as files
from ecgqlib._course.kernels import execute_all
from ecgqlib._course.results import Result
from ecgqlib._drafts import TMPDIR_REMEDY, CannotWrite, Drafts
from ecgqlib._errors import ECGError
from ecgqlib.datasets import _cache, _catalogue, _settings, _store
from ecgqlib.datasets._sources import Missing, NotCached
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
        print("A notebook that needs a missing set will use simulated data.", flush=True)

    executed = _execute_notebooks(why_missing)
    has_real_data = len(missing) < len(_catalogue.REAL)
    folders = results.save(executed, out, has_real_data=has_real_data)

    ledgers.print_ledger(results.ledger_of(executed))
    print()
    for folder, saved in folders.items():
        _print_what_was_written(folder, saved, name_the_data=bool(missing))
    if labels_note:
        print(labels_note)
    if any(result.is_simulated for result in executed):
        print("Simulated data stood in where a set was missing, and earns no verdicts.")
    if missing:
        print(f"Missing: {', '.join(missing)}.")
        print(why_missing)


def _print_what_was_written(folder: Path, saved: Sequence[Result], *, name_the_data: bool) -> None:
    """Say where some notebooks were saved and, if asked, which data each of them used."""
    print(f"Wrote {folder / 'notebooks'} and {folder / 'figures'}.")
    if name_the_data:
        for kind, is_simulated in (("real", False), ("simulated", True)):
            titles = [result.title for result in saved if result.is_simulated == is_simulated]
            if titles:
                print(f"  On {kind} data: {', '.join(titles)}.")
    if not results.ledger_of(saved).empty:
        print(f"Their ledger rows, with notes, are in {folder / 'figures' / 'ledger.csv'}.")


def _fill_the_cache() -> tuple[dict[str, Missing], str]:
    """Load every data set. Give the reason for each missing one, and any note on set A's labels."""
    loaded, missing = _catalogue.load(_catalogue.REAL)
    # The notebooks download nothing, so they would simulate any set that the cache did not keep.
    not_kept = [name for name in loaded if not _store.is_on_this_machine(_catalogue.REAL[name])]
    if any(not _catalogue.REAL[name].is_optional for name in not_kept):
        raise ECGError(
            f"The cache could not keep {', '.join(not_kept)} for the notebooks, so none was run. "
            f"{_cache.WRITE_REMEDY}"
        )
    for name in not_kept:
        reason = NotCached(f"The cache could not keep {name}. {_cache.WRITE_REMEDY}")
        missing[name] = Missing(_catalogue.REAL[name], reason)
    labels_note = loaded["set-a"]._labels_note if "set-a" in loaded else ""
    return missing, labels_note


def _execute_notebooks(why_missing: str) -> list[Result]:
    """Execute the notebooks, and give their results in the order of the course."""
    # Without this, an older ipykernel warns of its debugger, in this process and in each kernel.
    os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")
    environment = _kernel_environment(why_missing)
    sources = files.notebooks()
    print(f"Executing {len(sources)} notebooks.", flush=True)
    finished = []
    with (
        _working_folder() as folder,
        closing(execute_all(sources, folder, environment)) as executed,
    ):
        for source, notebook, duration_s in executed:
            finished.append(_result_of(source.stem, notebook))
            progress = f"{len(finished)}/{len(sources)}"
            print(f"  [{progress}] {source.stem} ({duration_s:.0f} s)", flush=True)
    return sorted(finished, key=lambda result: result.title)


def _result_of(title: str, notebook: Any) -> Result:
    """Take the figures from an executed notebook, and make it ready for saving."""
    figures = {
        # A name that starts with ../ puts its file in figures/ itself.
        posixpath.normpath(f"{title}/{name}"): content
        for name, content in cell_outputs.tagged_outputs(notebook, title).items()
    }
    is_simulated = cell_outputs.says_it_is_simulated(notebook)
    cell_outputs.strip_for_saving(notebook)
    return Result(title, notebook, figures, is_simulated)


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
