"""Pictures of ECGs and of scores. Each function draws on matplotlib Axes, so you can add to it.

>>> import ecgqlib as eq
>>> record = eq.datasets.simulate()
>>> ax = record.plot("II")
>>> eq.plot.threshold(ax, 0.8, "0.8 mV")
>>> eq.plot.shade(ax, eq.dsp.spans_s(record["II"] > 0.8, record.fs), "above it")
>>> eq.plot.legend_above(ax)

A colour has one role everywhere: SIGNAL is the ECG, DERIVED is computed from it, GOOD is
acceptable, BAD is unacceptable, and MUTED is context.
"""

from ecgqlib.plot._distribution import distribution
from ecgqlib.plot._ecg import ecg
from ecgqlib.plot._marks import legend_above, shade, threshold
from ecgqlib.plot._roc import mark_verdicts, roc
from ecgqlib.plot._scores import confusion_matrix, verdict_title
from ecgqlib.plot._style import BAD, DERIVED, GOOD, MUTED, SIGNAL, THRESHOLD, use_style
from ecgqlib.plot._timeline import timeline

__all__ = [
    "BAD",
    "DERIVED",
    "GOOD",
    "MUTED",
    "SIGNAL",
    "THRESHOLD",
    "confusion_matrix",
    "distribution",
    "ecg",
    "legend_above",
    "mark_verdicts",
    "roc",
    "shade",
    "threshold",
    "timeline",
    "use_style",
    "verdict_title",
]
