"""Rewrite a table that has a row for each lead, so that it has a column for each lead."""

from itertools import takewhile, zip_longest

from ecgqlib._files.read import limits
from ecgqlib._files.read.tables.cells import SPACES, Kind, Row, kind_of
from ecgqlib._files.read.tables.text import EMPTY_ROW_BYTES, Text

SEPARATOR = "\t"  # of the rewritten table

_LONG_ROW_CELLS = 32  # a lead that is saved as a row has more cells than this
_CHECKED_CELLS = 100  # at most so many cells, from all along a row, tell whether it holds words


def find_first_lead_row(text: Text, rows: list[Row]) -> int | None:
    """Find the first row that is a whole lead. Give None if the leads are columns.

    The leads are rows if the rows of values are long, and there are fewer of them than they
    have cells. `rows` is `text.head`, split into cells.
    """
    long_rows = [index for index, row in enumerate(rows) if _is_long(row) and _has_few_words(row)]
    if not long_rows:
        return None
    most_cells = max(len(row) for row in rows)
    if len(long_rows) < most_cells and _ends_with_its_head(text):
        return long_rows[0]
    return None


def rows_to_columns(rows: list[Row], separator: str, notes: tuple[str, ...]) -> Text:
    """Write the rows out again as the columns of a new text. Short rows of words are left out."""
    if separator == SPACES:
        rows = [_with_label_joined(row) for row in rows]
    leads = [row for row in rows if _is_long(row) or _has_few_words(row)]
    limits.check_channels(len(leads))
    most_cells = max(len(lead) for lead in leads)
    limits.check_fits_memory(len(leads) * most_cells, "Save it with a column a lead.")

    columns = [_without_tabs_and_quotes(lead) for lead in leads]
    lines = [SEPARATOR.join(cells) + "\n" for cells in zip_longest(*columns, fillvalue="")]
    return Text("".join(lines).encode(), notes)


def _is_long(row: Row) -> bool:
    return len(row) > _LONG_ROW_CELLS


def _has_few_words(row: Row) -> bool:
    """Tell whether less than a quarter of a row's cells hold words."""
    checked = row[:: len(row) // _CHECKED_CELLS + 1]
    words = sum(kind_of(cell) is Kind.WORDS for cell in checked)
    return words < len(checked) / 4


def _ends_with_its_head(text: Text) -> bool:
    """Tell whether only empty rows follow the head of a text."""
    _, _, rest = text.content[text.head[-1].offset :].partition(b"\n")
    return not rest.strip(EMPTY_ROW_BYTES)


def _with_label_joined(row: Row) -> Row:
    """Join the words at the start of a row into one cell.

    Split at its space, the label `II (mV)` would move that lead's samples one place along.
    """
    words = list(takewhile(lambda cell: kind_of(cell) is Kind.WORDS, row))
    if not words:
        return row
    return [" ".join(words), *row[len(words) :]]


def _without_tabs_and_quotes(row: Row) -> Row:
    return [cell.replace("\t", " ").replace('"', "") for cell in row]
