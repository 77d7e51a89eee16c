"""One module a paper, and the combined detector. Each has an `assess(record)`."""

from importlib import import_module as _import_module

from ecgqlib._errors import ECGError
from ecgqlib.assessment import Assessment
from ecgqlib.record import Record

__all__ = ["METHODS", "assess"]

METHODS = ("combined", "langley", "redmond", "maan", "martinez", "kuzilek")


def assess(record: Record, method: str = "combined") -> Assessment:
    """Judge a record by the named method, at that method's default thresholds."""
    if method not in METHODS:
        raise ECGError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    if not isinstance(record, Record):
        raise ECGError(
            f"assess needs a Record, not a {type(record).__name__}. "
            "Wrap samples in Record(signal, fs=...)."
        )
    result: Assessment = _import_module(f"ecgqlib.methods.{method}").assess(record)
    return result
