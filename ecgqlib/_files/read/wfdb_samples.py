"""Decode the counts in a WFDB signal file, in each of its storage formats.

The wfdb package decodes only under a header that it has parsed itself, so it cannot be used with
our parser. The tests check that it gives the same samples as this module.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._files.read.wfdb_header import StoredSignal

Counts = NDArray[Any]

NULL_FORMAT = 0  # stores nothing
DIFFERENCES_FORMAT = 8  # stores the difference between each sample and the one before


@dataclass(frozen=True)
class _Packing:
    """How a format stores its samples: in groups, each of which fills a whole number of bytes."""

    bits: int  # of one sample
    group_samples: int
    group_bytes: int
    dtype: str | None = None  # if NumPy can read a sample as it is


_PACKINGS = {
    8: _Packing(bits=8, group_samples=1, group_bytes=1, dtype="i1"),
    16: _Packing(bits=16, group_samples=1, group_bytes=2, dtype="<i2"),
    24: _Packing(bits=24, group_samples=1, group_bytes=3),
    32: _Packing(bits=32, group_samples=1, group_bytes=4, dtype="<i4"),
    61: _Packing(bits=16, group_samples=1, group_bytes=2, dtype=">i2"),
    80: _Packing(bits=8, group_samples=1, group_bytes=1, dtype="u1"),
    160: _Packing(bits=16, group_samples=1, group_bytes=2, dtype="<u2"),
    212: _Packing(bits=12, group_samples=2, group_bytes=3),
    310: _Packing(bits=10, group_samples=3, group_bytes=4),
    311: _Packing(bits=10, group_samples=3, group_bytes=4),
}
_FLAC_BITS = {508: 8, 516: 16, 524: 24}  # the formats that are compressed as FLAC sound


def invalid_count(storage_format: int) -> float:
    """Give the count that marks a missing sample: the lowest one, or NaN if the format has none."""
    if storage_format in _FLAC_BITS:
        bits = _FLAC_BITS[storage_format]
    elif storage_format in _PACKINGS and storage_format != DIFFERENCES_FORMAT:
        bits = _PACKINGS[storage_format].bits
    else:
        return np.nan
    return -(2.0 ** (bits - 1))


def count_frames(path: Path, signals: Sequence[StoredSignal]) -> int:
    """Count the whole frames in the file that holds these signals."""
    first = signals[0]
    if first.format in _FLAC_BITS:
        with _open_flac(path) as sound:
            return int(sound.frames - first.offset) // first.samples_per_frame
    if first.format not in _PACKINGS:
        raise ECGError(f"WFDB format {first.format} is not supported. Save it in format 16.")
    packing = _PACKINGS[first.format]
    data_bytes = max(path.stat().st_size - first.offset, 0)
    samples = data_bytes * packing.group_samples // packing.group_bytes
    return samples // _frame_width(signals)


def read_frames(path: Path, signals: Sequence[StoredSignal], start: int, stop: int) -> Counts:
    """Read frames `start` up to `stop`: one row a frame, with the signals side by side."""
    try:
        if signals[0].format in _FLAC_BITS:
            counts = _read_flac(path, signals, start, stop)
        else:
            counts = _read_packed(path, signals, start, stop)
        return counts.reshape(stop - start, _frame_width(signals))
    except (ValueError, RuntimeError):
        raise ECGError(
            "Its samples do not match its header. Copy or export the record again."
        ) from None


def _frame_width(signals: Sequence[StoredSignal]) -> int:
    """Count the samples in one frame of a file."""
    return sum(signal.samples_per_frame for signal in signals)


def _read_flac(path: Path, signals: Sequence[StoredSignal], start: int, stop: int) -> Counts:
    """Read frames from a FLAC file, in the shape (frames, signals, samples per frame)."""
    first = signals[0]
    per_frame = first.samples_per_frame
    with _open_flac(path) as sound:
        sound.seek(first.offset + start * per_frame)
        padded = sound.read((stop - start) * per_frame, "int32")
    counts: Counts = padded >> (32 - _FLAC_BITS[first.format])  # soundfile fills the highest bits
    return counts.reshape(stop - start, per_frame, len(signals)).transpose(0, 2, 1)


def _read_packed(path: Path, signals: Sequence[StoredSignal], start: int, stop: int) -> Counts:
    """Read frames from an uncompressed file, as one vector. They may start within a group."""
    first = signals[0]
    packing = _PACKINGS[first.format]
    wanted = (stop - start) * _frame_width(signals)
    first_group, skipped = divmod(start * _frame_width(signals), packing.group_samples)
    groups = (skipped + wanted + packing.group_samples - 1) // packing.group_samples  # rounded up
    with path.open("rb") as file:
        file.seek(first.offset + first_group * packing.group_bytes)
        content = file.read(groups * packing.group_bytes)
    missing_bytes = -len(content) % packing.group_bytes  # the file may end within its last group
    counts = _unpack(content + bytes(missing_bytes), first.format)
    return counts[skipped : skipped + wanted]


def _unpack(content: bytes, storage_format: int) -> Counts:
    """Decode whole groups of bytes into signed counts."""
    packing = _PACKINGS[storage_format]
    half_range = 2 ** (packing.bits - 1)
    if packing.dtype is not None:
        counts: Counts = np.frombuffer(content, packing.dtype)
        if counts.dtype.kind == "u":  # an unsigned format counts up from the lowest value
            counts = counts.astype(np.int32) - half_range
        return counts

    groups = np.frombuffer(content, np.uint8).reshape(-1, packing.group_bytes)
    words = groups @ (256 ** np.arange(packing.group_bytes))  # one integer a group, low byte first
    unsigned = np.stack(_split_words(words, storage_format), axis=1).ravel()
    # Two's complement: the upper half of the range stands for the negative counts.
    return np.asarray((unsigned + half_range) % (2 * half_range) - half_range)


def _split_words(words: Counts, storage_format: int) -> list[Counts]:
    """Take the bits of each sample of a group out of the group's integer."""
    match storage_format:
        case 212:
            second = _bits(words, 16, 24) | (_bits(words, 12, 16) << 8)
            return [_bits(words, 0, 12), second]
        case 310:
            third = _bits(words, 11, 16) | (_bits(words, 27, 32) << 5)
            return [_bits(words, 1, 11), _bits(words, 17, 27), third]
        case 311:
            return [_bits(words, 0, 10), _bits(words, 10, 20), _bits(words, 20, 30)]
        case _:
            return [words]


def _bits(words: Counts, start: int, stop: int) -> Counts:
    """Give bits `start` up to `stop` of each integer as a number. Bit 0 is the lowest."""
    mask = (1 << (stop - start)) - 1
    return np.asarray((words >> start) & mask)


def _open_flac(path: Path) -> Any:
    import soundfile  # type: ignore[import-untyped]

    try:
        return soundfile.SoundFile(path)
    except RuntimeError:
        raise ECGError(f"Its signal file {path.name} is not valid FLAC. Copy it again.") from None
