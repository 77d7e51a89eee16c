"""Measure whether the combined detector finds a simulated fault where it was put."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ecgqlib import electrodes
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Fault, add_fault
from ecgqlib.datasets._noise import Noise
from ecgqlib.methods import assess
from ecgqlib.record import Record
from fitting.examples import NOISE_FITTED_FROM_S

SWAPS = {
    "swap-ra-la": electrodes.swap_ra_la,
    "swap-ra-ll": electrodes.swap_ra_ll,
    "swap-ra-rl": electrodes.swap_ra_rl,
    "swap-la-ll": electrodes.swap_la_ll,
}
_FAULT_S = 2.0
_NOISE_MV = 0.5  # rms


def swaps_found(records: Sequence[Record]) -> pd.DataFrame:
    """Rows are simulated swaps; columns are the shares of records given each finding."""
    rows = {}
    for name, swap in {"as recorded": lambda record: record, **SWAPS}.items():
        codes = [{finding.code for finding in assess(swap(each)).findings} for each in records]
        rows[name] = {code: np.mean([code in found for found in codes]) for code in SWAPS}
    return pd.DataFrame.from_dict(rows, orient="index")


def overlap(result: Assessment, lead: str, start_s: float, end_s: float) -> float:
    """Intersection over union of the true stretch and all the findings on its lead."""
    own = [finding for finding in result.findings if finding.lead == lead]
    time_s = np.arange(0.005, max([end_s, *(finding.end for finding in own)]), 0.01)
    found = np.zeros(len(time_s), dtype=bool)
    for finding in own:
        found |= (time_s >= finding.start) & (time_s < finding.end)
    true = (time_s >= start_s) & (time_s < end_s)
    return float((found & true).sum() / (found | true).sum())


def share_located(records: Sequence[Record], noise: Noise) -> dict[str, float]:
    """For each fault, put in a random lead at a random time: the share with an overlap of 0.6."""
    rng = np.random.default_rng(0)
    shares = {}
    for kind in ("flat line", "white noise", "muscle noise", "motion noise"):
        overlaps = []
        for record in records:
            lead = str(rng.choice(record.leads))
            start_s = rng.uniform(0, record.duration_s - _FAULT_S)
            with_fault = _add_fault_of_kind(
                record, kind, Fault("flat", lead, start_s, start_s + _FAULT_S), noise, rng
            )
            overlaps.append(overlap(assess(with_fault), lead, start_s, start_s + _FAULT_S))
        shares[kind] = float(np.mean(np.array(overlaps) >= 0.6))
    return shares


def _add_fault_of_kind(
    record: Record, kind: str, at: Fault, noise: Noise, rng: np.random.Generator
) -> Record:
    if kind == "flat line":
        return add_fault(record, at)
    if kind == "white noise":
        burst = rng.normal(0, _NOISE_MV, round(_FAULT_S * record.fs))
    else:
        from_s = rng.uniform(0, NOISE_FITTED_FROM_S - _FAULT_S)
        burst = noise.stretch(
            kind.split()[0], _FAULT_S, record.fs, start_s=from_s, rms_mv=_NOISE_MV
        )
    signal, first = record.signal.copy(), int(at.start * record.fs)
    signal[record.leads.index(at.lead), first : first + len(burst)] += burst
    return record.with_signal(signal)
