"""One NumPy array, with leads as rows or as columns. It names no rate, unit or lead."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._types import Floats

CLOCK_NOTE = "Left out as not ECG: time or index."


def open_npy(path: Path) -> Raw:
    array = _mapped(path)
    limits.check_channels(len(array))
    first = int(starts_with_a_clock(array))

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        # Mapped anew each time, or every page read so far would stay in memory.
        with np.errstate(all="ignore"):
            return np.array(_mapped(path)[first:][list(rows), start:stop], dtype=np.float64)

    channels = (Channel(None, None),) * (len(array) - first)
    notes = (CLOCK_NOTE,) * first
    return Raw(channels=channels, fs=None, samples=array.shape[1], read=read, notes=notes)


def starts_with_a_clock(array: NDArray[Any]) -> bool:
    opening = array[:, :1000]
    rises = np.all(opening[:, 1:] > opening[:, :-1], axis=1)
    return bool(rises[0] and not rises.all())


def _mapped(path: Path) -> NDArray[Any]:
    """The array as (leads, samples). Mapping never unpickles, and refuses a file that is short."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            array = np.atleast_2d(np.lib.format.open_memmap(path, mode="r").squeeze())
    except PermissionError:
        raise
    except Exception:  # a damaged header fails in Python's parser, in many ways
        raise ECGError(
            "It is truncated, holds Python objects (a pickle, which is never loaded) or is not a "
            ".npy file. Save an array of numbers with numpy.save."
        ) from None
    if array.dtype.kind not in "iuf":
        raise ECGError("It holds no plain real numbers. Save an array of floats or integers.")
    if array.ndim > 2 or array.size == 0:
        raise ECGError(f"Its array has shape {array.shape}. Save one ECG, as (leads, samples).")
    return array.T if len(array) > array.shape[1] else array
