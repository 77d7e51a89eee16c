"""`ecgq reproduce`: execute the notebooks, and gather their figures and ledger rows."""

import os
import shutil
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd

from ecgqlib import _notebook_files as files
from ecgqlib._errors import ECGError
from ecgqlib._kernels import execute_all
from ecgqlib.datasets import _catalogue, _challenge, _settings, _store
from ecgqlib.notebook import _ADVICE_VARIABLE, _FIGURES_VARIABLE
from ecgqlib.scoring import ledger


def reproduce(out: Path) -> None:
    """Write out/notebooks and out/figures. Nothing there changes unless every notebook runs."""
    files.check_writable(out)
    print("Loading the data; the first time takes longest.", flush=True)
    missing = _catalogue.missing()
    _check_downloads_were_kept([name for name in _catalogue.REAL if name not in missing])
    why = _catalogue.explanation(missing.values())
    other_labels = "" if "set-a" in missing else _challenge.load_real("a")._labels_note
    if other_labels:
        print(other_labels, flush=True)
    if missing:
        print(*missing.values(), "Simulated data will stand in.", sep="\n", flush=True)
        if _holds_real_results(out):
            out = out / "simulated"
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as scratch:
        Path(scratch, "figures").mkdir()
        files.copy_companions(Path(scratch))
        for name, notebook in sorted(_executed(Path(scratch), why).items()):
            files.save_notebook(notebook, out / "notebooks" / name)
        files.copy_companions(out / "notebooks")
        files.copy_absent(files.docs(), out)  # which the notebooks link to
        shutil.copytree(Path(scratch, "figures"), out / "figures", dirs_exist_ok=True)
    _print_ledger(_gather_ledger(out / "figures"))
    print(f"\nWrote {out / 'notebooks'} and {out / 'figures'}.")
    print(f"Every row, with its note, is in {out / 'figures' / 'ledger.csv'}.")
    if other_labels:
        print(other_labels)
    if missing:
        print(f"Simulated data stood in for {', '.join(missing)}, and earns no verdicts.")
        print(why)


def _check_downloads_were_kept(names: list[str]) -> None:
    """The notebooks download nothing, so they would simulate what the cache could not take."""
    if lost := [name for name in names if not _store.is_on_this_machine(name)]:
        raise ECGError(
            f"The cache could not keep {', '.join(lost)} for the notebooks, so none was run. "
            "Point ECGQ_CACHE at a folder that you can write to, with 200 MB free."
        )


def _holds_real_results(out: Path) -> bool:
    path = out / "figures" / "ledger.csv"
    has_verdicts = path.exists() and _read_ledger(path)["verdict"].ne("").any()
    return bool(has_verdicts) or out.resolve() == files.HOME


def _executed(scratch: Path, why_missing: str) -> dict[str, Any]:
    """The notebooks by file name. Their figures are left in `scratch`."""
    environment = os.environ | _settings.absolute_paths()
    # The data is cached by now. One thread a kernel keeps the sums the same on every run.
    environment |= {"ECGQ_OFFLINE": "1", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    environment["TQDM_DISABLE"] = "1"  # nobody would see the bars
    environment |= {_FIGURES_VARIABLE: str(scratch / "figures"), _ADVICE_VARIABLE: why_missing}
    sources, done = files.notebooks(), {}
    print(f"Executing {len(sources)} notebooks.", flush=True)
    with closing(execute_all(sources, scratch, environment)) as each:
        for source, notebook, seconds in each:
            files.save_tagged_outputs(notebook, scratch / "figures" / source.stem)
            files.drop_live_outputs(notebook)
            done[source.name] = notebook
            print(f"  [{len(done)}/{len(sources)}] {source.stem} ({seconds:.0f} s)", flush=True)
    return done


def _read_ledger(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def _gather_ledger(figures: Path) -> pd.DataFrame:
    parts = [_read_ledger(path) for path in sorted(figures.glob("*/ledger.csv"))]
    table = pd.concat([pd.DataFrame(columns=ledger._COLUMNS), *parts])[ledger._COLUMNS]
    table.to_csv(figures / "ledger.csv", index=False, lineterminator="\n")
    return table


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
