"""Short names for types, so that a signature says what goes in and what comes out."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]
Signal = Floats  # (leads, samples), in millivolts
ReadSamples = Callable[[int, int], Floats]  # gives every row, from a start to a stop sample
PerLead = Floats  # one value a lead
Span = tuple[float, float]  # a start and an end, in seconds
Turns = dict[str, tuple[Span, ...]]  # when each lead was recorded; empty if all were throughout
