"""The methods that were fitted to set A, in a form that cross-validation can fit again."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.record import Record

Table = dict[str, NDArray[Any]]  # measurements by name; for many records, one row a record


@dataclass(frozen=True)
class Refit:
    """A fitted method in two parts, so that each record is measured only once.

    Parameters
    ----------
    measure : callable
        `measure(record)` gives the measurements of one record. It sees no label.
    judge : callable
        `judge(train, good, test)` learns from the measurements `train` and their labels `good`.
        It gives a verdict and a score for each record of `test`.
    """

    measure: Callable[[Record], Table]
    judge: Callable[[Table, Mask, Table], tuple[Mask, Floats]]


def refit_of(method: str) -> Refit | None:
    """Find how to fit the named method again, or give None if it has nothing to fit.

    The module of a fitted method has a function `_refit`.
    """
    module = import_module(f"ecgqlib.methods.{method}")
    return module._refit() if hasattr(module, "_refit") else None


def select(table: Mapping[str, NDArray[Any]], rows: Ints | Mask) -> Table:
    """Keep only some rows of a table."""
    return {name: values[rows] for name, values in table.items()}


def stack(rows: Sequence[Table]) -> Table:
    """Join the measurements of several records into one table, with a row for each record."""
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}
