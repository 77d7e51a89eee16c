"""Tell an ECG from other signals, for the readers of files whose channels have no names."""

import numpy as np

from ecgqlib._detector.features import measure
from ecgqlib._detector.look import look_at
from ecgqlib._detector.model import shipped
from ecgqlib._types import Mask, Signal


def shows_heartbeat(windows_mv: Signal, fs: float) -> Mask:
    """Tell which rows show beats, or a ventricular rhythm that has no distinct beats."""
    kinds = shipped().with_kinds(measure(look_at(windows_mv, fs)))
    return np.asarray((kinds["no heartbeat"] < 0.5) | (kinds["ventricular"] > 0))
