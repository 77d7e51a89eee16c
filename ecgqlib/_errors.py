"""The errors and warnings that ecgqlib gives on purpose, and one check that every method makes."""

import sys
import warnings
from types import FrameType


class ECGError(ValueError):
    """The error for bad input. Its message names the cause and the remedy.

    It is a kind of `ValueError`.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> try:
    ...     eq.Record([0.1, 0.2], fs=0)
    ... except eq.ECGError as error:
    ...     print(error)
    The sampling rate is 0. Give a positive number of hertz, as fs=500.
    """


class DataUnavailable(ECGError):
    """A data set is not on this machine and could not be downloaded."""


class DataDiffers(DataUnavailable):
    """A download finished, but is not the expected file. A second try would not help."""


def kind_of(value: object) -> str:
    """Name a value's type for a message. The wfdb package has a class Record too, so say whose."""
    kind = type(value)
    return f"wfdb {kind.__name__}" if kind.__module__.startswith("wfdb") else kind.__name__


def warn(message: str) -> None:
    """Give a warning that points at the user's own line, however deep in ecgqlib we are."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("ecgqlib."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)


def require_size(duration_s: float, fs: float, method: str, *, min_s: float, min_hz: float) -> None:
    """Refuse an ECG that is too short for a method, or is sampled too slowly."""
    if round(duration_s, 6) < min_s:
        raise ECGError(
            f"The {method} method needs at least {min_s:g} s, and this ECG lasts "
            f"{duration_s:g} s. Record for longer, or check the sampling rate."
        )
    if round(fs, 3) < min_hz:
        raise ECGError(
            f"The {method} method needs at least {min_hz:g} Hz, and this ECG has {fs:g} Hz. "
            "Check the sampling rate, or record at a higher one."
        )
