"""Tell whether an ECG can be read, by the methods of published papers or by one of your own.

>>> import ecgqlib as eq
>>> record = eq.datasets.simulate()
>>> eq.assess(record).acceptable
True

`read` opens a file, `load_challenge` gives the Challenge's records, and `compare` scores methods
on them. The modules `dsp`, `plot`, `widgets` and `scoring` help you to build your own.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ecgqlib import datasets as datasets
    from ecgqlib import dsp as dsp
    from ecgqlib import electrodes as electrodes
    from ecgqlib import methods as methods
    from ecgqlib import notebook as notebook
    from ecgqlib import plot as plot
    from ecgqlib import scoring as scoring
    from ecgqlib import widgets as widgets
    from ecgqlib._errors import ECGError
    from ecgqlib._readers import example_path, read
    from ecgqlib.assessment import Assessment, Finding
    from ecgqlib.datasets import Cohort, load_challenge
    from ecgqlib.methods import assess
    from ecgqlib.record import Record
    from ecgqlib.scoring import compare

__version__ = "0.2.0"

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
]

# Names load on first use, so that `ecgq --help` does not wait for NumPy.
_HOMES = {
    "Assessment": "assessment",
    "Cohort": "datasets",
    "ECGError": "_errors",
    "Finding": "assessment",
    "Record": "record",
    "assess": "methods",
    "compare": "scoring",
    "example_path": "_readers",
    "load_challenge": "datasets",
    "read": "_readers",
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
    "widgets",
)


def __getattr__(name: str) -> object:
    if name in _MODULES:
        return _import_module(f"ecgqlib.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'ecgqlib' has no attribute {name!r}")
    return getattr(_import_module(f"ecgqlib.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, "__version__"]
