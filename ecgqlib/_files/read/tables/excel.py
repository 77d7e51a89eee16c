"""Turn a sheet of a workbook into lines of text, so that it is read like any other table.

The program `excel_process.py` opens the workbook, in a process with limited memory.
"""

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

# The first bytes of a workbook.
SIGNATURES = (
    b"PK\x03\x04",  # .xlsx, .xlsb and .ods, which are zip archives
    b"\xd0\xcf\x11\xe0",  # .xls
)
_PROGRAM = Path(__file__).with_name("excel_process.py")
_EXIT_DAMAGED = 1  # any other failure of the program means that it ran out of memory
# The program may take 512 MiB, and 40 bytes more for each byte of the unpacked workbook.
_BASE_MEMORY_BYTES = 2**29
_MEMORY_FOR_EACH_BYTE = 40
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
    """Turn the visible sheet with the most filled cells into text."""
    unpacked_bytes = _unpacked_size(content)
    limits.check_unpacked(unpacked_bytes, len(content))
    most_bytes = _BASE_MEMORY_BYTES + _MEMORY_FOR_EACH_BYTE * unpacked_bytes
    first_line, _, rows = _run_program(content, most_bytes).partition(b"\n")
    sheet_number, sheet_count = map(int, first_line.split())
    notes = []
    if sheet_count > 1:  # the note gives the sheet's number, because its name may be the patient's
        notes.append(
            f"Read sheet {sheet_number}, the largest of {sheet_count}. "
            "Save another alone to read it."
        )
    return decode(rows, notes)


def _unpacked_size(content: bytes) -> int:
    """Count the bytes of a workbook after unpacking."""
    try:
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):  # an .xls file is not packed
        return len(content)
    return sum(part.file_size for part in parts)


def _run_program(content: bytes, most_bytes: int) -> bytes:
    """Run `excel_process.py` on a workbook, within a limit of memory, and give its output.

    Only Linux enforces the limit that the program sets for itself, so it is also watched from here.
    """
    command = [sys.executable, "-P", str(_PROGRAM), str(most_bytes)]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,  # its error messages may quote the file
    ) as process:
        killed = threading.Event()
        threading.Thread(target=_watch, args=(process, most_bytes, killed), daemon=True).start()
        try:
            output, _ = process.communicate(content)
        finally:
            process.kill()  # after Ctrl-C; otherwise it has ended already
    if killed.is_set():
        raise ECGError(_TOO_LARGE)
    if process.returncode == _EXIT_DAMAGED:
        raise ECGError(_DAMAGED)
    if process.returncode != 0:
        raise ECGError(_TOO_LARGE)
    return output


def _watch(process: "subprocess.Popen[bytes]", most_bytes: int, killed: threading.Event) -> None:
    """Kill the process if it takes more than `most_bytes` of memory."""
    import psutil  # here, because only a workbook needs it

    with suppress(psutil.Error):  # raised if the process has ended
        started = psutil.Process(process.pid)
        while process.returncode is None:
            # In a virtual environment on Windows, python.exe only starts the real Python.
            family = [*started.children(), started]
            if sum(member.memory_info().rss for member in family) > most_bytes:
                killed.set()
                for member in family:
                    member.kill()
                return
            time.sleep(_WATCH_EVERY_S)
