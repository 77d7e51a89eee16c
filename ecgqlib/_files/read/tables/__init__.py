"""Tables of samples, as text or in a spreadsheet, and the device exports built on them.

Each step hands one thing to the next:

    text, excel   bytes    → Text     plain lines
    layout        Text     → Layout   the dialect, the titles, the header and the first row
    body          Layout   → Table    a column of numbers each, without other streams' rows
    plain         Table    → Raw      channels, with a rate from the titles or a clock

`apple`, `opensignals` and `challenge` take the place of `plain` for the files they recognise.
"""

from pathlib import Path

from ecgqlib._files.read import limits
from ecgqlib._files.read.raw import Raw
from ecgqlib._files.read.tables import apple, challenge, excel, opensignals, plain
from ecgqlib._files.read.tables.body import read_table
from ecgqlib._files.read.tables.layout import find_layout
from ecgqlib._files.read.tables.text import decode

MOST_MIB = 2048  # a table is held whole; three days of three leads at 250 Hz fit


def open_table(path: Path) -> Raw:
    """The channels of a CSV, TSV, text or Excel file, whose content tells which it is."""
    limits.check_bytes(path.stat().st_size, MOST_MIB, "a table")
    content = path.read_bytes()
    text = excel.sheet_as_text(content) if content.startswith(excel.SIGNATURES) else decode(content)
    del content  # or the file is held twice while it is parsed
    if export := opensignals.to_raw(text) or apple.to_raw(text):
        return export
    table = read_table(find_layout(text))
    return challenge.to_raw(table, path.stem) or plain.to_raw(table)
