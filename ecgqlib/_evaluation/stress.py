"""The stress test: recorded noise, added at the electrodes of clean records."""

from itertools import islice

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._evaluation.comparison import JUDGES
from ecgqlib._leads import STANDARD_LEADS, twelve_from_eight
from ecgqlib._types import Signal
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._noise import Noise
from ecgqlib.methods import assess, redmond
from ecgqlib.methods.combined._fit import NOISE_FITTED_FROM_S
from ecgqlib.record import Record

KINDS = ("muscle", "motion", "wander")
SNRS_DB = (12, 6, 0, -6, -12, -18, -24)
_ELECTRODES = 9  # right arm, left arm, left leg, and six on the chest


def clean_records(cohort: Cohort, count: int) -> list[Record]:
    """The first records that every method keeps, and in which Redmond's masks mark no lead."""

    def is_clean(record: Record) -> bool:
        unmarked = not redmond.masks(record).final.any()
        return unmarked and all(assess(record, method).acceptable for method in JUDGES)

    found = list(islice(filter(is_clean, cohort), count))
    if not found:
        raise ECGError("No record of this cohort is clean. Give a larger cohort.")
    return found


def electrode_noise(noise: Noise, kind: str, record: Record, seed: int) -> Signal:
    """Each electrode gets its own stretch of noise, and the twelve leads follow from those."""
    rng = np.random.default_rng(seed)
    # The combined detector was fitted to the noise that comes later, so that is left out.
    starts_s = rng.uniform(0, NOISE_FITTED_FROM_S - record.duration_s, _ELECTRODES)
    right_arm, left_arm, left_leg, *chest = (
        noise.stretch(kind, record.duration_s, record.fs, start_s=start_s) for start_s in starts_s
    )
    terminal = (right_arm + left_arm + left_leg) / 3  # what the chest leads are measured from
    eight = np.vstack([left_arm - right_arm, left_leg - right_arm, np.array(chest) - terminal])
    return twelve_from_eight(eight)


def with_noise(record: Record, noise_mv: Signal, snr_db: float) -> Record:
    """One gain for all leads, set by the variances of ECG and noise summed over the twelve."""
    ecg = record.pick(STANDARD_LEADS)
    power_ratio = ecg.signal.var(axis=1).sum() / noise_mv.var(axis=1).sum()
    return ecg.with_signal(ecg.signal + noise_mv * np.sqrt(power_ratio / 10 ** (snr_db / 10)))


def rejection_rates(records: list[Record], noise: Noise) -> pd.DataFrame:
    """The percentage that each method rejects, by kind of noise and signal-to-noise ratio."""
    rows = []
    for kind in KINDS:
        for seed, record in enumerate(records):
            noise_mv = electrode_noise(noise, kind, record, seed)
            for snr_db in SNRS_DB:
                noisy = with_noise(record, noise_mv, snr_db)
                rows.append([kind, snr_db, *(not assess(noisy, m).acceptable for m in JUDGES)])
    table = pd.DataFrame(rows, columns=["noise", "snr_db", *JUDGES])
    return 100 * table.groupby(["noise", "snr_db"], sort=False).mean()


def turning_points(rates: pd.DataFrame) -> pd.DataFrame:
    """The highest ratio tried at which each method rejects half of the records or more."""

    def first(rejects: "pd.Series[bool]") -> str:
        snrs_db = rejects.index.get_level_values("snr_db")[rejects]
        return f"{max(snrs_db)} dB" if len(snrs_db) else "never"

    return (rates >= 50).groupby("noise", sort=False).agg(first).rename_axis(None)
