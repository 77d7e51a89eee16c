"""Tell whether an ECG can be read, by the methods of published papers or by one of your own.

>>> import ecgqlib as eq
>>> record = eq.datasets.simulate()
>>> eq.assess(record).acceptable
True

`read` opens a file. `load_challenge` gives the Challenge's records, `read_cohort` gives your own,
and `compare` scores methods on either. `sqi` has the standard quality indices. The modules `dsp`,
`plot`, `widgets` and `scoring` help you to build your own.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ecgqlib._lazy import lazy_getattr as _lazy_getattr

if TYPE_CHECKING:
    from ecgqlib import datasets as datasets
    from ecgqlib import dsp as dsp
    from ecgqlib import electrodes as electrodes
    from ecgqlib import methods as methods
    from ecgqlib import notebook as notebook
    from ecgqlib import plot as plot
    from ecgqlib import scoring as scoring
    from ecgqlib import sqi as sqi
    from ecgqlib import widgets as widgets
    from ecgqlib._errors import ECGError
    from ecgqlib._files import example_path, read_cohort
    from ecgqlib._files import read_record as read
    from ecgqlib.assessment import Assessment, Finding
    from ecgqlib.datasets import Cohort, load_challenge
    from ecgqlib.methods import assess
    from ecgqlib.record import Record
    from ecgqlib.scoring import compare

__version__ = "0.3.0"

__all__ = [
    "Assessment",
    "Cohort",
    "ECGError",
    "Finding",
    "Record",
    "assess",
    "compare",
    "example_path",
    "load_challenge",
    "read",
    "read_cohort",
]

# Names load on first use, so that `ecgq --help` does not wait for NumPy.
_HOMES = {
    "Assessment": "assessment.Assessment",
    "Cohort": "datasets.Cohort",
    "ECGError": "_errors.ECGError",
    "Finding": "assessment.Finding",
    "Record": "record.Record",
    "assess": "methods.assess",
    "compare": "scoring.compare",
    "example_path": "_files.example_path",
    "load_challenge": "datasets.load_challenge",
    "read": "_files.read_record",
    "read_cohort": "_files.read_cohort",
}
_MODULES = (
    "assessment",
    "cli",
    "datasets",
    "dsp",
    "electrodes",
    "methods",
    "notebook",
    "plot",
    "record",
    "scoring",
    "sqi",
    "widgets",
)
_get_name = _lazy_getattr(__name__, _HOMES)


def __getattr__(name: str) -> object:
    if name in _MODULES:
        return _import_module(f"ecgqlib.{name}")
    return _get_name(name)


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, "__version__"]
