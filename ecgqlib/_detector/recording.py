"""Judge a recording: measure, decide and explain in each window, and then join the windows."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ecgqlib._detector.decide import ACCEPTABLE_FROM, decide
from ecgqlib._detector.explain import explain_window, gap_faults
from ecgqlib._detector.explain.advice import advise, join_spans
from ecgqlib._detector.measure import MeasuredWindow, measure_window
from ecgqlib._detector.measure.gaps import leads_on_turn, waiting_mask
from ecgqlib._detector.models import Detector, shipped_detector
from ecgqlib._errors import ECGError, require_size
from ecgqlib._types import Floats, Ints, Mask, ReadSamples, Signal, Turns
from ecgqlib.assessment import Assessment
from ecgqlib.record import Record

WINDOW_S = 10
SHORTEST_RECORD_S = 5
LOWEST_RATE_HZ = 100


def assess_record(record: Record, detector: Detector | None = None) -> Assessment:
    """Judge a record that is in memory, by default with the shipped models."""

    def read(start: int, stop: int) -> Signal:
        return record.signal[:, start:stop]

    samples = record.signal.shape[1]
    return assess_samples(read, samples, record.fs, record.leads, record.turns, detector)


def assess_samples(
    read: ReadSamples,
    samples: int,
    fs: float,
    leads: Sequence[str],
    turns: Turns,
    detector: Detector | None = None,
) -> Assessment:
    """Judge a recording one window at a time, so that a long file need not fit in memory.

    The score is the mean, over the windows, of the chance that a window is acceptable.
    """
    require_size(samples / fs, fs, "combined", min_s=SHORTEST_RECORD_S, min_hz=LOWEST_RATE_HZ)
    detector = detector or shipped_detector()
    chances, faults, usable = [], [], []
    times_bad = np.zeros(len(leads))
    times_judged = np.zeros(len(leads))
    for rows, window in _measure_each_window(read, samples, fs, leads, turns):
        if not window.parts:  # no lead has enough samples to be judged
            faults += gap_faults(window)
            continue
        decision = decide(window.features, detector)
        faults += explain_window(window, decision, detector.wiring_weights)

        chances.append(float(decision.chance))
        times_bad[rows] += decision.is_bad_lead
        times_judged[rows] += 1
        if decision.acceptable:
            usable += window.spans_with_samples()
    if not chances and not faults:
        raise ECGError(
            "No lead was recorded for long enough to be judged. Use a rhythm strip or a longer cut."
        )

    score = math.fsum(chances) / len(chances) if chances else 0.0
    acceptable = score >= ACCEPTABLE_FROM
    is_bad = _is_bad_overall(times_bad, times_judged, acceptable)
    stretches = tuple(join_spans(usable, within_s=0))
    usable_samples = sum(round(end_s * fs) - round(start_s * fs) for start_s, end_s in stretches)
    return Assessment(
        method="combined",
        acceptable=acceptable,
        score=score,
        bad_leads=tuple(lead for lead, bad in zip(leads, is_bad, strict=True) if bad),
        findings=advise(faults, leads),
        usable=stretches,
        usable_share=usable_samples / samples,
        fitted_to="set A",
    )


def window_edges(samples: int, fs: float) -> list[tuple[int, int]]:
    """Cut a recording into equal windows of about 10 s. Gives each one's start and stop sample."""
    count = max(round(samples / fs / WINDOW_S), 1)
    return list(pairwise(samples * index // count for index in range(count + 1)))


def _measure_each_window(
    read: ReadSamples, samples: int, fs: float, leads: Sequence[str], turns: Turns
) -> Iterator[tuple[Ints, MeasuredWindow]]:
    """Read and measure each window. Also gives the rows of the leads that were recorded in it."""
    for start, stop in window_edges(samples, fs):
        signal = read(start, stop)
        if not turns:
            yield np.arange(len(leads)), measure_window(signal, fs, leads, start / fs)
            continue
        waiting = waiting_mask(turns, leads, start, stop, fs)
        rows = leads_on_turn(signal, fs, waiting)
        if rows.size:
            names = [leads[row] for row in rows]
            yield rows, measure_window(signal[rows], fs, names, start / fs, waiting[rows])


def _is_bad_overall(times_bad: Floats, times_judged: Floats, acceptable: bool) -> Mask:
    """Find the leads that were bad in half of their windows or more.

    A rejected recording names at least its worst lead, and all leads if no window was judged.
    """
    if not times_judged.any():
        return np.ones(len(times_bad), dtype=bool)
    share_bad = times_bad / np.maximum(times_judged, 1)
    limit = 0.5 if acceptable else min(0.5, share_bad.max())
    return np.asarray(share_bad >= limit)
