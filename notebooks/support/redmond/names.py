"""The names that the other readings take from notebook 02's `globals()`."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

import ecgqlib as eq

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Measured = dict[str, Any]  # each measurement, with a value for each lead and sample
Thresholds = Any  # the notebook defines this dataclass


class Notebook(Protocol):
    """What notebook 02 must define, in the order of its cells."""

    set_a: eq.Cohort
    LIMITS: Thresholds
    BAND_PASS: Floats
    envelope_counts: Callable[[Floats], Floats]
    measure: Callable[[eq.Record, Thresholds], Measured]
    masks: Callable[[Measured, Thresholds], dict[str, Mask]]
    keeps: Callable[[dict[str, Mask]], Mask]
    lead_i: eq.Record
    measured_a: Measured
