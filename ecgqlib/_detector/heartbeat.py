"""Tell an ECG from other signals, for the readers of files whose channels have no names."""

import numpy as np

from ecgqlib._detector.measure.features import measure_features
from ecgqlib._detector.measure.signals import window_signals
from ecgqlib._detector.models import chance_of_no_beat, shipped_detector
from ecgqlib._types import Mask, Signal


def shows_heartbeat(rows_mv: Signal, fs: float) -> Mask:
    """Tell which rows show beats, or a ventricular rhythm, which has no distinct beats."""
    detector = shipped_detector()
    features = measure_features(window_signals(rows_mv, fs))
    has_beats = chance_of_no_beat(detector.no_beat_model, features) < 0.5
    is_ventricular = detector.rhythm_model.log_odds(features) > 0
    return np.asarray(has_beats | is_ventricular)
