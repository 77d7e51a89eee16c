"""A sheet of a workbook as lines of text, so that it is read like any other table."""

import io
import subprocess
import sys
import threading
import time
import zipfile
from contextlib import suppress
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits
from ecgqlib._files.read.tables.text import Text, decode

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx, .xlsb and .ods; .xls
_PROGRAM = Path(__file__).with_name("excel_process.py")
_WATCH_EVERY_S = 0.02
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
    exit_code, answer = _convert(content, most_bytes=2**29 + 40 * unpacked)
    if exit_code:
        raise ECGError(_DAMAGED if exit_code == 1 else _TOO_LARGE)
    choice, _, lines = answer.partition(b"\n")
    number, sheets = map(int, choice.split())  # a sheet's name may be the patient's
    note = f"Read sheet {number}, the largest of {sheets}. Save another alone to read it."
    return decode(lines, [note] * (sheets > 1))


def _convert(content: bytes, most_bytes: int) -> tuple[int, bytes]:
    """Run the converting program within a limit of memory. Gives its exit code and its output.

    Only Linux enforces the limit that the program sets for itself, so it is also watched from here.
    """
    command = [sys.executable, "-P", str(_PROGRAM), str(most_bytes)]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,  # its own words may quote the file
    ) as process:
        killed = threading.Event()
        threading.Thread(target=_watch, args=(process, most_bytes, killed), daemon=True).start()
        try:
            answer, _ = process.communicate(content)
        finally:
            process.kill()  # after Ctrl-C; otherwise it has ended already
    if killed.is_set():
        raise ECGError(_TOO_LARGE)
    return process.returncode, answer


def _watch(process: "subprocess.Popen[bytes]", most_bytes: int, killed: threading.Event) -> None:
    """Kill the process if it takes more than `most_bytes` of memory."""
    import psutil  # here, because other tables should not wait for it

    with suppress(psutil.Error):  # it has ended
        started = psutil.Process(process.pid)
        while process.returncode is None:
            # In a virtual environment on Windows, python.exe only starts the real Python.
            family = [*started.children(), started]
            if sum(each.memory_info().rss for each in family) > most_bytes:
                killed.set()
                for each in family:
                    each.kill()
                return
            time.sleep(_WATCH_EVERY_S)
