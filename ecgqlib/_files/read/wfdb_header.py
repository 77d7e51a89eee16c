"""Parse a WFDB header, for the few fields that are needed.

The wfdb package refuses a whole record over a date or a name that it cannot parse, and PhysioNet's
own databases have those. Comments may describe the patient, and are never kept.

The first line describes the record. Each later line describes one signal, or one segment:

    100 2 360 650000                                 name, signals, frames a second, frames
    100.dat 212 200(1024)/mV 11 1024 995 0 0 MLII    file, storage, gain, five numbers, name

A frame is one step in time. It holds one sample of each signal, or several of a faster signal.
"""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits
from ecgqlib._files.read.raw import Channel

NO_FILE = "~"  # in place of a file's name, for a signal or a segment that has no samples
_MOST_BYTES = 4 * limits.MIB
_MOST_FRAMES = 1e18
_DAMAGED = "It is not a valid WFDB header. Copy or export the record again."

# A number may have a decimal comma or an exponent.
_NUMBER = r"[-+]?(?:(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|(?i:nan|inf))"
_STORAGE = re.compile(  # as in 16x2:3+24
    r"(?P<format>[0-9]{1,4})"
    r"(?:x(?P<samples_per_frame>[0-9]{1,5}))?"
    r"(?::(?P<skew>[0-9]{1,18}))?"
    r"(?:\+(?P<offset>[0-9]{1,18}))?"
)
_GAIN_BASELINE_UNIT = re.compile(rf"({_NUMBER})(?:\(({_NUMBER})?\))?(?:/(.*))?")  # 200(1024)/mV
# Resolution, zero, first value, checksum and block size, as far as they are given. Then the name.
_NUMBERS_AND_NAME = re.compile(rf"(?P<numbers>(?:{_NUMBER}(?:\s+|$)){{0,5}})(?P<name>.*)")


@dataclass(frozen=True, kw_only=True)
class StoredSignal:
    """How one signal is stored in its file."""

    channel: Channel
    file: str
    format: int
    samples_per_frame: int
    skew_frames: int  # its samples are stored so many frames late
    offset: int  # the bytes before the first sample; in a FLAC file, the samples
    gain: float  # counts per unit; 0 if not given, NaN if unreadable
    baseline: float  # the count that stands for zero
    first_count: float


@dataclass(frozen=True, kw_only=True)
class Header:
    """A parsed header. It lists either signals or segments."""

    name: str
    fs: float | None  # frames a second
    frames: int | None  # if None, the size of the signal files tells
    signals: list[StoredSignal]
    segments: list[tuple[str, int]]  # the name and the frames of each


def read_header(path: Path) -> Header:
    """Parse a header file."""
    record_line, *lines = _read_lines(path) or [""]
    full_name, signal_count, rate_field, frames_field = _padded(record_line.split(), 4)
    name, _, segment_count = full_name.partition("/")
    if not re.fullmatch("[0-9]{1,9}", signal_count):
        raise ECGError(_DAMAGED)
    if not re.fullmatch("[0-9]{0,9}", segment_count):
        raise ECGError(_DAMAGED)
    limits.check_channels(int(signal_count))
    if int(signal_count) == 0:
        raise ECGError("It lists no signals. Choose a record that has some.")
    fs = _parse_rate(rate_field)
    stated_frames = _number(frames_field)
    frames = int(stated_frames) if 0 < stated_frames < _MOST_FRAMES else None

    if segment_count:
        segments = _parse_segments(lines, int(segment_count))
        return Header(name=name, fs=fs, frames=frames, signals=[], segments=segments)
    signals = _parse_signals(lines, int(signal_count))
    return Header(name=name, fs=fs, frames=frames, signals=signals, segments=[])


def named_files(path: Path) -> set[str]:
    """Name the signal files, or the headers of the segments, that belong to this header."""
    try:
        lines = _read_lines(path) if path.is_file() else []
    except (OSError, ECGError):
        return set()  # opening the record will say why
    if not lines:
        return set()
    record_name, *names = [line.split()[0].removeprefix("./") for line in lines]
    has_segments = "/" in record_name
    if has_segments:
        return {f"{name}.hea" for name in names}
    return set(names)


def _read_lines(path: Path) -> list[str]:
    """Read the lines of a header that are neither empty nor comments."""
    with path.open("rb") as file:
        content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise ECGError("It is over 4 MiB, too large for a WFDB header. Check that it is one.")
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    # \x1a marks the end of a file in DOS.
    lines = [line.strip("\0\x1a").strip() for line in re.split("[\r\n]", text)]
    return [line for line in lines if line and not line.startswith("#")]


def _parse_rate(field: str) -> float | None:
    """Parse the frames a second. A counter's rate may follow, as in `250/24000(7)`."""
    if not field:
        return None
    fs = _number(re.split("[/(]", field)[0])
    if not math.isfinite(fs):
        raise ECGError("Its first line has no valid rate. Write it as a plain number.")
    return fs


def _parse_segments(lines: list[str], count: int) -> list[tuple[str, int]]:
    """Parse the name and the frames of each segment."""
    if len(lines) < count:
        raise ECGError(_DAMAGED)
    segments = []
    for line in lines[:count]:
        name, frames_field = _padded(line.split(), 2)
        frames = _number(frames_field)
        if not 0 <= frames < _MOST_FRAMES:
            raise ECGError(_DAMAGED)
        segments.append((_checked_file_name(name), int(frames)))
    return segments


def _parse_signals(lines: list[str], count: int) -> list[StoredSignal]:
    """Parse the line of each signal.

    Some databases leave the # off a remark below the signals. So a further line is an error only
    if it describes a signal.
    """
    if len(lines) < count or any(_describes_a_signal(line) for line in lines[count:]):
        raise ECGError(_DAMAGED)
    return [_parse_signal(line) for line in lines[:count]]


def _describes_a_signal(line: str) -> bool:
    return bool(re.match(rf"\S+\.(?:dat|mat)\s+{_STORAGE.pattern}(?:\s|$)", line))


def _parse_signal(line: str) -> StoredSignal:
    file, storage_field, gain_field, rest = _padded(line.split(maxsplit=3), 4)
    storage = _STORAGE.fullmatch(storage_field)
    numbers_and_name = _NUMBERS_AND_NAME.fullmatch(rest)
    if not storage or not numbers_and_name:
        raise ECGError(_DAMAGED)
    _, zero, first_count = _padded(numbers_and_name["numbers"].split(), 3)
    # An unreadable gain is an error only later, and only if this signal is read.
    scale = _GAIN_BASELINE_UNIT.fullmatch(gain_field or "0")
    gain, baseline, unit = scale.groups() if scale else ("nan", None, None)
    return StoredSignal(
        channel=Channel(numbers_and_name["name"] or None, unit or "mV"),
        file=_checked_file_name(file),
        format=int(storage["format"]),
        samples_per_frame=max(int(storage["samples_per_frame"] or 1), 1),
        skew_frames=int(storage["skew"] or 0),
        offset=int(storage["offset"] or 0),
        gain=_number(gain),
        baseline=_number(baseline or zero or "0"),
        first_count=_number(first_count or zero or "0"),
    )


def _checked_file_name(name: str) -> str:
    """Refuse a name that could lead out of the header's own folder."""
    name = name.removeprefix("./")
    if re.search(r"[/\\:]", name) or not name.strip(".") or not name.isprintable():
        raise ECGError(
            "It names a file outside its own folder. Keep a record's files together, and name "
            "them in the header without a path."
        )
    return name


def _padded(fields: list[str], count: int) -> list[str]:
    """Give the first `count` fields of a line, with "" for each that is missing."""
    return (fields + [""] * count)[:count]


def _number(field: str) -> float:
    """Parse a number, or give NaN."""
    return float(field.replace(",", ".")) if re.fullmatch(_NUMBER, field) else math.nan
