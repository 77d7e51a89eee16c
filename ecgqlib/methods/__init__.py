"""One module a paper, and the combined detector. Each has an `assess(record)`."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Sequence
from importlib import import_module as _import_module
from os import PathLike
from types import ModuleType

from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib.assessment import Assessment
from ecgqlib.record import Record

__all__ = ["METHODS", "assess"]

METHODS = ("combined", "langley", "redmond", "maan", "martinez", "kuzilek")


def assess(
    record: Record | ArrayLike,
    method: str = "combined",
    *,
    fs: float | None = None,
    leads: Sequence[str] | None = None,
) -> Assessment:
    """Judge an ECG by the named method, at that method's default thresholds.

    Give a Record, or millivolts with their rate `fs` in hertz: one lead, or (leads, samples).
    `leads` names the rows, which the twelve-lead methods need.

    >>> import ecgqlib as eq
    >>> samples = eq.datasets.simulate()["II"]
    >>> eq.assess(samples, fs=500).acceptable
    True

    Some methods were fitted to set A, so a loop over that set flatters them. Use `compare`.
    """
    _check_name(method)
    result: Assessment = __getattr__(method).assess(_as_record(record, fs, leads))
    return result


def _check_name(method: object) -> None:
    if method not in METHODS:
        raise ECGError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")


def _as_record(given: Record | ArrayLike, fs: float | None, leads: Sequence[str] | None) -> Record:
    if isinstance(given, Record):
        if fs not in (None, given.fs) or leads is not None:
            raise ECGError(
                "A Record has its own rate and lead names, so leave out fs and leads. "
                "To judge some of its leads, use record.pick."
            )
        return given
    if isinstance(given, str | PathLike):
        raise ECGError("assess needs a Record, not a name or path. Open a file with ecgqlib.read.")
    if fs is None:
        raise ECGError(
            "assess needs a Record, or samples with their rate: assess(samples, fs=500)."
        )
    return Record(given, fs, leads)


def __getattr__(name: str) -> ModuleType:
    """A method's module loads on first use, since some of them import SciPy."""
    if name not in METHODS:
        raise AttributeError(f"module 'ecgqlib.methods' has no attribute {name!r}")
    return _import_module(f"ecgqlib.methods.{name}")
