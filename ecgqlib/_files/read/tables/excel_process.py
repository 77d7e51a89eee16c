"""A program that turns a workbook into lines: `2 3` for sheet 2 of 3, then that sheet's rows.

calamine takes memory for every cell up to the last one used, and aborts its process if there is
none. So it gets a process of its own, with memory in proportion to the workbook's content.
"""

import io
import re
import sys
from contextlib import suppress

import python_calamine as calamine

_BREAKS = re.compile(r'[\x00-\x1f"]')


def main(most_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # the limit may be lower already
            resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))
    sheets = {}
    with calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())) as book:
        for index, about in enumerate(book.sheets_metadata):
            is_visible = about.visible == calamine.SheetVisibleEnum.Visible
            if is_visible and about.typ == calamine.SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_index(index)
                if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > most_bytes / 50:
                    raise MemoryError
                if sheet.end:
                    sheets[index + 1] = sheet.to_python(skip_empty_area=False)
    best = max(sheets, key=lambda n: sum(len(row) - row.count("") for row in sheets[n]), default=0)
    sys.stdout.buffer.write(b"%d %d\n" % (best, len(sheets)))
    for row in sheets.get(best, []):
        cells = (_BREAKS.sub(" ", str(cell)).removesuffix(".0") for cell in row)
        sys.stdout.buffer.write(("\t".join(cells) + "\n").encode())


if __name__ == "__main__":
    try:
        main(int(sys.argv[1]))
    except Exception as error:  # calamine has a limit of its own, far above ours
        sys.exit(2 if isinstance(error, MemoryError) or "limit" in str(error) else 1)
