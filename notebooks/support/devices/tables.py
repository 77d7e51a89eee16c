"""The one table of notebook 11: every method on every device."""

from collections.abc import Mapping, Sequence
from html import escape

import pandas as pd

Results = Mapping[str, pd.DataFrame]  # what `eq.compare` gave, by device

# For each column of `eq.compare`: its heading, its scale, and its number of decimals.
MEASURES = {
    "auroc": ("AUROC", 1, 2),
    "sensitivity": ("sensitivity %", 100, 0),
    "specificity": ("specificity %", 100, 0),
}
# Where a method has learnt from the records in a way that cross-validation here does not undo.
MARKS = {
    ("handheld", "combined"): "*",
    **{("set A", name): "†" for name in ("langley", "maan", "martinez", "kuzilek", "combined")},
}
DOES_NOT_APPLY = "–"


class DeviceTable:
    """A table that Jupyter shows with each interval in small print, so that it fits a screen.

    Parameters
    ----------
    frame : DataFrame of str
        A row for each method, and three columns for each device.
    """

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame

    def __repr__(self) -> str:
        return self.frame.to_string()

    def _csv_(self) -> str:
        """Give the table as CSV, for `ecgq reproduce` to save."""
        return self.frame.to_csv(lineterminator="\n")

    def _repr_html_(self) -> str:
        devices = self.frame.columns.unique(level=0)
        top = "".join(_html_cell("th", escape(device), 0, len(MEASURES)) for device in devices)
        measures = self.frame.columns.get_level_values(1)
        headings = [escape(measure).replace(" ", "<br>") for measure in measures]
        rows = [f"<th></th>{top}", _html_row("", "th", headings)]
        for name, cells in self.frame.iterrows():
            rows.append(_html_row(str(name), "td", [_interval_below(cell) for cell in cells]))
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def device_table(results: Results, only: Sequence[str] | None = None) -> DeviceTable:
    """Put the results of all devices side by side, each value with its 95% interval.

    Parameters
    ----------
    results : mapping of str to DataFrame
        What `eq.compare` gave, under the name of each device.
    only : sequence of str, optional
        The methods to show; by default, all.

    Returns
    -------
    DeviceTable
        A row for each method, and three columns for each device.
    """
    columns = {}
    for device, result in results.items():
        for measure, (heading, _, _) in MEASURES.items():
            columns[device, heading] = _cells(result, measure, device)
    names = [name for name in method_names(results) if only is None or name in only]
    return DeviceTable(pd.DataFrame(columns, index=names).fillna(DOES_NOT_APPLY))


def method_names(results: Results) -> list[str]:
    """List the methods of all devices, each once, in the order in which they first appear."""
    return list(dict.fromkeys(name for result in results.values() for name in result.index))


def with_interval(result: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Give three columns, scaled as they are shown: a measure, and the two ends of its interval."""
    _, scale, _ = MEASURES[measure]
    return scale * result[[measure, f"{measure}_low", f"{measure}_high"]]


def _cells(result: pd.DataFrame, measure: str, device: str) -> dict[str, str]:
    """Write one column of the table, as in "0.98* (0.97–0.99)"."""
    _, _, decimals = MEASURES[measure]
    cells = {}
    for name, numbers in with_interval(result, measure).iterrows():
        value, low, high = (f"{number:.{decimals}f}" for number in numbers)
        mark = MARKS.get((device, str(name)), "")
        cells[str(name)] = f"{value}{mark} ({low}–{high})"
    return cells


def _interval_below(cell: str) -> str:
    """Write a cell in HTML, with its interval on a second line."""
    value, _, interval = cell.partition(" ")
    return f"{value}<br><small>{interval}</small>" if interval else value


def _html_row(name: str, tag: str, contents: Sequence[str]) -> str:
    """Write a row's name and its cells."""
    cells = (_html_cell(tag, content, column) for column, content in enumerate(contents))
    return f'<th style="padding:0 8px">{escape(name)}</th>{"".join(cells)}'


def _html_cell(tag: str, content: str, column: int, width_in_columns: int = 1) -> str:
    """Write one cell, with a line on its left if it is the first of a device."""
    style = "text-align:center; white-space:nowrap; padding:2px 5px; line-height:1.1"
    if column % len(MEASURES) == 0:
        style += "; border-left:1px solid gray"
    return f'<{tag} colspan="{width_in_columns}" style="{style}">{content}</{tag}>'
