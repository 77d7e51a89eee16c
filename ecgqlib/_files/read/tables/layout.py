"""Learn from the first lines how a table is written.

From the top, a table has title lines, a header, and the rows of samples. Only the rows must be
there. `dialect.py` finds the separator and the decimal mark, `first_row.py` finds where the
samples begin, `header.py` reads the header, and `titles.py` reads the lines above it.
A table with a row for each lead is first rewritten by `transpose.py`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ecgqlib._files.read import limits
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.tables import dialect, first_row, header, transpose
from ecgqlib._files.read.tables.cells import SPACES, Kind, Row, has_values, split_line
from ecgqlib._files.read.tables.text import Line, Text
from ecgqlib._files.read.tables.titles import Titles, read_titles

# The last rows of the text's head show what the columns hold, because the first may be titles.
_ROWS_FOR_KINDS = 200
_ROWS_FOR_DECIMAL_MARK = 100
_COLUMNS_FOR_DECIMAL_MARK = 20
_ROWS_FOR_EMPTY_COLUMNS = 9  # counted from the first row of samples


@dataclass(frozen=True, kw_only=True)
class Layout:
    """How a table is written: all that is needed to read its rows."""

    text: Text
    first_line: Line  # of the samples
    separator: str
    decimal_mark: str
    kinds: tuple[Kind, ...]  # what each column holds
    header: tuple[Channel, ...] = ()  # the heading of each column; empty if there is no header
    titles: Titles = field(default_factory=Titles)
    is_transposed: bool = False  # the file has a row for each lead, but `text` has a column

    def heading(self, column: int) -> Channel:
        """Give the name and the unit in a column's heading. Either may be None."""
        if column < len(self.header):
            return self.header[column]
        return Channel(None, None)

    def place(self, line: int, column: int | None = None) -> str:
        """Describe where a line or a cell is, as the user sees the file."""
        if column is None:
            return f"column {line}" if self.is_transposed else f"line {line}"
        if self.is_transposed:
            return f"column {line} of data row {column + 1}"
        return f"line {line}, column {column + 1}"


def find_layout(text: Text) -> Layout:
    """Find the layout of a table, whether its leads are columns or rows."""
    separator = dialect.find_separator([line.text for line in text.head])
    rows = [split_line(line.text, separator) for line in text.head]
    first_lead = transpose.find_first_lead_row(text, rows)
    if first_lead is None:
        return _layout_of_columns(text, rows, separator)

    transposed = transpose.rows_to_columns(rows[first_lead:], separator, text.notes)
    rows = [split_line(line.text, transpose.SEPARATOR) for line in transposed.head]
    layout = _layout_of_columns(transposed, rows, transpose.SEPARATOR, text.head[:first_lead])
    return replace(layout, is_transposed=True)


def _layout_of_columns(
    text: Text, rows: list[Row], separator: str, earlier_titles: Sequence[Line] = ()
) -> Layout:
    """Find the layout of a table with a column for each lead. `rows` is `text.head`, split."""
    last_rows = [row for row in rows if has_values(row)][-_ROWS_FOR_KINDS:]
    limits.check_channels(max((len(row) for row in last_rows), default=0))
    kinds = first_row.find_column_kinds(last_rows)
    start = first_row.find_first_row(text.head, rows, kinds)

    column_headings, title_lines = header.find_header(text.head[:start], separator, kinds)
    if not column_headings and header.starts_with_column_numbers(rows[start:]):
        column_headings = header.read_column_numbers(rows[start])
        start += 1

    titles = read_titles([*earlier_titles, *title_lines])
    if first_row.is_row_of_counts(text, rows, start, titles):
        titles = replace(titles, line_count=titles.line_count + 1)
        start += 1

    # A column may be empty in the head of the text, and have values later.
    width = max(len(kinds), len(column_headings), _count_cells(text.head[start:], separator))
    empty_columns = [Kind.MISSING] * (width - len(kinds))
    return Layout(
        text=text,
        first_line=text.head[start],
        separator=separator,
        decimal_mark=_find_decimal_mark(last_rows, separator),
        kinds=(*kinds, *empty_columns),
        header=tuple(column_headings),
        titles=titles,
    )


def _count_cells(lines: list[Line], separator: str) -> int:
    """Count the cells that all the first lines have, with the empty cells at their ends.

    Spaces and tabs are not counted as separators here.
    """
    if separator in (SPACES, "\t"):
        return 1
    separators = min(line.text.count(separator) for line in lines[:_ROWS_FOR_EMPTY_COLUMNS])
    return min(separators + 1, limits.MOST_CHANNELS)


def _find_decimal_mark(rows: list[Row], separator: str) -> str:
    cells = []
    for row in rows[-_ROWS_FOR_DECIMAL_MARK:]:
        cells += row[:_COLUMNS_FOR_DECIMAL_MARK]
    return dialect.find_decimal_mark(cells, separator)
