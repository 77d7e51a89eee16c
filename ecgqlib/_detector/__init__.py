"""Our own detector. It cuts a recording into windows of about 10 s, and takes three steps in each.

1. `measure/` turns the samples into features for each lead. Nothing in it is fitted.
2. `decide.py` turns the features into a verdict, with the fitted models of `models.py`.
3. `explain/` says what is wrong, when, and what to do. It never changes the verdict.

`recording.py` calls the steps in that order, and joins the windows. Cross-validation, in `fit.py`,
calls the same `measure_window` and the same `decide`.

Code outside this package imports only these entry points:

- `assess_record` and `assess_samples` judge a record in memory, or a long file piece by piece.
- `log_odds_table` shows what each feature adds to the models' sums.
- `measure_for_refit` and `refit_and_decide` are the two halves of cross-validation.
- `shows_heartbeat` tells the file readers whether a channel is an ECG.
- `LOWEST_RATE_HZ`, `SHORTEST_RECORD_S` and `SHORTEST_TURN_S` say what the detector can judge.
"""

from typing import TYPE_CHECKING

from ecgqlib._detector.explain.log_odds_table import log_odds_table
from ecgqlib._detector.heartbeat import shows_heartbeat
from ecgqlib._detector.measure.gaps import SHORTEST_TURN_S
from ecgqlib._detector.recording import (
    LOWEST_RATE_HZ,
    SHORTEST_RECORD_S,
    assess_record,
    assess_samples,
)
from ecgqlib._lazy import lazy_getattr

if TYPE_CHECKING:
    from ecgqlib._detector.fit import measure_for_refit, refit_and_decide

__all__ = [
    "LOWEST_RATE_HZ",
    "SHORTEST_RECORD_S",
    "SHORTEST_TURN_S",
    "assess_record",
    "assess_samples",
    "log_odds_table",
    "measure_for_refit",
    "refit_and_decide",
    "shows_heartbeat",
]

# Only fitting needs SciPy.
_HOMES = {"measure_for_refit": "fit.measure_for_refit", "refit_and_decide": "fit.refit_and_decide"}
__getattr__ = lazy_getattr(__name__, _HOMES)
