"""A WFDB header, read for the few fields that are needed.

The wfdb package refuses a whole record over a date or a name that it cannot parse, and PhysioNet's
own databases have those. Comments may describe the patient, and are never kept.
"""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits
from ecgqlib._files.read.raw import Channel

NO_FILE = "~"
_MOST_BYTES = 4 * 2**20
_DAMAGED = "It is not a valid WFDB header. Copy or export the record again."
_NUMBER = r"[-+]?(?:(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|(?i:nan|inf))"
_STORAGE = re.compile(r"([0-9]{1,4})(?:x([0-9]{1,5}))?(?::([0-9]{1,18}))?(?:\+([0-9]{1,18}))?")
_GAIN = re.compile(rf"({_NUMBER})(?:\(({_NUMBER})?\))?(?:/(.*))?")
# Resolution, zero, first value, checksum and block size, as far as they are given.
_OPTIONAL_NUMBERS = re.compile(rf"(?:{_NUMBER}(?:\s+|$)){{0,5}}")


@dataclass(frozen=True, kw_only=True)
class Stored:
    """How one signal lies in its file."""

    channel: Channel
    file: str
    format: int
    per_frame: int  # samples
    skew: int  # frames
    offset: int  # bytes before the first sample
    gain: float  # counts a unit; 0 if not given, NaN if unreadable
    baseline: float
    first_count: float


@dataclass(frozen=True)
class Header:
    name: str
    fs: float | None
    frames: int | None
    signals: list[Stored]
    segments: list[tuple[str, int]]  # each one's name and frames, in a record that has several


def read_header(path: Path) -> Header:
    first, *lines = _lines(path) or [""]
    name, count, rate, frames, *_ = [*first.split(), "", "", "", ""]
    name, _, segments = name.partition("/")
    if not re.fullmatch("[0-9]{1,9}", count) or not re.fullmatch("[0-9]{0,9}", segments):
        raise ECGError(_DAMAGED)
    limits.check_channels(int(count))
    if not int(count):
        raise ECGError("It lists no signals. Choose a record that has some.")
    fs = _number(re.split("[/(]", rate)[0]) if rate else None
    if fs is not None and not math.isfinite(fs):
        raise ECGError("Its first line has no valid rate. Write it as a plain number.")
    length = _number(frames)
    known = int(length) if 0 < length < 1e18 else None  # or else the signal files tell
    # Some databases leave the # off a remark below the signals.
    listed = int(segments or count)
    if len(lines) < listed or (not segments and any(map(_is_signal, lines[listed:]))):
        raise ECGError(_DAMAGED)
    if segments:
        return Header(name, fs, known, [], [_segment(line) for line in lines[:listed]])
    return Header(name, fs, known, [_signal(line) for line in lines[:listed]], [])


def named_files(path: Path) -> set[str]:
    """The signal files, or the headers of the segments, that belong to this header."""
    try:
        lines = _lines(path) if path.is_file() else []
    except (OSError, ECGError):
        return set()  # opening the record will say why
    names = [line.split()[0].removeprefix("./") for line in lines]
    in_segments = bool(names) and "/" in names[0]
    return {f"{name}.hea" if in_segments else name for name in names[1:]}


def _lines(path: Path) -> list[str]:
    with path.open("rb") as file:
        content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise ECGError("It is over 4 MiB, too large for a WFDB header. Check that it is one.")
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    lines = (line.strip("\0\x1a").strip() for line in re.split("[\r\n]", text))
    return [line for line in lines if line.strip() and not line.startswith("#")]


def _is_signal(line: str) -> bool:
    return bool(re.match(rf"\S+\.(?:dat|mat)\s+{_STORAGE.pattern}\s", f"{line} "))


def _segment(line: str) -> tuple[str, int]:
    name, frames, *_ = [*line.split(), ""]
    if not 0 <= _number(frames) < 1e18:
        raise ECGError(_DAMAGED)
    return _in_this_folder(name), int(_number(frames))


def _signal(line: str) -> Stored:
    file, storage, scale, rest = [*line.split(maxsplit=3), "", "", ""][:4]
    layout = _STORAGE.fullmatch(storage)
    if not layout:
        raise ECGError(_DAMAGED)
    gain, baseline, unit = ("nan", None, None)
    if match := _GAIN.fullmatch(scale or "0"):
        gain, baseline, unit = match.groups()
    optional = match[0] if (match := _OPTIONAL_NUMBERS.match(rest)) else ""
    _, zero, first_count, *_ = [*optional.split(), "", "", ""]
    return Stored(
        channel=Channel(rest[len(optional) :] or None, unit or "mV"),
        file=_in_this_folder(file),
        format=int(layout[1]),
        per_frame=int(layout[2] or 1) or 1,
        skew=int(layout[3] or 0),
        offset=int(layout[4] or 0),
        gain=_number(gain),
        baseline=_number(baseline or zero or "0"),
        first_count=_number(first_count or zero or "0"),
    )


def _in_this_folder(name: str) -> str:
    name = name.removeprefix("./")
    if re.search(r"[/\\:]", name) or not name.strip(".") or not name.isprintable():
        raise ECGError(
            "It names a file outside its own folder. Keep a record's files together, and name "
            "them in the header without a path."
        )
    return name


def _number(field: str) -> float:
    return float(field.replace(",", ".")) if re.fullmatch(_NUMBER, field) else math.nan
