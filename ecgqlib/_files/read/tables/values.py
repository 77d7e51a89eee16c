"""Columns that pandas could not read as plain numbers: clock times, and numbers spelled oddly.

A cell that cannot be read is reported by its place and never quoted: it might be a name.
"""

import re

import numpy as np
import pandas as pd

from ecgqlib._files.read.tables.cells import (
    CLOCK,
    EITHER_WAY,
    GROUPED_NUMBER,
    MISSING,
    PLAIN_NUMBER,
)
from ecgqlib._types import Floats, Mask

NOT_A_NUMBER = "is not a number. Correct the cell, or empty it to mark a missing sample."
_NOT_A_TIME = "is not a time like the others. Correct the cell, or empty it."
TWO_READINGS = (
    "has a mark that could part either thousands or decimals. "
    "Save the table with one decimal mark and no thousands separators."
)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d[T ]")


class BadCell(Exception):
    def __init__(self, rows: "Mask | pd.Series[bool]", problem: str) -> None:
        self.row, self.problem = int(np.argmax(rows)), problem


def numbers(column: "pd.Series[str]", decimal: str) -> Floats:
    """Allows for padding, thousands separators, and a decimal mark other than the table's."""
    cells = _tidy(column)
    wrong = ~cells.str.fullmatch(f"{PLAIN_NUMBER}|{GROUPED_NUMBER}|")
    if wrong.any():
        raise BadCell(wrong, NOT_A_NUMBER)
    in_doubt = cells.str.fullmatch(EITHER_WAY)
    several = cells.str.fullmatch(r"[^.,]*(?:(?:,[0-9]{3}){2,}|(?:\.[0-9]{3}){2,})")  # 1,234,567
    if several.any():
        decimal = "." if "," in cells[several].iloc[0] else ","
    telling = cells[~in_doubt & ~several]
    marks = [mark for mark in ".," if telling.str.contains(f"[{mark}][^.,]*$").any()]
    decimal = marks[0] if len(marks) == 1 else decimal
    other = "," if decimal == "." else "."
    grouped = several | cells.str.contains(f"[{other}].*[{decimal}]")
    doubtful = in_doubt & cells.str.contains(other, regex=False)
    if doubtful.any() and not grouped.any():
        raise BadCell(doubtful, TWO_READINGS)
    cells = cells.mask(grouped | doubtful, cells.str.replace(other, ""))
    cells = cells.str.replace("[ '’]", "", regex=True).str.replace(",", ".")
    if (two_marks := cells.str.count(r"\.") > 1).any():
        raise BadCell(two_marks, TWO_READINGS)
    return np.array(cells.mask(cells == "", "nan"), dtype=np.float64)


def first_grouped(values: Floats) -> int | None:
    """Among 870 and 950, a value read as 1.02 was written 1,020 and meant a thousand."""
    size = np.abs(values)
    broken, whole = size % 1 > 0, size[size % 1 == 0]
    if not broken.any() or not 1 < size[broken].min() <= size[broken].max() < 100:
        return None
    return int(broken.argmax()) if np.sum(whole >= 100) >= 5 and whole.max() < 1000 else None


def clock_seconds(column: "pd.Series[str]") -> Floats:
    """Seconds since 1970 for ISO dates. Other dates are ambiguous, so only their time is read."""
    cells = _tidy(column)
    given = cells != ""
    if given.any() and _ISO_DATE.match(cells[given].iloc[0]):
        stamps = pd.to_datetime(
            cells.str.replace(",", "."), format="ISO8601", utc=True, errors="coerce"
        )
        if stamps[given].notna().all():
            since = stamps.dt.tz_localize(None).to_numpy().astype("datetime64[us]")
            return np.asarray((since - np.datetime64(0, "us")) / np.timedelta64(1, "s"))
    parts = cells.str.extract(CLOCK)
    if (wrong := given & parts[2].isna()).any():
        raise BadCell(wrong, _NOT_A_TIME)
    hours, minutes = (parts[part].astype(float).fillna(0).to_numpy() for part in (0, 1))
    half = parts[3].fillna("").str.lower().to_numpy()
    hours = np.where(half == "", hours, hours % 12 + 12 * (half == "pm"))
    seconds = parts[2].fillna("nan").str.replace("[,:]", ".", regex=True).astype(float).to_numpy()
    return np.asarray(3600 * hours + 60 * minutes + seconds, dtype=np.float64)


def _tidy(column: "pd.Series[str]") -> "pd.Series[str]":
    cells = column.astype(object).where(column.notna(), "").astype(str).str.strip(" \t'")
    return cells.mask(cells.isin(MISSING), "")
