"""The names that the fits, the other readings and the ledger take from notebook 03's globals()."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import ecgqlib as eq

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Thresholds = Any  # the notebook defines this dataclass


class Notebook(Protocol):
    """What notebook 03 must define, in the order of its cells."""

    set_a: eq.Cohort
    fit_matrix: Callable[[list[eq.Record]], Floats]
    DIRECT: Floats
    correlations: Callable[..., Floats]  # of a record, and optionally a matrix
    LIMITS: Thresholds
    passes: Callable[[Floats, Thresholds], Mask]
    r_direct: Floats
    verdicts: Callable[[Thresholds], Mask]
    fits: pd.DataFrame
    r_quasi: Floats
    table_3: pd.DataFrame
    refitted: Thresholds
    swapped_arms: Mask
    flat_ii: list[str]
    table_5: pd.DataFrame
