"""Save executed notebooks and their figures, so that simulated results never replace real ones."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ecgqlib._course import ledgers
from ecgqlib._course import notebook_files as files
from ecgqlib._drafts import Drafts

_UNREADABLE_LEDGER = (OSError, ValueError, KeyError)  # it is locked, or a spreadsheet has saved it


@dataclass(frozen=True)
class Result:
    """One executed notebook."""

    title: str  # its file name without .ipynb
    notebook: Any
    figures: dict[str, bytes]  # by path in figures/
    is_simulated: bool


def save(results: Sequence[Result], out: Path, *, has_real_data: bool) -> dict[Path, list[Result]]:
    """Save the real results under `out`, and the simulated ones under out/simulated.

    With no real data at all and no real results to keep, everything is saved under `out`.
    Gives the results by the folder that they went to.
    """
    real = [result for result in results if not result.is_simulated]
    simulated = [result for result in results if result.is_simulated]
    folders = {}
    with Drafts() as drafts:
        if simulated and not has_real_data and not _may_hold_real_results(out):
            _save_notebooks(results, out, drafts)
            _save_ledger(ledger_of(results), out, drafts)
            return {out: list(results)}
        if real:
            _save_notebooks(real, out, drafts)
            folders[out] = real
        if not ledger_of(real).empty:  # with no new rows, the earlier ledger stays as it is
            _save_ledger(_ledger_with_earlier_rows(results, out), out, drafts)
        if simulated:
            _save_notebooks(simulated, out / "simulated", drafts)
            _save_ledger(ledger_of(simulated), out / "simulated", drafts)
            folders[out / "simulated"] = simulated
    return folders


def ledger_of(results: Sequence[Result]) -> pd.DataFrame:
    """Join the ledgers of these notebooks."""
    figures = {path: content for result in results for path, content in result.figures.items()}
    return ledgers.join_ledgers(figures)


def _ledger_with_earlier_rows(results: Sequence[Result], out: Path) -> pd.DataFrame:
    """Join the ledgers that out/figures will hold.

    For a notebook that ran on simulated data, that is the one from an earlier run on real data.
    """
    figures: dict[str, bytes] = {}
    for result in results:
        if not result.is_simulated:
            figures |= result.figures
            continue
        name = f"{result.title}/ledger.csv"
        with suppress(*_UNREADABLE_LEDGER):
            path = out / "figures" / name
            if ledgers.has_verdicts(ledgers.read_ledger(path)):
                figures[name] = path.read_bytes()
    return ledgers.join_ledgers(figures)


def _may_hold_real_results(out: Path) -> bool:
    """Tell whether a folder may have results from real data, which a simulated run must keep."""
    path = out / "figures" / "ledger.csv"
    try:
        if path.exists() and ledgers.has_verdicts(ledgers.read_ledger(path)):
            return True
    except _UNREADABLE_LEDGER:
        return True
    return out.resolve() == files.HOME


def _save_notebooks(results: Sequence[Result], folder: Path, drafts: Drafts) -> None:
    """Write the notebooks, their support code and their figures under a folder."""
    for result in results:
        files.save_notebook(result.notebook, folder / "notebooks" / f"{result.title}.ipynb", drafts)
    files.copy_support_files(folder / "notebooks", drafts)
    files.copy_missing(files.docs(), folder, drafts)  # because the notebooks link to them
    for result in results:
        for name, content in result.figures.items():
            drafts.write(folder / "figures" / name, content)


def _save_ledger(ledger: pd.DataFrame, folder: Path, drafts: Drafts) -> None:
    """Write the joined ledger under a folder."""
    content = ledger.to_csv(index=False, lineterminator="\n").encode()
    drafts.write(folder / "figures" / "ledger.csv", content)
