"""The methods that were fitted to set A, in a form that cross-validation can fit again."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.record import Record

Table = dict[str, NDArray[Any]]  # measurements by name; for many records, a row each


@dataclass(frozen=True)
class Refit:
    """`measure` sees no label. `judge(seen, good, unseen)` learns from `seen` and its labels,
    and gives a verdict and a score for each of `unseen`."""

    measure: Callable[[Record], Table]
    judge: Callable[[Table, Mask, Table], tuple[Mask, Floats]]


def refit_of(method: str) -> Refit | None:
    """Ask the named method how to fit it again. One that was never fitted has no `_refit`."""
    module = import_module(f"ecgqlib.methods.{method}")
    return module._refit() if hasattr(module, "_refit") else None


def select(table: Mapping[str, NDArray[Any]], rows: Ints | Mask) -> Table:
    return {name: values[rows] for name, values in table.items()}


def stack(rows: Sequence[Table]) -> Table:
    """The measurements of several records as one table."""
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}
