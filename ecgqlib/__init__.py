"""Tell whether an ECG can be read, by the methods of published papers."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ecgqlib._errors import ECGError
    from ecgqlib._readers import read
    from ecgqlib.assessment import Assessment, Finding
    from ecgqlib.datasets import Cohort, load_challenge
    from ecgqlib.methods import assess
    from ecgqlib.record import Record

__all__ = [
    "Assessment",
    "Cohort",
    "ECGError",
    "Finding",
    "Record",
    "assess",
    "load_challenge",
    "read",
]

# Names load on first use, so that `ecgq --help` does not wait for NumPy.
_HOMES = {
    "Assessment": "assessment",
    "Cohort": "datasets",
    "ECGError": "_errors",
    "Finding": "assessment",
    "Record": "record",
    "assess": "methods",
    "load_challenge": "datasets",
    "read": "_readers",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'ecgqlib' has no attribute {name!r}")
    return getattr(_import_module(f"ecgqlib.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
