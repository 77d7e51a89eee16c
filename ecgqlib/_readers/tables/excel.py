"""A sheet of a workbook as lines of text, so that it is read like any other table."""

import io
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._readers import limits
from ecgqlib._readers.tables.text import Text, decode

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx, .xlsb and .ods; .xls
_PROGRAM = Path(__file__).with_name("excel_process.py")
_DAMAGED = (
    "It is not a workbook that can be opened: it is damaged, truncated, locked with a "
    "password, or another kind of archive. Save the sheet again as .xlsx or CSV."
)
_TOO_LARGE = (
    "Its sheets take far more memory than their content needs. "
    "Delete stray cells far from the table, or save the sheet as CSV."
)


def sheet_as_text(content: bytes) -> Text:
    """The visible sheet with the most cells."""
    unpacked = len(content)
    with suppress(zipfile.BadZipFile, NotImplementedError, ValueError):  # .xls is no zip
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    limits.check_unpacked(unpacked, len(content))
    command = [sys.executable, "-P", str(_PROGRAM), str(unpacked)]
    done = subprocess.run(command, input=content, capture_output=True, check=False)
    if done.returncode:  # its own words may quote the file
        raise ECGError(_DAMAGED if done.returncode == 1 else _TOO_LARGE)
    choice, _, lines = done.stdout.partition(b"\n")
    number, sheets = map(int, choice.split())  # a sheet's name may be the patient's
    note = f"Read sheet {number}, the largest of {sheets}. Save another alone to read it."
    return decode(lines, [note] * (sheets > 1))
