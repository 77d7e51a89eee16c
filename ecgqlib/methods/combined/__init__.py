"""Our own detector: a probability, a verdict for each lead, and what to fix.

It judges windows of about 10 s. Notebook 07 explains it; docs/model-card.md gives its limits.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from ecgqlib._types import Signal
from ecgqlib.assessment import Assessment
from ecgqlib.methods._common import require_size
from ecgqlib.methods.combined._advice import advise, join
from ecgqlib.methods.combined._explain import explain
from ecgqlib.methods.combined._model import Detector, shipped
from ecgqlib.methods.combined._window import judge_window
from ecgqlib.record import Record

__all__ = ["assess", "explain"]

_WINDOW_S = 10


def assess(record: Record) -> Assessment:
    """Any leads, from 100 Hz and 5 s up. The score is the probability of acceptable."""
    return _assess_with(shipped(), record)


def _assess_with(detector: Detector, record: Record) -> Assessment:
    return _assess_samples(
        lambda start, stop: record.signal[:, start:stop],
        record.signal.shape[1],
        record.fs,
        record.leads,
        detector,
    )


def _windows(samples: int, fs: float) -> list[tuple[int, int]]:
    """The first and one-past-last sample of equal windows that cover the recording."""
    count = max(round(samples / fs / _WINDOW_S), 1)
    return list(pairwise(samples * index // count for index in range(count + 1)))


def _assess_samples(
    read: Callable[[int, int], Signal],
    samples: int,
    fs: float,
    leads: Sequence[str],
    detector: Detector | None = None,
) -> Assessment:
    """`read(start, stop)` is asked for one window after another, so a long file need not fit."""
    require_size(samples / fs, fs, "combined", min_s=5, min_hz=100)
    chances, bad_leads, faults, usable = [], [], [], []
    for start, stop in _windows(samples, fs):
        window = judge_window(read(start, stop), fs, leads, start / fs, detector or shipped())
        faults += window.faults
        if window.chance is not None:
            chances.append(window.chance)
            bad_leads.append(window.bad_leads)
            usable += window.usable
    score = float(np.mean(chances)) if chances else 0.0
    # A lead is bad if it is so half of the time; a rejected recording names at least its worst.
    share_bad = np.mean(bad_leads, axis=0) if bad_leads else np.ones(len(leads))
    is_bad = share_bad >= (0.5 if score >= 0.5 else min(0.5, share_bad.max()))
    stretches = tuple(join(usable, 0))
    return Assessment(
        method="combined",
        acceptable=score >= 0.5,
        score=score,
        bad_leads=tuple(lead for lead, bad in zip(leads, is_bad, strict=True) if bad),
        findings=advise(faults, leads),
        usable=stretches,
        usable_share=sum(round(end * fs) - round(start * fs) for start, end in stretches) / samples,
    )
