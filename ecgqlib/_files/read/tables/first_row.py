"""Find the first row of samples: the first row whose cells fit what their columns hold.

In this file, `rows` is always the head of the text, with each line split into cells.
"""

import re
import statistics
from itertools import zip_longest
from typing import NamedTuple

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings
from ecgqlib._files.read.tables import header, title_rate, titles
from ecgqlib._files.read.tables.cells import (
    PLAIN_NUMBER,
    VALUE_KINDS,
    Kind,
    Row,
    has_values,
    kind_of,
)
from ecgqlib._files.read.tables.text import Line, Text

_STEADY_ROWS = 5  # so many rows of values together are samples, not numbers among the titles
_MOST_LINES_IN_A_ROW = 9  # a row has several lines if its cells have line breaks
_ACCOUNTING_NUMBER = re.compile(r"[0-9.,]+-|\([0-9.,]+\)")  # 12- or (12) in place of -12
_DAMAGED_NUMBER = re.compile(r"(?i)[^\w\s]{0,2}\d[\d.]*[a-z?*#_]{1,3}[\d.]*|err\w*|ovf")  # 0.1x


class _Fit(NamedTuple):
    """How well a row fits the columns of values. Empty cells count as neither right nor wrong."""

    right: int  # the cells that hold what their column does
    wrong: int  # the cells that hold something else


def find_column_kinds(rows_with_values: list[Row]) -> list[Kind]:
    """Find what most cells of each column hold.

    Only the second half of the rows counts, because the first rows may be titles.
    """
    later_rows = rows_with_values[len(rows_with_values) // 2 :]
    if not later_rows:
        return []
    usual_width = statistics.mode(len(row) for row in later_rows)
    columns = list(zip_longest(*later_rows, fillvalue=""))
    return [_usual_kind(column) for column in columns[:usual_width]]


def find_first_row(lines: list[Line], rows: list[Row], kinds: list[Kind]) -> int:
    """Find the first row of samples, even if it has missing or damaged cells.

    A damaged first row must not pass for a title or a header. Then the error can name its cell.
    """
    start = _first_row_that_fits(rows, kinds)
    while start > 0 and _holds_missing_samples(rows[start - 1]):
        start -= 1
    damaged = _find_damaged_row(lines[:start], rows, len(kinds))
    return start if damaged is None else damaged


def is_row_of_counts(text: Text, rows: list[Row], index: int, stated: titles.Titles) -> bool:
    """Tell whether a row only says how many samples each column has."""
    numbers = [cell for cell in rows[index] if re.fullmatch(PLAIN_NUMBER, cell)]
    counts = {float(number.replace(",", ".")) for number in numbers} - {0}
    is_last_row = index + 1 == len(rows)
    if is_last_row or not counts or any(count < 0 or not count.is_integer() for count in counts):
        return False
    if stated.from_acqknowledge:
        return True
    lines_below = text.content.count(b"\n", text.head[index].offset, len(text.content) - 1)
    # If the next row has a whole number of the same length, the match may be a coincidence.
    digits = len(str(lines_below))
    looks_like_next_row = any(cell.isdigit() and len(cell) == digits for cell in rows[index + 1])
    return counts == {lines_below} and not looks_like_next_row


def _usual_kind(column: tuple[str, ...]) -> Kind:
    """Find what most of a column's cells hold, apart from the empty ones."""
    kinds = []
    for cell in column:
        # Such a cell will be refused later, but it shows that the column is one of numbers.
        kind = Kind.NUMBER if _ACCOUNTING_NUMBER.fullmatch(cell) else kind_of(cell)
        if kind is not Kind.MISSING:
            kinds.append(kind)
    return statistics.mode(kinds) if kinds else Kind.MISSING


def _first_row_that_fits(rows: list[Row], kinds: list[Kind]) -> int:
    """Find the first row of values that is under a clear header, or has more such rows below."""
    value_kinds = {column: kind for column, kind in enumerate(kinds) if kind in VALUE_KINDS}
    for index, row in enumerate(rows):
        fit = _fit(row, value_kinds)
        if fit.right == 0:
            continue
        row_above = rows[index - 1] if index > 0 else []
        is_under_header = len(row_above) >= len(kinds) and header.is_clearly_header(row_above)
        if is_under_header and fit.right >= fit.wrong:
            return index

        fits_below = [_fit(below, value_kinds) for below in rows[index + 1 : index + _STEADY_ROWS]]
        is_steady = all(below.right >= below.wrong for below in fits_below)
        # One number in a short row may be a title, such as a year, unless the next row is alike.
        reaches_last_column = len(row) > max(value_kinds)
        is_like_next = bool(fits_below) and fits_below[0] == _Fit(fit.right, wrong=0)
        is_complete = reaches_last_column or fit.right > 1 or is_like_next
        if fit.right > fit.wrong and is_complete and is_steady:
            return index
    raise ECGError(
        "It holds no rows of numbers, so it is not a table of samples or was cut short. "
        "Save the ECG with a column a lead and a row a sample."
    )


def _fit(row: Row, value_kinds: dict[int, Kind]) -> _Fit:
    """Compare a row's cells with the kind of each column of values."""
    right = 0
    wrong = 0
    for column, column_kind in value_kinds.items():
        kind = kind_of(row[column]) if column < len(row) else Kind.MISSING
        if kind is column_kind:
            right += 1
        elif kind is not Kind.MISSING:
            wrong += 1
    return _Fit(right, wrong)


def _holds_missing_samples(row: Row) -> bool:
    """Tell whether every cell is missing, as in `NaN,NaN`. A row with a dash does not count."""
    return all(kind_of(cell) is Kind.MISSING for cell in row) and "-" not in row


def _find_damaged_row(lines_above: list[Line], rows: list[Row], width: int) -> int | None:
    """Find a line between the header and the good rows that is really a row with a bad cell."""
    if not lines_above:
        return None
    last = len(lines_above) - 1
    if header.is_clearly_header(rows[last]) or header.is_units_row(rows[last]):
        return None
    for index in range(max(len(lines_above) - _MOST_LINES_IN_A_ROW, 1), len(lines_above)):
        line = lines_above[index].text
        row = rows[index]
        row_above = rows[index - 1]
        if _is_title(line) or not _could_be_header(row_above, width=max(width, len(row))):
            continue
        has_open_quote = line.count('"') % 2 == 1  # so a cell goes on in the next line
        if has_open_quote:
            return index
        if index == last and len(row) >= width - 1 and _looks_damaged(line, row, row_above):
            return index
    return None


def _is_title(line: str) -> bool:
    return titles.is_never_a_header(line) or bool(re.search(title_rate.RATE_KEY, line.lower()))


def _could_be_header(row: Row, width: int) -> bool:
    """Tell whether a row is wide enough, has no values, and names a signal or the time."""
    if len(row) < width or has_values(row):
        return False
    parsed = [headings.parse(cell) for cell in row]
    return any(headings.names_signal(heading) or headings.names_time(heading) for heading in parsed)


def _looks_damaged(line: str, row: Row, header_row: Row) -> bool:
    """Tell whether the line under a header is a damaged row, and not a title or more headings."""
    if header_row in (["ECG"], ["EKG"]):
        # This header may as well be a title, with another title under it.
        return bool(_DAMAGED_NUMBER.fullmatch(line.strip()))
    if len(header_row) == 1:
        return len(line.split()) == 1
    return has_values(row) or not any(headings.is_familiar(cell) for cell in row)
