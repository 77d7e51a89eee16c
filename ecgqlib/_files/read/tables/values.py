"""Turn a column of cells into floats, also if they are clock times or oddly written numbers.

A cell that cannot be read is reported by its place. It is never quoted, as it might be a name.
"""

import re

import numpy as np
import pandas as pd

from ecgqlib._files.read.tables.cells import (
    AMBIGUOUS_NUMBER,
    CLOCK_TIME,
    GROUPED_NUMBER,
    MISSING_MARKS,
    PLAIN_NUMBER,
)
from ecgqlib._types import Floats, Mask

# Each of these completes the sentence "The cell at line 7, column 2 ...".
_NOT_A_NUMBER = "is not a number. Correct the cell, or empty it to mark a missing sample."
_NOT_A_TIME = "is not a time like the others. Correct the cell, or empty it."
AMBIGUOUS_MARK = (
    "has a mark that could part either thousands or decimals. "
    "Save the table with one decimal mark and no thousands separators."
)

_MILLIONS = r"[^.,]*(?:(?:,[0-9]{3}){2,}|(?:\.[0-9]{3}){2,})"  # 1,234,567 or 1.234.567
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d[T ]")
_FEWEST_HUNDREDS = 5  # so many values from 100 to 999 suggest that a column also reaches 1000


class BadCell(Exception):
    """A cell that cannot be read: the first of those that `is_bad` marks."""

    def __init__(self, is_bad: "Mask | pd.Series[bool]", problem: str) -> None:
        self.row = int(np.argmax(is_bad))
        self.problem = problem


def to_numbers(column: "pd.Series[str]", decimal_mark: str) -> Floats:
    """Read a column of numbers, with NaN for those that are missing or infinite."""
    if column.dtype.kind in "iuf":  # integers or floats: pandas could read every cell
        numbers = column.to_numpy(np.float64)
    else:
        numbers = _parse_numbers(_tidy(column), decimal_mark)
    return np.where(np.isinf(numbers), np.nan, numbers)


def to_seconds(column: "pd.Series[str]") -> Floats:
    """Read a column of clock times as seconds.

    Times with ISO dates count from 1970. Other dates are ambiguous, so only their time is read.
    """
    cells = _tidy(column)
    since_1970_s = _parse_iso_times(cells)
    if since_1970_s is not None:
        return since_1970_s
    return _parse_times_of_day(cells)


def find_misread_thousands(numbers: Floats) -> int | None:
    """Find the first number whose thousands separator was read as a decimal mark, if any.

    Among whole numbers such as 870 and 950, a value read as 1.02 was written 1,020.
    """
    sizes = np.abs(numbers)
    has_fraction = sizes % 1 > 0
    if not has_fraction.any():
        return None
    fractional = sizes[has_fraction]
    whole = sizes[sizes % 1 == 0]
    could_be_thousands = fractional.min() > 1 and fractional.max() < 100
    if could_be_thousands and np.sum(whole >= 100) >= _FEWEST_HUNDREDS and whole.max() < 1000:
        return int(has_fraction.argmax())
    return None


def _tidy(column: "pd.Series[str]") -> "pd.Series[str]":
    """Make every cell a string without padding. A missing value becomes an empty string."""
    cells = column.astype(object).where(column.notna(), "").astype(str)
    cells = cells.str.strip(" \t'")
    return cells.mask(cells.isin(MISSING_MARKS), "")


def _parse_numbers(cells: "pd.Series[str]", table_mark: str) -> Floats:
    """Read numbers that may have thousands separators, or another decimal mark than the table."""
    is_bad = ~cells.str.fullmatch(f"{PLAIN_NUMBER}|{GROUPED_NUMBER}|")  # an empty cell is fine
    if is_bad.any():
        raise BadCell(is_bad, _NOT_A_NUMBER)

    is_ambiguous = cells.str.fullmatch(AMBIGUOUS_NUMBER)
    is_millions = cells.str.fullmatch(_MILLIONS)
    decimal_mark = _decimal_mark_of_column(
        cells[~is_ambiguous & ~is_millions], cells[is_millions], table_mark
    )
    thousands_mark = "," if decimal_mark == "." else "."

    # 1,234 is read as a thousand only if another cell clearly has thousands, as 1,234.5 does.
    has_thousands = is_millions | cells.str.contains(f"[{thousands_mark}].*[{decimal_mark}]")
    may_have_thousands = is_ambiguous & cells.str.contains(thousands_mark, regex=False)
    if may_have_thousands.any() and not has_thousands.any():
        raise BadCell(may_have_thousands, AMBIGUOUS_MARK)

    cells = cells.mask(has_thousands | may_have_thousands, cells.str.replace(thousands_mark, ""))
    cells = cells.str.replace("[ '’]", "", regex=True)  # these can only separate thousands
    cells = cells.str.replace(",", ".")
    has_two_marks = cells.str.count(r"\.") > 1
    if has_two_marks.any():
        raise BadCell(has_two_marks, AMBIGUOUS_MARK)
    return np.array(cells.mask(cells == "", "nan"), dtype=np.float64)


def _decimal_mark_of_column(
    clear_cells: "pd.Series[str]", millions: "pd.Series[str]", table_mark: str
) -> str:
    """Find one column's decimal mark. If its cells do not tell, it is that of the table.

    In `clear_cells`, the last mark is the decimal mark. In `millions`, no mark is.
    """
    last_marks = [mark for mark in ".," if clear_cells.str.contains(f"[{mark}][^.,]*$").any()]
    if len(last_marks) == 1:
        return last_marks[0]
    if not millions.empty:
        return "." if "," in millions.iloc[0] else ","
    return table_mark


def _parse_iso_times(cells: "pd.Series[str]") -> Floats | None:
    """Read times such as `2024-03-01T09:15:00` as seconds since 1970. Give None for others."""
    is_given = cells != ""
    if not is_given.any() or not _ISO_DATE.match(cells[is_given].iloc[0]):
        return None
    stamps = pd.to_datetime(
        cells.str.replace(",", "."), format="ISO8601", utc=True, errors="coerce"
    )
    if stamps[is_given].isna().any():
        return None
    stamps_us = stamps.dt.tz_localize(None).to_numpy().astype("datetime64[us]")
    since_1970 = stamps_us - np.datetime64(0, "us")
    return np.asarray(since_1970 / np.timedelta64(1, "s"))


def _parse_times_of_day(cells: "pd.Series[str]") -> Floats:
    """Read times such as `09:15:00.004` as seconds since midnight. Any date is ignored."""
    parts = cells.str.extract(CLOCK_TIME)
    is_bad = (cells != "") & parts["seconds"].isna()
    if is_bad.any():
        raise BadCell(is_bad, _NOT_A_TIME)

    hours = parts["hours"].astype(float).fillna(0).to_numpy()
    am_or_pm = parts["am_or_pm"].fillna("").str.lower().to_numpy()
    hours = np.where(am_or_pm == "am", hours % 12, hours)
    hours = np.where(am_or_pm == "pm", hours % 12 + 12, hours)
    minutes = parts["minutes"].astype(float).fillna(0).to_numpy()
    # The fraction of a second may follow a point, a comma or a colon.
    seconds_text = parts["seconds"].fillna("nan").str.replace("[,:]", ".", regex=True)
    seconds = seconds_text.astype(float).to_numpy()
    return np.asarray(3600 * hours + 60 * minutes + seconds, dtype=np.float64)
