"""`ecgq reproduce`: execute the notebooks, and gather their figures and ledger rows."""

import io
import os
import posixpath
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd

from ecgqlib._course import notebook_files as files
from ecgqlib._course.kernels import execute_all
from ecgqlib._drafts import CannotWrite, Drafts
from ecgqlib._errors import DataUnavailable, ECGError
from ecgqlib.datasets import _catalogue, _settings, _store
from ecgqlib.notebook import _ADVICE_VARIABLE, _FIGURES_VARIABLE
from ecgqlib.scoring import ledger
from ecgqlib.widgets._saved import NO_STAND_IN_VARIABLE, WIDGET_TYPE


def reproduce_all(out: Path) -> None:
    """Write out/notebooks and out/figures. Nothing there changes unless every notebook runs."""
    files.check_writable(out)
    print("Loading the data. If you stop a download, the next run continues it.", flush=True)
    missing, other_labels = _fill_the_cache()
    why = _catalogue.explanation(missing.values())
    if other_labels:
        print(other_labels, flush=True)
    if missing:
        print(why, f"Simulated data will stand in for {', '.join(missing)}.", sep="\n", flush=True)
        if _holds_real_results(out):
            out = out / "simulated"
    notebooks, figures = _executed(why)
    table = _gather_ledger(figures)
    figures["ledger.csv"] = table.to_csv(index=False, lineterminator="\n").encode()
    _save(notebooks, figures, out)
    _print_ledger(table)
    print(f"\nWrote {out / 'notebooks'} and {out / 'figures'}.")
    print(f"Every row, with its note, is in {out / 'figures' / 'ledger.csv'}.")
    if other_labels:
        print(other_labels)
    if missing:
        print(f"Simulated data stood in for {', '.join(missing)}, and earns no verdicts.")
        print(why)


def _fill_the_cache() -> tuple[dict[str, DataUnavailable], str]:
    """Load every set. Gives the reason for each missing one, and any note on set A's labels."""
    loaded, missing = _catalogue.load(_catalogue.REAL)
    # The notebooks download nothing, so they would simulate what the cache could not take.
    if lost := [name for name in loaded if not _store.is_on_this_machine(name)]:
        raise ECGError(
            f"The cache could not keep {', '.join(lost)} for the notebooks, so none was run. "
            "Point ECGQ_CACHE at a folder that you can write to, with 400 MB free."
        )
    return missing, loaded["set-a"]._labels_note if "set-a" in loaded else ""


def _holds_real_results(out: Path) -> bool:
    path = out / "figures" / "ledger.csv"
    try:
        has_verdicts = path.exists() and _read_ledger(path)["verdict"].ne("").any()
    except (OSError, ValueError, KeyError):  # locked, or saved anew by a spreadsheet
        return True
    return bool(has_verdicts) or out.resolve() == files.HOME


def _executed(why_missing: str) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Execute the notebooks. Gives them by file name, and their figures by path in figures/."""
    # Or an older ipykernel warns of its debugger, both in this process and in each kernel.
    os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")
    environment = os.environ | _settings.absolute_paths()
    # The data is cached by now. One thread a kernel keeps the sums the same on every run.
    environment |= {"ECGQ_OFFLINE": "1", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    environment["TQDM_DISABLE"] = "1"  # nobody would see the bars
    environment |= {
        _FIGURES_VARIABLE: "1",
        NO_STAND_IN_VARIABLE: "1",
        _ADVICE_VARIABLE: why_missing,
    }
    sources, notebooks, figures = files.notebooks(), {}, {}
    print(f"Executing {len(sources)} notebooks.", flush=True)
    with _scratch_folder() as scratch, closing(execute_all(sources, scratch, environment)) as each:
        for source, notebook, seconds in each:
            for name, content in files.tagged_outputs(notebook, source.stem).items():
                figures[posixpath.normpath(f"{source.stem}/{name}")] = content
            _drop_live_outputs(notebook)
            notebooks[source.name] = notebook
            count = f"{len(notebooks)}/{len(sources)}"
            print(f"  [{count}] {source.stem} ({seconds:.0f} s)", flush=True)
    return notebooks, figures


def _drop_live_outputs(notebook: Any) -> None:
    """A saved widget cannot be drawn without its kernel, so only its still is kept."""
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        for output in list(cell.get("outputs", [])):
            data = output.get("data", {})
            data.pop("text/csv", None)
            if data.pop(WIDGET_TYPE, None) and "image/png" not in data:
                cell.outputs.remove(output)


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    """Make a temporary folder for the notebooks to run in, with their support code."""
    with ExitStack() as stack:
        try:
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ecgqlib-")))
        except OSError as error:
            raise CannotWrite("a temporary folder", error) from error
        with Drafts() as drafts:
            files.copy_companions(scratch, drafts)
        yield scratch


def _save(notebooks: Mapping[str, Any], figures: Mapping[str, bytes], out: Path) -> None:
    with Drafts() as drafts:
        for name in sorted(notebooks):
            files.save_notebook(notebooks[name], out / "notebooks" / name, drafts)
        files.copy_companions(out / "notebooks", drafts)
        files.copy_absent(files.docs(), out, drafts)  # which the notebooks link to
        for name, content in figures.items():
            drafts.write(out / "figures" / name, content)


def _read_ledger(source: Path | BinaryIO) -> pd.DataFrame:
    return pd.read_csv(source, dtype=str, keep_default_na=False)


def _gather_ledger(figures: Mapping[str, bytes]) -> pd.DataFrame:
    names = sorted(name for name in figures if name.endswith("/ledger.csv"))
    parts = [_read_ledger(io.BytesIO(figures[name])) for name in names]
    return pd.concat([pd.DataFrame(columns=ledger._COLUMNS), *parts])[ledger._COLUMNS]


def _print_ledger(table: pd.DataFrame) -> None:
    """One screen: each paper's headline, which is its first row, and its count of each verdict."""
    print(f"\n{'Headline':<54}{'published':>10}{'ours':>7}  verdict")
    for row in table.drop_duplicates("paper").itertuples():
        verdict = row.verdict or "(none)"
        print(f"{row.paper!s:<10}{row.item!s:<44}{row.published!s:>10}{row.ours!s:>7}  {verdict!s}")
    if table["verdict"].ne("").any():
        print(f"\n{'All rows':<10}" + "".join(f"{verdict:>13}" for verdict in ledger._VERDICTS))
        for paper, rows in table.groupby("paper", sort=False):
            counts = (rows["verdict"].eq(verdict).sum() for verdict in ledger._VERDICTS)
            print(f"{paper!s:<10}" + "".join(f"{count:>13}" for count in counts))
