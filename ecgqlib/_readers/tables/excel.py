"""A sheet of a workbook as lines of text, so that it is read like any other table."""

import io
import re
import zipfile
from collections.abc import Sequence

from ecgqlib._errors import ECGError
from ecgqlib._readers.tables.text import Text, decode

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx, .xlsb and .ods; .xls
MOST_CELLS = 50_000_000  # a sheet filled to its last row with 12 leads has 13 million
_MOST_UNPACKED_BYTES = 2**31
_LAST_CELL = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,9})"')
_BREAKS = re.compile(r'[\x00-\x1f"]')

_Rows = Sequence[Sequence[object]]


def sheet_as_text(content: bytes) -> tuple[Text, list[str]]:
    """The visible sheet with the most cells, and a note if there was a choice."""
    sheets = _sheets(content)
    filled = {number: rows for number, rows in sheets.items() if rows}
    if not filled:
        raise ECGError("Its sheets are empty. Export the recording again.")
    best = max(filled, key=lambda number: len(filled[number]) * len(filled[number][0]))
    lines = ("\t".join(map(_spelled, row)) + "\n" for row in filled[best])
    # A sheet goes by its number, since its name may be the patient's.
    note = f"Read sheet {best}, the largest of {len(filled)}. Save another alone to read it."
    return decode("".join(lines).encode()), [note] if len(filled) > 1 else []


def _sheets(content: bytes) -> dict[int, _Rows]:
    import python_calamine as calamine

    try:
        _check_size(content)
        with calamine.CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            return {
                index + 1: book.get_sheet_by_index(index).to_python(skip_empty_area=False)
                for index, sheet in enumerate(book.sheets_metadata)
                if sheet.visible == calamine.SheetVisibleEnum.Visible
                and sheet.typ == calamine.SheetTypeEnum.WorkSheet
            }
    except (ECGError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine's Rust is no Exception
        raise ECGError(
            "It is not a workbook that can be opened: it is damaged, truncated, locked with a "
            "password, or another kind of archive. Save the sheet again as .xlsx or CSV."
        ) from None


def _check_size(content: bytes) -> None:
    """calamine takes memory for every cell up to the last one used, however far off that is."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        too_large = sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES
        for name in (name for name in archive.namelist() if "worksheets/" in name):
            with archive.open(name) as sheet:
                if last := _LAST_CELL.search(sheet.read(4096)):
                    columns = sum((letter - 64) * 26**n for n, letter in enumerate(last[1][::-1]))
                    too_large |= columns * int(last[2]) > MOST_CELLS
    if too_large:
        raise ECGError(
            f"It is too large: the limit is {MOST_CELLS:,} cells a sheet and 2 GiB unpacked. "
            "Delete stray cells far from the table, or save the sheet as CSV."
        )


def _spelled(cell: object) -> str:
    return _BREAKS.sub(" ", cell) if isinstance(cell, str) else str(cell).removesuffix(".0")
