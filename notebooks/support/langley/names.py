"""The names that the other readings and the ledger take from notebook 01's `globals()`."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import ecgqlib as eq

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Measured = dict[str, Floats]  # each measurement of one record, with a value for each lead
Thresholds = Any  # the notebook defines this dataclass


class Notebook(Protocol):
    """What notebook 01 must define, in the order of its cells."""

    set_a: eq.Cohort
    set_b: eq.Cohort
    LIMITS: Thresholds
    longest_saturated_s: Callable[[eq.Record, float], Floats]
    LOW_PASS: Floats
    baseline_mv: Callable[[eq.Record], Floats]
    drift_mv: Callable[[Floats, float, float], Floats]
    amplitude_mv: Callable[[eq.Record, Floats], Floats]
    slope_mv: Callable[[Floats], Floats]
    trim_pacemaker: Callable[[eq.Record, Thresholds], Floats]
    measure: Callable[[eq.Record, Thresholds], Measured]
    broken_rules: Callable[[Measured, Thresholds], dict[str, Mask]]
    passes: Callable[[Measured, Thresholds], bool]
    readings: pd.DataFrame
