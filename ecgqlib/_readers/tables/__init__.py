"""Tables of samples, as text or in a spreadsheet, and the device exports built on them.

bytes → `text` → `layout` (dialect, titles, header) → `body` (numbers) → `plain` (rate, channels).
"""

from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._readers.raw import Raw
from ecgqlib._readers.tables import apple, challenge, excel, opensignals, plain
from ecgqlib._readers.tables.body import read_table
from ecgqlib._readers.tables.layout import find_layout
from ecgqlib._readers.tables.text import Text, decode

LARGEST_BYTES = 2**31  # a table is held whole; three days of three leads at 250 Hz fit


def open_table(path: Path) -> Raw:
    """The channels of a CSV, TSV, text or Excel file, whose content tells which it is."""
    if path.stat().st_size > LARGEST_BYTES:
        raise ECGError(
            f"It is larger than {LARGEST_BYTES / 2**30:g} GiB, the limit for a table. "
            "Split it, or save it as EDF or WFDB, which are read a stretch at a time."
        )
    text, notes = _load(path)
    if opensignals.recognises(text):
        return opensignals.to_raw(text)
    if export := apple.to_raw(text):
        return export
    table = read_table(find_layout(text), notes)
    return challenge.to_raw(table, path.stem) or plain.to_raw(table)


def _load(path: Path) -> tuple[Text, list[str]]:
    content = path.read_bytes()
    if path.suffix.lower() in (".npz", ".gz", ".zip", ".bz2", ".xz"):
        raise ECGError("It is an archive. Unpack it, or save one array with numpy.save.")
    if content.startswith(excel.SIGNATURES):
        return excel.sheet_as_text(content)
    return decode(content), []
