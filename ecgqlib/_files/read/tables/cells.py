"""Split a line into cells, and tell what each holds: a number, a clock time, words or nothing."""

import csv
import re
from collections.abc import Sequence
from enum import Enum, auto

Row = list[str]  # the cells of one line

SPACES = " "  # as a separator, it stands for any run of spaces and tabs
SPACE_AFTER_DATE = r"(?<=\d[-/.]\d\d) (?=\d\d?:)"  # in "2024-03-01 09:15", which is one cell

# The ways to write that a value is missing. The last row has the errors of spreadsheets.
MISSING_MARKS = (
    "", "-", "--", "?", "!", ".", "NA", "na", "N/A", "n/a", "NaN", "nan", "NAN", "-nan", "NaT",
    "NULL", "null", "None", "none", "<NA>", "inf", "-inf", "+inf", "Inf", "-Inf", "INF",
    "Infinity", "-Infinity", "infinity", "-infinity",
    "#N/A", "#NV", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!",
)  # fmt: skip

# 12, -0.5, 0,5 or 1.2e-3
PLAIN_NUMBER = r"[+-]?(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
# With thousands separators: 1,234.5 or 1 234,5
GROUPED_NUMBER = r"[+-]?[1-9][0-9]{0,2}(?:[., '’][0-9]{3})+(?:[.,][0-9]+)?"
# 1,234 or 1.234, which may be a little over a thousand or a little over one
AMBIGUOUS_NUMBER = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"

_DATE = (
    r"[0-9]{1,4}[-/.]\w{1,3}[-/.][0-9]{1,4}"  # 2024-03-01 or 01/Mar/2024
    r"|(?:[0-9]{1,2}\.? [A-Za-z]{3,9}\.?|[A-Za-z]{3,9}\.? [0-9]{1,2})"  # 1 March or March 1,
    r",? [0-9]{4}"  # and then the year
)
# A time with colons, such as 09:15:00.004. Only the minutes and the seconds must be there.
CLOCK_TIME = (
    r"^\[?"
    rf"(?:[0-9]+ days?,? |(?:{_DATE})(?:[T_]|,? +))?"  # a number of days, or a date
    r"(?:(?P<hours>[0-9]{1,3}):)?"
    r"(?P<minutes>[0-9]{1,4}):"
    r"(?P<seconds>[0-9]{2}(?:[.,][0-9]+|:[0-9]{3})?)"
    r" ?(?P<am_or_pm>[AaPp][Mm])?"
    r" ?(?:Z|UTC|[+-][0-9]{2}:?[0-9]{2})?"  # a time zone
    r"(?: [0-9/]{10})?"  # a date after the time
    r"\]?$"
)
_NUMBER = re.compile(f"{PLAIN_NUMBER}|{GROUPED_NUMBER}")
_CLOCK_TIME = re.compile(CLOCK_TIME)


class Kind(Enum):
    """What a cell holds, or what most cells of a column hold."""

    MISSING = auto()
    NUMBER = auto()
    CLOCK_TIME = auto()
    WORDS = auto()


VALUE_KINDS = (Kind.NUMBER, Kind.CLOCK_TIME)  # a "value" is a cell of either kind


def split_line(line: str, separator: str) -> Row:
    """Split a line into cells, without quotes, padding, or empty cells at the end."""
    if separator == SPACES:
        line = re.sub(SPACE_AFTER_DATE, "T", line.strip()).replace("\t", " ")
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a cell is too long to be a number or a heading
        cells = line.split(separator)
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def kind_of(cell: str) -> Kind:
    """Tell what a cell holds."""
    if _NUMBER.fullmatch(cell):
        return Kind.NUMBER
    if cell in MISSING_MARKS:
        return Kind.MISSING
    if _CLOCK_TIME.match(cell):
        return Kind.CLOCK_TIME
    return Kind.WORDS


def is_value(cell: str) -> bool:
    """Tell whether a cell holds a number or a clock time."""
    return kind_of(cell) in VALUE_KINDS


def has_values(row: Row) -> bool:
    """Tell whether any cell of a row holds a number or a clock time."""
    return any(is_value(cell) for cell in row)


def cells_needed(kinds: Sequence[Kind]) -> int:
    """Count the cells that a row needs to reach the last column of values."""
    value_columns = [column for column, kind in enumerate(kinds) if kind in VALUE_KINDS]
    return max(value_columns, default=0) + 1
