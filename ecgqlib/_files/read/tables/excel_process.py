"""A program that turns a workbook on standard input into lines of text on standard output.

The first line is `2 3` for sheet 2 of 3. The rows of that sheet follow, with tabs between cells.
The one argument is the most memory that the program may take, in bytes.

The calamine library takes memory for every cell up to the last one that is used, and it aborts
its process if the memory runs out. That is why it runs in a process of its own, whose memory is
limited in proportion to the workbook's content.
"""

import io
import re
import sys
from collections.abc import Sequence
from contextlib import suppress

import python_calamine as calamine

_Rows = Sequence[Sequence[object]]

_EXIT_DAMAGED = 1  # excel.py knows this code too
_EXIT_TOO_LARGE = 2
_BYTES_FOR_EACH_CELL = 50  # the memory that we allow for a cell, even an empty one
_BREAKS_A_ROW = re.compile(r'[\x00-\x1f"]')  # tabs, line ends, other control characters, quotes


def main(most_bytes: int) -> None:
    """Write out the visible sheet with the most filled cells."""
    _limit_memory(most_bytes)
    sheets = _read_visible_sheets(sys.stdin.buffer.read(), most_bytes)
    largest = max(sheets, key=lambda number: _count_filled_cells(sheets[number]), default=0)
    sys.stdout.buffer.write(f"{largest} {len(sheets)}\n".encode())
    for row in sheets.get(largest, []):
        line = "\t".join(_cell_as_text(cell) for cell in row) + "\n"
        sys.stdout.buffer.write(line.encode())


def _limit_memory(most_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # the limit may be lower already
            resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))


def _read_visible_sheets(content: bytes, most_bytes: int) -> dict[int, _Rows]:
    """Read the visible worksheets that are not empty, by their number counted from 1."""
    sheets: dict[int, _Rows] = {}
    with calamine.CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for index, metadata in enumerate(book.sheets_metadata):
            is_visible = metadata.visible == calamine.SheetVisibleEnum.Visible
            if not is_visible or metadata.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            sheet = book.get_sheet_by_index(index)
            if sheet.end is None:
                continue
            last_row, last_column = sheet.end
            if (last_row + 1) * (last_column + 1) * _BYTES_FOR_EACH_CELL > most_bytes:
                raise MemoryError
            sheets[index + 1] = sheet.to_python(skip_empty_area=False)
    return sheets


def _count_filled_cells(rows: _Rows) -> int:
    return sum(len(row) - row.count("") for row in rows)


def _cell_as_text(cell: object) -> str:
    """Write a cell so that it stays one cell. A whole number is written as 3, and not as 3.0."""
    return _BREAKS_A_ROW.sub(" ", str(cell)).removesuffix(".0")


if __name__ == "__main__":
    try:
        main(int(sys.argv[1]))
    except Exception as error:
        # calamine has a limit of its own, far above ours, and its error then says "limit".
        is_too_large = isinstance(error, MemoryError) or "limit" in str(error)
        sys.exit(_EXIT_TOO_LARGE if is_too_large else _EXIT_DAMAGED)
