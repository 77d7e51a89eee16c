"""Turn whatever `assess` is given into a Record."""

import sys
from collections.abc import Sequence
from os import PathLike
from typing import Any

from ecgqlib._errors import ECGError
from ecgqlib.record import Record


def as_record(given: Any, fs: float | None, leads: Sequence[str] | None) -> Record:
    """Make a Record from the arguments of `assess`, and refuse those that do not go together."""
    if isinstance(given, Record):
        if fs not in (None, given.fs) or leads is not None:
            raise ECGError(
                "A Record has its own rate and lead names, so leave out fs and leads. "
                "To judge some of its leads, use record.pick."
            )
        return given
    # The file readers know which channels are an ECG. They are imported only when needed.
    if _is_instance(given, "pandas", "DataFrame"):
        from ecgqlib._files import record_from_frame

        return record_from_frame(given, fs, leads)
    if _is_instance(given, "wfdb", "Record") or _is_instance(given, "wfdb", "MultiRecord"):
        from ecgqlib._files import record_from_wfdb

        return record_from_wfdb(given, fs, leads)
    if isinstance(given, str | PathLike):
        raise ECGError("assess needs a Record, not a name or path. Open a file with ecgqlib.read.")
    if isinstance(given, tuple) and len(given) == 2 and isinstance(given[1], dict):
        raise ECGError("This is the pair that wfdb.rdsamp gives. Give wfdb.rdrecord's result.")
    if fs is None:
        raise ECGError(
            "assess needs a Record, or samples with their rate: assess(samples, fs=500)."
        )
    return Record(given, fs, leads)


def _is_instance(given: object, library: str, class_name: str) -> bool:
    """Tell whether an object is of a library's class, without the time that an import takes.

    If the library has not been imported, the user cannot have such an object.
    """
    module = sys.modules.get(library)
    return module is not None and isinstance(given, getattr(module, class_name))
