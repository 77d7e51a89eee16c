"""Read a table of samples: a text file, a spreadsheet, or a device's export.

The steps from text to channels, and the file for each:

1. `text.py` decodes the bytes into plain lines (a `Text`). `excel.py` does so for a workbook.
2. `layout.py` learns from the first lines how the table is written (a `Layout`): its separator
   and decimal mark, its first row of samples, its header, and the title lines above it.
3. `body.py` reads the rows below the header into columns of numbers (a `Table`).
4. `clock/columns.py` finds the time column, by its heading or because it rises steadily.
5. `plain.py` takes the other columns as channels, each with its name and unit.
6. `clock/rate.py` gets the sampling rate: 1 / (the time from one sample to the next). A title
   may also state the rate. `clock/__init__.py` explains steps 4 and 6 with an example.
7. `assemble.py` puts NaN where samples were dropped, and gives the channels (a `Raw`).

`open_table` runs steps 1 to 3, and `plain.to_raw` runs the rest. Three exports have rules of
their own in place of some of these steps: `apple.py`, `opensignals.py` and `challenge.py`.
"""

from pathlib import Path

from ecgqlib._files.read import limits
from ecgqlib._files.read.raw import Raw
from ecgqlib._files.read.tables import apple, challenge, excel, opensignals, plain
from ecgqlib._files.read.tables.body import read_table
from ecgqlib._files.read.tables.layout import find_layout
from ecgqlib._files.read.tables.text import Text, decode

MOST_MIB = 2048  # a table is held whole in memory; three days of three leads at 250 Hz fit


def open_table(path: Path) -> Raw:
    """Read the channels of a CSV, TSV, text or Excel file. The content tells which it is."""
    limits.check_bytes(path.stat().st_size, MOST_MIB, "a table")
    text = _read_text(path)
    if opensignals.is_export(text):
        return opensignals.to_raw(text)
    if apple.is_export(text):
        return apple.to_raw(text)
    table = read_table(find_layout(text))
    if challenge.is_record(table, path.stem):
        return challenge.to_raw(table)
    return plain.to_raw(table)


def _read_text(path: Path) -> Text:
    """Read a file as plain lines. Its bytes are freed on return, so it is not held twice."""
    content = path.read_bytes()
    if content.startswith(excel.SIGNATURES):
        return excel.sheet_as_text(content)
    return decode(content)
