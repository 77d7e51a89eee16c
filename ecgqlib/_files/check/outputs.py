"""Which files a run may write, and how to tell our own outputs from recordings."""

import os
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.check.formats import JSON_OPENING, kind_of

REPORT_OPENING = b'<!DOCTYPE html>\n<html lang="en" data-generator="ecgq check">'
_SNIFFED_BYTES = 1 << 16


def has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def is_report(path: Path) -> bool:
    return _head(path).startswith(REPORT_OPENING)


def is_ours(path: Path) -> bool:
    """Whether it starts as a result file or a report does."""
    head = _head(path)
    if head.startswith(JSON_OPENING.encode()):  # its first line may be longer than the head
        return b'", "method": "' in head or b'", "error": "' in head
    return head.startswith(REPORT_OPENING) or kind_of(head.partition(b"\n")[0]) is not None


def _head(path: Path) -> bytes:
    try:
        if not path.is_file():  # opening a pipe would wait for ever
            return b""
        with path.open("rb") as file:
            return file.read(_SNIFFED_BYTES)
    except OSError:
        return b""


def check_targets(output: Path | None, report: Path | None, *, resume: bool) -> None:
    """Refuse, before any work is done, to write where it would fail or destroy something."""
    for flag, path in (("--output", output), ("--report", report)):
        if path is None:
            continue
        if path.exists() and not path.is_file():
            raise ECGError(f"{path} is not a plain file. Give {flag} the name of a new file.")
        folder = path.resolve().parent
        if not folder.is_dir():
            raise ECGError(f"There is no folder {folder}. Make it, or give {flag} another place.")
        if not os.access(path if path.exists() else folder, os.W_OK):
            raise ECGError(f"{path} may not be written. Give {flag} another place.")
    if output and report and output.resolve() == report.resolve():
        raise ECGError("--output and --report name the same file. Give each its own.")
    if report and has_content(report) and not is_report(report):
        raise ECGError(f"{report} exists and is not a report of ecgq. Give --report another name.")
    # A file of results is refused later, when we know whether another run is still writing it.
    is_in_the_way = output and has_content(output) and (is_report(output) or not is_ours(output))
    if is_in_the_way and not resume:
        raise ECGError(f"{output} exists and is not a result file. Give --output another name.")
