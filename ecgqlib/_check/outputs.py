"""The files that a run writes: which it may write, and how it continues one."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ecgqlib._check.formats import CSV_HEADER, JSON_OPENING, Entry, Kind, from_line, kind_of
from ecgqlib._check.rows import Brief, Options
from ecgqlib._errors import ECGError
from ecgqlib._leads import standard_name
from ecgqlib._readers.units import millivolts_in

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
    if output and has_content(output) and not resume:
        if is_ours(output) and not is_report(output):
            raise ECGError(
                f"{output} already holds results. Add --resume to continue them, "
                "or delete the file to start again."
            )
        raise ECGError(f"{output} exists and is not a result file. Give --output another name.")


def kind_in(path: Path) -> Kind | None:
    if not has_content(path):
        return None
    with path.open("rb") as file:
        return kind_of(file.readline())


def resume_from(path: Path, kind: Kind, method: str, options: Options) -> Iterator[Entry]:
    """The rows so far. Only once all are found sound is a last line that was cut short removed."""
    found = kind_in(path)
    if found not in (kind, None):
        raise ECGError(f"{path} holds {found}, not {kind}. Drop the flag, or give another file.")
    with path.open("r+b") as file:
        line = b"\n"
        for number, line in enumerate(file, start=1):
            is_header = number == 1 and kind != "JSON lines"
            if (is_header and found) or (number > 1 and not line.strip()):
                continue
            if not is_header and (entry := from_line(line, kind)):
                _check_is_alike(entry[0], path, method, options)
                yield entry
            elif _is_cut_short(line, kind, is_header=is_header):
                file.truncate(file.tell() - len(line))
                return
            elif number == 1:
                raise ECGError(f"{path} is not a result file. Give --output another name.")
            else:
                raise ECGError(
                    f"Line {number} of {path} is not a row of results that this release can read. "
                    "Delete that line, or give --output another name."
                )
        if not line.endswith(b"\n"):
            file.write(b"\n")


def _check_is_alike(earlier: Brief, path: Path, method: str, options: Options) -> None:
    """A row that was not judged holds no result, so any run may follow it."""
    if not earlier.error and earlier.method != method:
        raise ECGError(
            f"{path} holds results of the {earlier.method} method, not {method}. "
            f"Add --method {earlier.method}, or give --output another name."
        )
    if isinstance(earlier.options, dict) and _meaning(earlier.options) != _meaning(options):
        raise ECGError(
            f"{path} holds results read with {_as_typed(earlier.options)}, and this run has "
            f"{_as_typed(options)}. Give the same options, or give --output another name."
        )


def _meaning(options: Options) -> tuple[object, ...]:
    """The same for `uV` and `µV`, and for `ii` and `II`."""
    leads = [standard_name(str(lead)).casefold() for lead in np.ravel(options.get("leads", []))]
    return options.get("fs"), millivolts_in(str(options.get("unit"))), leads


def _as_typed(options: Options) -> str:
    flags = (f"--{name} {','.join(map(str, np.ravel(value)))}" for name, value in options.items())
    return " ".join(flag.removesuffix(".0") for flag in flags) or "no --fs, --unit or --leads"


def _is_cut_short(line: bytes, kind: Kind, *, is_header: bool) -> bool:
    if line.endswith(b"\n"):
        return False
    if kind != "JSON lines":
        return not is_header or CSV_HEADER.encode().startswith(line)
    if line.endswith(b"}") and line.count(b"{") == line.count(b"}"):  # whole, so someone else's
        return False
    return line.startswith(JSON_OPENING.encode()[: len(line)])
