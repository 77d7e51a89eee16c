"""The names that the ledger takes from notebook 04's `globals()`."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import ecgqlib as eq

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
FrontEnd = Any  # the notebook defines these two dataclasses
Reading = Any


class Notebook(Protocol):
    """What notebook 04 must define, in the order of its cells."""

    set_a: eq.Cohort
    STANDARD: FrontEnd
    calibrate: Callable[[FrontEnd], Floats]
    worked_example: float
    kept: dict[str, Mask]  # the verdict on every record, for each of the three readings
    zetas: dict[str, Floats]  # the score of every record, for each of the three readings
    table_1: pd.DataFrame
