"""The file of `--output`: one run at a time reads its earlier rows, and adds new ones."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.check.brief import Brief
from ecgqlib._files.check.formats import CSV_HEADER, JSON_OPENING, Entry, Kind, from_line, kind_of
from ecgqlib._files.check.rows import Options
from ecgqlib._files.read.units import millivolts_in
from ecgqlib._leads import standard_name
from ecgqlib._locks import is_still_at, try_to_lock


class ResultFile:
    """An open and locked result file."""

    def __init__(self, path: Path, file: IO[bytes]) -> None:
        self.path = path
        self._file = file
        self.size_bytes = os.fstat(file.fileno()).st_size  # as this run last left it

    def choose_kind(self, asked: Kind | None) -> Kind:
        """Choose the kind of rows: as the file has, or as a flag asks, or by the file's suffix."""
        self._file.seek(0)
        found = kind_of(self._file.readline())
        if found and asked and not found.startswith(asked):  # --csv continues either CSV format
            raise ECGError(
                f"{self.path} holds {found}, not {asked}. Drop the flag, or give another file."
            )
        if found:
            return found
        if asked:
            return asked
        return "CSV" if self.path.suffix.lower() == ".csv" else "JSON lines"

    def earlier_rows(self, kind: Kind, method: str, options: Options) -> Iterator[Entry]:
        """Read the rows so far, and make the file ready for more.

        A line that is no row, or a row of another `method` or other `options`, raises `ECGError`.
        If all rows are sound, a last line that was cut short is removed.
        """
        self._file.seek(0)
        line = b"\n"  # so that an empty file gets no newline at the end
        for number, line in enumerate(self._file, start=1):
            is_header = number == 1 and kind != "JSON lines"
            if is_header and kind_of(line):
                continue
            if number > 1 and not line.strip():
                continue
            entry = None if is_header else from_line(line, kind)
            if entry:
                brief, _ = entry
                _check_same_settings(brief, self.path, method, options)
                yield entry
            elif _is_cut_short(line, kind, is_header=is_header):
                self.size_bytes = self._file.truncate(self._file.tell() - len(line))
                return
            elif number == 1:
                raise ECGError(f"{self.path} is not a result file. Give --output another name.")
            else:
                raise ECGError(
                    f"Line {number} of {self.path} is not a row of results that this release can "
                    "read. Delete that line, or give --output another name."
                )
        if not line.endswith(b"\n"):
            self.append("\n")

    def append(self, text: str) -> None:
        """Add text at the end, and hand it to the operating system at once."""
        self.check_unchanged()
        self._file.seek(0, os.SEEK_END)
        self.size_bytes += self._file.write(text.encode())
        self._file.flush()

    def check_unchanged(self) -> None:
        """Stop if another program has saved over the file, which an editor does despite a lock."""
        has_our_size = os.fstat(self._file.fileno()).st_size == self.size_bytes
        if not (has_our_size and is_still_at(self._file, self.path)):
            raise ECGError(
                f"Another program replaced, changed or deleted {self.path} during this run, so it "
                "may lack some rows. Close it there, and run again with --resume."
            )


@contextmanager
def open_result_file(path: Path, *, resume: bool) -> Iterator[ResultFile]:
    """Open or create the file, and lock it until the `with` block ends."""
    try:
        file = path.open("a+b")
    except PermissionError as error:
        raise ECGError(
            f"Cannot write to {path} ({error.strerror}). Close it in any other program, such as "
            "Excel, and run again."
        ) from error
    with file:
        if not try_to_lock(file):
            raise ECGError(
                f"Another run of `ecgq check` is writing {path}. Wait until it ends, "
                "or give --output another name."
            )
        results = ResultFile(path, file)
        if results.size_bytes and not resume:
            raise ECGError(
                f"{path} already holds results. Add --resume to continue them, "
                "or delete the file to start again."
            )
        yield results


def _check_same_settings(earlier: Brief, path: Path, method: str, options: Options) -> None:
    """Refuse to continue after a row that was made with another method or other options.

    A row that was not judged holds no result, so any run may follow it.
    """
    if not earlier.error and earlier.method != method:
        raise ECGError(
            f"{path} holds results of the {earlier.method} method, not {method}. "
            f"Add --method {earlier.method}, or give --output another name."
        )
    if isinstance(earlier.options, dict) and _standard(earlier.options) != _standard(options):
        raise ECGError(
            f"{path} holds results read with {_as_typed(earlier.options)}, and this run has "
            f"{_as_typed(options)}. Give the same options, or give --output another name."
        )


def _standard(options: Options) -> tuple[object, ...]:
    """Put options in a form for comparing, in which `uV` equals `µV`, and `ii` equals `II`."""
    unit_mv = millivolts_in(str(options.get("unit")))
    leads = [standard_name(str(lead)).casefold() for lead in np.ravel(options.get("leads", []))]
    return options.get("fs"), unit_mv, leads


def _as_typed(options: Options) -> str:
    """Write options as they are typed on the command line, as "--fs 500 --leads I,II"."""
    if not options:
        return "no --fs, --unit or --leads"
    typed = []
    for name, value in options.items():
        text = ",".join(str(part) for part in np.ravel(value))  # a single value, or a list
        typed.append(f"--{name} {text.removesuffix('.0')}")
    return " ".join(typed)


def _is_cut_short(line: bytes, kind: Kind, *, is_header: bool) -> bool:
    """Tell whether a line that cannot be read is one that a run did not finish writing."""
    if line.endswith(b"\n"):
        return False
    if is_header:
        return CSV_HEADER.encode().startswith(line)
    if kind != "JSON lines":
        return True
    is_whole = line.endswith(b"}") and line.count(b"{") == line.count(b"}")
    if is_whole:  # and yet no row, so another program wrote it
        return False
    opening = JSON_OPENING.encode()
    return line.startswith(opening) or opening.startswith(line)
