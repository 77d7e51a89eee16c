"""The counts in a WFDB signal file, in each of its storage formats.

The wfdb package decodes only under a header that it has parsed itself. The tests hold the two
to the same samples.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._files.read.wfdb_header import Stored

_Counts = NDArray[Any]

DIFFERENCES = 8
_FLAC = (508, 516, 524)
_BITS = {80: 8, 16: 16, 61: 16, 160: 16, 24: 24, 32: 32, 212: 12, 310: 10, 311: 10} | {
    storage: storage - 500 for storage in _FLAC
}
_PLAIN = {8: "i1", 80: "u1", 16: "<i2", 61: ">i2", 160: "<u2", 32: "<i4"}
# So many samples fill so many bytes.
_PACKING = {212: (2, 3), 310: (3, 4), 311: (3, 4), 24: (1, 3)} | {
    storage: (1, np.dtype(kind).itemsize) for storage, kind in _PLAIN.items()
}


def invalid_count(storage: int) -> float:
    """The lowest count marks a missing sample."""
    return -(2.0 ** (_BITS[storage] - 1)) if storage in _BITS else np.nan


def frames_in(file: Path, signals: Sequence[Stored]) -> int:
    storage, offset = signals[0].format, signals[0].offset
    if storage in _FLAC:
        with _open_flac(file) as sound:
            return int(sound.frames - offset) // signals[0].per_frame
    if storage not in _PACKING:
        raise ECGError(f"WFDB format {storage} is not supported. Save it in format 16.")
    samples, size = _PACKING[storage]
    held = max(file.stat().st_size - offset, 0) * samples // size
    return held // sum(signal.per_frame for signal in signals)


def read_frames(file: Path, signals: Sequence[Stored], start: int, stop: int) -> _Counts:
    """A row a frame, with the samples of the file's signals side by side."""
    storage, offset = signals[0].format, signals[0].offset
    width = sum(signal.per_frame for signal in signals)
    try:
        if storage in _FLAC:
            step = signals[0].per_frame
            with _open_flac(file) as sound:
                sound.seek(offset + start * step)
                counts = sound.read((stop - start) * step, "int32") >> (32 - _BITS[storage])
            by_signal = counts.reshape(stop - start, step, len(signals)).transpose(0, 2, 1)
            return np.asarray(by_signal.reshape(stop - start, width))
        samples, size = _PACKING[storage]
        first, skipped = divmod(start * width, samples)
        wanted = (stop - start) * width
        with file.open("rb") as stream:
            stream.seek(offset + first * size)
            content = stream.read(-(-(skipped + wanted) // samples) * size)
        counts = _unpacked(content + bytes(-len(content) % size), storage)
        return np.asarray(counts[skipped : skipped + wanted].reshape(stop - start, width))
    except (ValueError, RuntimeError):
        raise ECGError(
            "Its samples do not match its header. Copy or export the record again."
        ) from None


def _unpacked(content: bytes, storage: int) -> _Counts:
    if storage in (80, 160):  # counted up from the lowest value
        unsigned: _Counts = np.frombuffer(content, _PLAIN[storage])
        return np.asarray(unsigned + np.int32(invalid_count(storage)))
    if storage in _PLAIN:
        return np.frombuffer(content, _PLAIN[storage])
    groups = np.frombuffer(content, np.uint8).reshape(-1, _PACKING[storage][1])
    word = groups @ (256 ** np.arange(groups.shape[1]))
    match storage:
        case 212:
            fields = [word, (word >> 16) | (word >> 4 & 0xF00)]
        case 310:
            fields = [word >> 1, word >> 17, (word >> 11 & 0x1F) | (word >> 22 & 0x3E0)]
        case 311:
            fields = [word, word >> 10, word >> 20]
        case _:
            fields = [word]
    half = 2 ** (_BITS[storage] - 1)
    return np.asarray((np.stack(fields, axis=1).ravel() + half) % (2 * half) - half)


def _open_flac(file: Path) -> Any:
    import soundfile  # type: ignore[import-untyped]

    try:
        return soundfile.SoundFile(file)
    except RuntimeError:
        raise ECGError(f"Its signal file {file.name} is not valid FLAC. Copy it again.") from None
