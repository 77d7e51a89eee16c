"""Which files a run may write, and how to tell our own outputs from recordings."""

import os
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.check.formats import JSON_OPENING, kind_of

_REPORT_OPENING = b'<!DOCTYPE html>\n<html lang="en" data-generator="ecgq check">'
_START_BYTES = 64 * 1024  # so much of a file is read to tell what it is


def check_targets(output: Path | None, report: Path | None, *, resume: bool) -> None:
    """Refuse, before any work is done, to write where it would fail or destroy something."""
    if output:
        _check_writable(output, "--output")
    if report:
        _check_writable(report, "--report")
    if output and report and output.resolve() == report.resolve():
        raise ECGError("--output and --report name the same file. Give each its own.")
    if report and has_content(report) and not _is_report(report):
        raise ECGError(f"{report} exists and is not a report of ecgq. Give --report another name.")
    # A file of results is refused later, when we know whether another run is still writing it.
    if output and not resume and has_content(output) and not _is_result_file(output):
        raise ECGError(f"{output} exists and is not a result file. Give --output another name.")


def has_content(path: Path) -> bool:
    """Tell whether a file exists and is not empty."""
    return path.is_file() and path.stat().st_size > 0


def is_result_or_report(path: Path) -> bool:
    """Tell whether `ecgq check` wrote a file, from the way that the file starts."""
    return _is_result_file(path) or _is_report(path)


def _check_writable(path: Path, option: str) -> None:
    """Refuse a path where no plain file can be written. The message names the `option`."""
    if path.exists() and not path.is_file():
        raise ECGError(f"{path} is not a plain file. Give {option} the name of a new file.")
    folder = path.resolve().parent
    if not folder.is_dir():
        raise ECGError(f"There is no folder {folder}. Make it, or give {option} another place.")
    if not os.access(path if path.exists() else folder, os.W_OK):
        raise ECGError(f"{path} may not be written. Give {option} another place.")


def _is_report(path: Path) -> bool:
    return _start_of(path).startswith(_REPORT_OPENING)


def _is_result_file(path: Path) -> bool:
    start = _start_of(path)
    if start.startswith(JSON_OPENING.encode()):
        # The first row may be longer than what was read, so look only for its second field.
        return b'", "method": "' in start or b'", "error": "' in start
    first_line, _, _ = start.partition(b"\n")
    return kind_of(first_line) is not None


def _start_of(path: Path) -> bytes:
    """Read the first bytes of a file. Give none if it is no plain file, or cannot be read."""
    try:
        if not path.is_file():  # opening a pipe would wait for ever
            return b""
        with path.open("rb") as file:
            return file.read(_START_BYTES)
    except OSError:
        return b""
