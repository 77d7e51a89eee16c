"""What a notebook of this project starts with: its data, its look, folded tables, a file box.

`ecgq reproduce` saves the figure or table of a cell that is tagged `save:<name>`, so no code in
the notebook has to.
"""

from __future__ import annotations  # keeps the signatures short in help()

import os
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.core.formatters import BaseFormatter
from IPython.core.getipython import get_ipython
from IPython.display import Markdown, display
from matplotlib.figure import Figure

from ecgqlib._errors import ECGError
from ecgqlib.datasets import Cohort, _catalogue
from ecgqlib.datasets._stand_in import name_stand_ins
from ecgqlib.plot import _png, use_style
from ecgqlib.plot._table import table_html

__all__ = ["file_checker", "fold", "start"]

_FIGURES_VARIABLE = "_ECGQ_FIGURES"  # set by `ecgq reproduce`; without it a notebook saves nothing
_ADVICE_VARIABLE = "_ECGQ_ADVICE"  # likewise; its kernels are offline, and cannot find the cause
_SIMULATED_BANNER = (
    "> **This run uses simulated data.** The real recordings could not be had. Every picture and "
    "number below is simulated, while the text describes the real ones, so the two will disagree."
)


def start(*titles: str, stand_ins: Mapping[str, str] | None = None) -> tuple[Any, ...]:
    """Set a notebook's look, and load each named data set: "set-a", "set-b", "nstdb" (a Noise),
    or "mitdb" and "vfdb" (a long Record each).

    If any of them cannot be had, all are simulated, a banner says so, and every figure is stamped.
    `stand_ins` then lets the first set answer to real record numbers: each maps to the kind of
    simulated record that takes its place, "clean", "paced", or a fault and maybe its lead.

    >>> (set_a,) = start("set-a", stand_ins={"1610034": "flat V6"})
    >>> record = set_a["1610034"]
    """
    if unknown := [title for title in titles if title not in _catalogue.REAL]:
        choices = ", ".join(_catalogue.REAL)
        raise ECGError(f"There is no data set {unknown[0]!r}. Choose from {choices}.")
    loaded, missing = _catalogue.load(titles)
    simulated = bool(missing)
    if simulated:
        why = os.environ.get(_ADVICE_VARIABLE) or _catalogue.explanation(missing.values())
        banners = [f"{_SIMULATED_BANNER} {why}"]
        data: tuple[Any, ...] = tuple(_catalogue.SIMULATED[title]() for title in titles)
        if stand_ins:
            name_stand_ins(data[0], stand_ins)
    else:
        data = tuple(loaded[title] for title in titles)
        notes = [each._labels_note for each in data if isinstance(each, Cohort)]
        banners = [f"> **This run uses other labels.** {note}" for note in notes if note]
    if shell := get_ipython():
        for banner in banners:
            display(Markdown(banner))
        _set_up_display(shell, simulated)
    use_style()
    return data


def file_checker() -> Any:
    """Boxes that take a file of your own, and show what every method makes of it.

    >>> boxes = file_checker()
    """
    from ecgqlib.widgets._file_boxes import (
        FilePicker,  # here, because only it needs the file readers
    )

    return FilePicker().widget()


def _set_up_display(shell: Any, simulated: bool) -> None:
    _png.stamp_everything = simulated
    shell.run_line_magic("matplotlib", "inline")  # now, or the first plot would undo what follows
    plt.uninstall_repl_displayhook()  # or each figure is drawn once unseen, and then again
    formatters = shell.display_formatter.formatters
    formatters["image/png"].for_type(Figure, _png.to_png)
    if os.environ.get(_FIGURES_VARIABLE):
        csv = formatters["text/csv"] = BaseFormatter(format_type="text/csv", print_method="_csv_")
        csv.for_type(pd.DataFrame, lambda table: _csv(table, simulated))
        csv.for_type(_Folded, lambda folded: _csv(folded.table, simulated))
        shell.display_formatter.active_types = list(formatters)


def _csv(table: pd.DataFrame, simulated: bool) -> str:
    marked = table.assign(data="simulated") if simulated else table
    return marked.to_csv(index=_has_names(table), lineterminator="\n")


def _has_names(table: pd.DataFrame) -> bool:
    return not isinstance(table.index, pd.RangeIndex)


def fold(
    table: pd.DataFrame, summary: str, *, headlines: Sequence[int] = (), hide: Sequence[str] = ()
) -> object:
    """A long table that stays folded under `summary` until it is clicked. Round it first.

    The rows at the positions in `headlines` stay in view, and the columns in `hide` are left out.

    >>> fold(pd.DataFrame({"score": [91.8, 83.5]}), "The other scores", headlines=[0])
    <A folded table of 2 rows: The other scores>
    """
    return _Folded(table, summary, headlines, hide)


class _Folded:
    def __init__(
        self, table: pd.DataFrame, summary: str, headlines: Sequence[int], hide: Sequence[str]
    ) -> None:
        self.table, self._summary = table, summary
        shown, index = table.drop(columns=list(hide)), _has_names(table)
        rest = [row for row in range(len(table)) if row not in headlines]
        self._html = (
            (table_html(shown.iloc[list(headlines)], index=index) if len(headlines) else "")
            + f"<details><summary>{escape(summary)}</summary>"
            + f"{table_html(shown.iloc[rest], index=index)}</details>"
        )

    def __repr__(self) -> str:
        return f"<A folded table of {len(self.table)} rows: {self._summary}>"

    def _repr_html_(self) -> str:
        return self._html
