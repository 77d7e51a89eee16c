"""One NumPy array, with leads as rows or as columns. It states no rate, unit or lead name."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits
from ecgqlib._files.read.errors import library_errors_as
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._types import Floats

CLOCK_NOTE = "Left out as not ECG: time or index."
_CLOCK_TEST_SAMPLES = 1000


def open_npy(path: Path) -> Raw:
    """Open a .npy file. Its samples stay on disk."""
    array = _map_array(path)
    limits.check_channels(len(array))
    has_clock = starts_with_a_clock(array)
    first_row = 1 if has_clock else 0

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        # Map the file again each time. Otherwise every page read so far would stay in memory.
        channels = _map_array(path)[first_row:]
        with np.errstate(all="ignore"):
            return np.array(channels[list(rows), start:stop], dtype=np.float64)

    return Raw(
        channels=(Channel(name=None, unit=None),) * (len(array) - first_row),
        fs=None,
        samples=array.shape[1],
        read=read,
        notes=(CLOCK_NOTE,) if has_clock else (),
    )


def holds_real_numbers(array: NDArray[Any]) -> bool:
    """Tell whether an array holds signed integers, unsigned integers or floats."""
    return array.dtype.kind in "iuf"


def with_channels_as_rows(matrix: NDArray[Any]) -> NDArray[Any]:
    """Shape a matrix as (channels, samples). Its longer axis is taken to be time."""
    return matrix.T if len(matrix) > matrix.shape[1] else matrix


def starts_with_a_clock(array: NDArray[Any]) -> bool:
    """Tell whether the first row is a time or an index: it always rises, and some row does not."""
    opening = array[:, :_CLOCK_TEST_SAMPLES]
    always_rises = np.all(opening[:, 1:] > opening[:, :-1], axis=1)
    return bool(always_rises[0] and not always_rises.all())


def _map_array(path: Path) -> NDArray[Any]:
    """Map the file into memory, as (channels, samples).

    Mapping never loads a pickle, and it refuses a file that is cut short.
    """
    damaged = (
        "It is truncated, holds Python objects (a pickle, which is never loaded) or is not a "
        ".npy file. Save an array of numbers with numpy.save."
    )
    with library_errors_as(damaged):
        array = np.atleast_2d(np.lib.format.open_memmap(path, mode="r").squeeze())
    if not holds_real_numbers(array):
        raise ECGError("It holds no plain real numbers. Save an array of floats or integers.")
    if array.ndim > 2 or array.size == 0:
        raise ECGError(f"Its array has shape {array.shape}. Save one ECG, as (leads, samples).")
    return with_channels_as_rows(array)
