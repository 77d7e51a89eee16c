"""Our own detector: a probability, a verdict for each lead, and what to fix.

It judges windows of about 10 s. Notebook 07 explains it; docs/model-card.md gives its limits.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from ecgqlib._detector.advice import advise, join
from ecgqlib._detector.gaps import leads_on_turn, waiting_mask
from ecgqlib._detector.model import Detector, shipped
from ecgqlib._detector.window import judge_window
from ecgqlib._errors import ECGError, require_size
from ecgqlib._types import Signal, Turns
from ecgqlib.assessment import Assessment
from ecgqlib.record import Record

_WINDOW_S = 10


def _assess_with(detector: Detector, record: Record) -> Assessment:
    return assess_samples(
        lambda start, stop: record.signal[:, start:stop],
        record.signal.shape[1],
        record.fs,
        record.leads,
        record.turns,
        detector,
    )


def _windows(samples: int, fs: float) -> list[tuple[int, int]]:
    """The first and one-past-last sample of equal windows that cover the recording."""
    count = max(round(samples / fs / _WINDOW_S), 1)
    return list(pairwise(samples * index // count for index in range(count + 1)))


def assess_samples(
    read: Callable[[int, int], Signal],
    samples: int,
    fs: float,
    leads: Sequence[str],
    turns: Turns,
    detector: Detector | None = None,
) -> Assessment:
    """`read(start, stop)` is asked for one window after another, so a long file need not fit."""
    require_size(samples / fs, fs, "combined", min_s=5, min_hz=100)
    chances, faults, usable = [], [], []
    times_bad, times_judged = np.zeros((2, len(leads)))
    for start, stop in _windows(samples, fs):
        signal, rows, waiting = read(start, stop), np.arange(len(leads)), None
        if turns:
            waiting = waiting_mask(turns, leads, start, stop, fs)
            rows = leads_on_turn(signal, fs, waiting)
            if not rows.size:
                continue
            signal, waiting = signal[rows], waiting[rows]
        names = [leads[row] for row in rows.tolist()]
        window = judge_window(signal, fs, names, start / fs, detector or shipped(), waiting)
        faults += window.faults
        if window.chance is not None:
            chances.append(window.chance)
            times_bad[rows] += window.bad_leads
            times_judged[rows] += 1
            usable += window.usable
    if not chances and not faults:
        raise ECGError(
            "No lead was recorded for long enough to be judged. Use a rhythm strip or a longer cut."
        )
    score = math.fsum(chances) / len(chances) if chances else 0.0
    # A lead is bad if it is so half of the time; a rejected recording names at least its worst.
    share_bad = times_bad / np.maximum(times_judged, 1) if chances else np.ones(len(leads))
    is_bad = share_bad >= (0.5 if score >= 0.5 else min(0.5, share_bad.max()))
    stretches = tuple(join(usable, 0))
    return Assessment(
        method="combined",
        fitted_to="set A",
        acceptable=score >= 0.5,
        score=score,
        bad_leads=tuple(lead for lead, bad in zip(leads, is_bad, strict=True) if bad),
        findings=advise(faults, leads),
        usable=stretches,
        usable_share=sum(round(end * fs) - round(start * fs) for start, end in stretches) / samples,
    )
