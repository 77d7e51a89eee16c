"""Helpers for a notebook: load its data, set its style, fold a table, and check a file.

`ecgq reproduce` saves the figure or table of a cell that is tagged `save:<name>`, so no code in
the notebook has to.
"""

from __future__ import annotations  # keeps the signatures short in help()

import os
from collections.abc import Collection, Mapping, Sequence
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
from ecgqlib.datasets._sources import Missing
from ecgqlib.datasets._stand_in import name_stand_ins
from ecgqlib.plot import _png, use_style
from ecgqlib.plot._table import table_html

__all__ = ["file_checker", "fold", "start"]

# `ecgq reproduce` sets these environment variables. Without the first, a notebook saves nothing.
_FIGURES_VARIABLE = "_ECGQ_FIGURES"
# The second says why data is missing. The command's kernels are offline, so they cannot find out.
_ADVICE_VARIABLE = "_ECGQ_ADVICE"
_SIMULATED_BANNER = (
    "> **This run uses simulated data.** The real recordings are not available. Every picture and "
    "number below is simulated, while the text describes the real ones, so the two will disagree."
)


def start(*titles: str, stand_ins: Mapping[str, str] | None = None) -> tuple[Any, ...]:
    """Load a notebook's data sets, and set the style of its figures.

    If any of the sets is not available, all of them are simulated. A banner then says so, and
    every figure is stamped as simulated.

    Parameters
    ----------
    *titles : str
        The data sets to load. "set-a" and "set-b" each give a `Cohort`, "nstdb" gives a `Noise`,
        "mitdb" and "vfdb" each give one long `Record`, and "cinc2017" (handheld) and "wearable"
        each give `Recordings`.
    stand_ins : mapping of str to str, optional
        Used only if the data is simulated. For each real record that the notebook takes from
        the first set, the kind of simulated record that replaces it: "clean", "paced", a fault
        such as "flat", or a fault and its lead such as "flat V6".

    Returns
    -------
    tuple
        The data sets, in the order of `titles`.

    Examples
    --------
    This works with the real set A, and also without it:

    >>> (set_a,) = start("set-a", stand_ins={"1610034": "flat V6"})
    >>> set_a["1610034"].signal.shape
    (12, 5000)
    """
    for title in titles:
        if title not in _catalogue.REAL:
            choices = ", ".join(_catalogue.REAL)
            raise ECGError(f"There is no data set {title!r}. Choose from {choices}.")
    loaded, missing = _catalogue.load(titles)
    simulated = bool(missing)
    if simulated:
        banners = [_simulated_banner(missing.values())]
        data_sets = tuple(_catalogue.SIMULATED[title]() for title in titles)
        if stand_ins:
            name_stand_ins(data_sets[0], stand_ins)
    else:
        data_sets = tuple(loaded[title] for title in titles)
        banners = _other_labels_banners(data_sets)

    shell = get_ipython()
    if shell is not None:
        for banner in banners:
            display(Markdown(banner))
        _set_up_figures(shell, simulated)
        if os.environ.get(_FIGURES_VARIABLE):
            _add_csv_to_tables(shell, simulated)
    use_style()
    return data_sets


def file_checker() -> Any:
    """Make boxes that take an ECG file of your own, and show each method's verdict on it.

    Returns
    -------
    ipywidgets.Widget
        The boxes. Jupyter shows them if this call is the last line of a cell.

    Examples
    --------
    >>> boxes = file_checker()
    """
    # It is imported here, because the file readers would add a tenth to every notebook's imports.
    from ecgqlib.widgets._file_boxes import FilePicker

    return FilePicker().widget()


def fold(
    table: pd.DataFrame, summary: str, *, headlines: Sequence[int] = (), hide: Sequence[str] = ()
) -> object:
    """Fold a long table away, so that it opens when the reader clicks on a line of text.

    Parameters
    ----------
    table : pandas.DataFrame
        The table. Round its numbers first.
    summary : str
        The line of text to click on.
    headlines : sequence of int, optional
        The positions of the rows that stay in view, above that line.
    hide : sequence of str, optional
        The names of the columns that are not shown.

    Returns
    -------
    object
        The folded table. Jupyter shows it if this call is the last line of a cell.

    Examples
    --------
    >>> fold(pd.DataFrame({"score": [91.8, 83.5]}), "The other scores", headlines=[0])
    <A folded table of 2 rows: The other scores>
    """
    return _FoldedTable(table, summary, headlines, hide)


class _FoldedTable:
    """A table that Jupyter shows as its headline rows, and then the other rows folded away."""

    def __init__(
        self, table: pd.DataFrame, summary: str, headlines: Sequence[int], hide: Sequence[str]
    ) -> None:
        self.table = table
        self._summary = summary
        shown = table.drop(columns=list(hide))
        show_index = _has_row_names(table)

        headlines_html = ""
        if len(headlines) > 0:
            headlines_html = table_html(shown.iloc[list(headlines)], index=show_index)
        other_rows = [row for row in range(len(table)) if row not in headlines]
        others_html = table_html(shown.iloc[other_rows], index=show_index)
        self._html = (
            f"{headlines_html}<details><summary>{escape(summary)}</summary>{others_html}</details>"
        )

    def __repr__(self) -> str:
        return f"<A folded table of {len(self.table)} rows: {self._summary}>"

    def _repr_html_(self) -> str:
        return self._html


def _simulated_banner(missing_sets: Collection[Missing]) -> str:
    """Write the banner that says that the data is simulated, and why."""
    advice = os.environ.get(_ADVICE_VARIABLE) or _catalogue.explanation(missing_sets)
    return f"{_SIMULATED_BANNER} {advice}"


def _other_labels_banners(data_sets: Sequence[object]) -> list[str]:
    """Write a banner for each cohort whose labels are not the expected ones."""
    return [
        f"> **This run uses other labels.** {data_set._labels_note}"
        for data_set in data_sets
        if isinstance(data_set, Cohort) and data_set._labels_note
    ]


def _set_up_figures(shell: Any, simulated: bool) -> None:
    """Make IPython show each figure as our own PNG, stamped if the data is simulated."""
    _png.stamp_everything = simulated
    # The first plot would otherwise do this, and so undo the settings below.
    shell.run_line_magic("matplotlib", "inline")
    # With this hook, each figure would be drawn twice, and shown only the second time.
    plt.uninstall_repl_displayhook()
    shell.display_formatter.formatters["image/png"].for_type(Figure, _png.to_png)


def _add_csv_to_tables(shell: Any, simulated: bool) -> None:
    """Make IPython add a CSV copy to each table that it shows, for `ecgq reproduce` to save."""
    csv_formatter = BaseFormatter(format_type="text/csv", print_method="_csv_")
    csv_formatter.for_type(pd.DataFrame, lambda table: _to_csv(table, simulated))
    csv_formatter.for_type(_FoldedTable, lambda folded: _to_csv(folded.table, simulated))
    formatters = shell.display_formatter.formatters
    formatters["text/csv"] = csv_formatter
    shell.display_formatter.active_types = list(formatters)


def _to_csv(table: pd.DataFrame, simulated: bool) -> str:
    """Write a table as CSV. If the data is simulated, an extra column says so."""
    marked = table.assign(data="simulated") if simulated else table
    return marked.to_csv(index=_has_row_names(table), lineterminator="\n")


def _has_row_names(table: pd.DataFrame) -> bool:
    """Tell whether the table's index is more than the default row numbers."""
    return not isinstance(table.index, pd.RangeIndex)
