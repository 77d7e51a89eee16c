"""Read the small tables that hold the labels of the handheld and the wearable recordings."""

import csv
import hashlib
from collections.abc import Iterable, Sequence

from ecgqlib.datasets._sources import OtherContent


def read_columns(
    file_name: str, content: bytes, columns: Sequence[str], *, has_header: bool = True
) -> list[list[str]]:
    """Give the cells of some columns, as a list for each row.

    Without a header, the table must have just these columns. It may have been saved again by git
    on Windows or by a spreadsheet, with other line ends, separators or quotes, or with a BOM.
    """
    rows = _read_rows(file_name, content)
    header = list(columns)
    if has_header:
        header = [cell.lower() for cell in rows.pop(0)]
        if not set(columns) <= set(header):
            raise OtherContent(
                f"the first line of its {file_name} does not name the columns {', '.join(columns)}"
            )
    for row in rows:
        if len(row) != len(header):
            raise OtherContent(
                f"its {file_name} has a row that is not {len(header)} cells wide "
                f"({','.join(row)[:40]!r})"
            )
    return [[row[header.index(column)] for column in columns] for row in rows]


def digest(rows: Iterable[Sequence[object]]) -> str:
    """Compute the SHA-256 digest of a table's cells. It does not depend on the file's layout."""
    text = "\n".join(",".join(map(str, row)) for row in rows)
    return hashlib.sha256(text.encode()).hexdigest()


def _read_rows(file_name: str, content: bytes) -> list[list[str]]:
    """Split a table into rows of cells, and leave out the empty rows."""
    try:
        text = content.decode("utf-8-sig")
        separator = max(",;\t", key=text.count)
        all_rows = list(csv.reader(text.splitlines(), delimiter=separator))
    except (UnicodeDecodeError, csv.Error) as error:
        raise OtherContent(f"its {file_name} is not a table in UTF-8 text") from error
    stripped_rows = [[cell.strip() for cell in row] for row in all_rows]
    rows = [row for row in stripped_rows if any(row)]
    if not rows:
        raise OtherContent(f"its {file_name} is empty")
    return rows
