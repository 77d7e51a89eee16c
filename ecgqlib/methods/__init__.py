"""The methods: a module for each paper, and one for our detector. Each has an `assess(record)`."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Sequence
from importlib import import_module as _import_module
from types import ModuleType

from numpy.typing import ArrayLike

from ecgqlib._allocator import keep_freed_memory as _keep_freed_memory
from ecgqlib._errors import ECGError
from ecgqlib.assessment import Assessment
from ecgqlib.methods._inputs import as_record as _as_record
from ecgqlib.record import Record

__all__ = ["METHODS", "assess"]

METHODS = ("combined", "langley", "redmond", "maan", "martinez", "kuzilek")

_keep_freed_memory()


def assess(
    record: Record | ArrayLike,
    method: str = "combined",
    *,
    fs: float | None = None,
    leads: Sequence[str] | None = None,
) -> Assessment:
    """Judge whether an ECG is good enough to read.

    A paper's method runs with its default thresholds. To change them, call the `assess` of its
    own module, such as `ecgqlib.methods.langley.assess`.

    Parameters
    ----------
    record : Record, array, pandas.DataFrame or wfdb.Record
        The ECG. An array has the shape (samples,) or (leads, samples). A DataFrame has a named
        column for each lead. Both hold millivolts, and need `fs`. Of a DataFrame or a wfdb record,
        channels that are not ECG, such as the time or a pulse, are left out.
    method : str, default "combined"
        "combined" is our own detector. The papers' methods are "langley", "redmond", "maan",
        "martinez" and "kuzilek".
    fs : float, optional
        The sampling rate of an array or a DataFrame, in hertz.
    leads : sequence of str, optional
        A name for each row of an array, or the channels to take from a DataFrame or a wfdb record.
        "maan", "martinez" and "kuzilek" need named leads, and so does "redmond" if there are
        several.

    Returns
    -------
    Assessment
        The verdict, a score on the method's own scale, and findings that say what is wrong where.
        Test its `acceptable`, and not the result itself, which is always true.

    Raises
    ------
    ECGError
        If there is no such method, or the method cannot judge this ECG. The message says why.

    Notes
    -----
    "combined", "martinez" and "kuzilek" were fitted to Challenge set A, so a loop over that set
    gives too high an accuracy. `compare` gives a held-out one.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> record = eq.datasets.simulate()
    >>> eq.assess(record["II"], fs=500).acceptable
    True

    The findings give the lead and the time of a fault:

    >>> fault = eq.datasets.Fault("flat", "V3", start=4, end=6)
    >>> print(eq.assess(eq.datasets.add_fault(record, fault), "langley"))
    langley: unacceptable (score 0.33)
      V3 is flat from 4.0 to 6.0 s.
    """
    _check_name(method)
    result: Assessment = _module_of(method).assess(_as_record(record, fs, leads))
    return result


def _check_name(method: object) -> None:
    """Refuse a name that is not one of `METHODS`."""
    if method not in METHODS:
        raise ECGError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")


def __getattr__(name: str) -> ModuleType:
    """Import a method's module only when it is first used, because some of them import SciPy."""
    if name not in METHODS:
        raise AttributeError(f"module 'ecgqlib.methods' has no attribute {name!r}")
    return _module_of(name)


def _module_of(method: str) -> ModuleType:
    """Import the module of the named method."""
    return _import_module(f"ecgqlib.methods.{method}")
