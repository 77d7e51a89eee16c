"""The stress test's records, its loop and its summary. The notebook makes the noise."""

from collections.abc import Callable
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import ecgqlib as eq
from ecgqlib.widgets import Choice, Slider
from support.comparison.contestants import JUDGES

Floats = NDArray[np.float64]

KINDS = ("muscle", "motion", "wander")
SNRS_DB = (18, 12, 6, 0, -6, -12)
SIMULATED_RECORDS = 6  # how many clean records are used when the real data is not available
NOISE_CONTROLS: dict[str, Choice | Slider] = {
    "kind": Choice("Kind of noise", KINDS, start="motion"),
    "snr_db": Slider("Signal-to-noise ratio, dB", min(SNRS_DB), 36, 3, start=6),
}


def clean_records(cohort: eq.Cohort, count: int) -> list[str]:
    """Find the first records that every method keeps, and in which Redmond's masks mark nothing.

    Parameters
    ----------
    cohort : Cohort
        The records to search, in their order.
    count : int
        How many records to find. In a simulated cohort it is always six.

    Returns
    -------
    list of str
        The names of the records.
    """
    if cohort.simulated:
        count = SIMULATED_RECORDS
    clean_names = (name for name in cohort.names if _is_clean(cohort[name]))
    return list(islice(clean_names, count))


def _is_clean(record: eq.Record) -> bool:
    """Tell whether Redmond's masks mark no lead, and every method keeps the record."""
    if eq.methods.redmond.masks(record).final.any():
        return False
    return all(eq.assess(record, method).acceptable for method in JUDGES)


def rejection_rates(
    records: list[eq.Record],
    noise_at_0_db: Callable[[eq.Record, str], Floats],
    with_noise: Callable[[eq.Record, Floats, float], eq.Record],
) -> pd.DataFrame:
    """Add each kind and amount of noise to the records, and count how many each method rejects.

    Parameters
    ----------
    records : list of Record
        Clean records.
    noise_at_0_db, with_noise : callable
        The notebook's functions of these names.

    Returns
    -------
    DataFrame
        The percentage of the records rejected. There is a column for each method, and a row
        for each kind of noise and each signal-to-noise ratio in decibels.
    """
    rows = []
    for kind in KINDS:
        for record in records:
            noise_mv = noise_at_0_db(record, kind)
            for snr_db in SNRS_DB:
                noisy = with_noise(record, noise_mv, snr_db)
                rejects = [not eq.assess(noisy, method).acceptable for method in JUDGES]
                rows.append([kind, snr_db, *rejects])
    table = pd.DataFrame(rows, columns=["noise", "snr_db", *JUDGES])
    return 100 * table.groupby(["noise", "snr_db"], sort=False).mean()


def turning_points(rates: pd.DataFrame) -> pd.DataFrame:
    """Find the highest signal-to-noise ratio at which a method rejects at least half the records.

    Parameters
    ----------
    rates : DataFrame
        What `rejection_rates` gave.

    Returns
    -------
    DataFrame of str
        A row for each kind of noise and a column for each method. A cell holds one of the
        ratios that were tried, such as "-12 dB", or "never".
    """

    def highest_ratio(rejects_half: "pd.Series[bool]") -> str:
        snrs_db = rejects_half.index.get_level_values("snr_db")[rejects_half]
        return f"{max(snrs_db)} dB" if len(snrs_db) else "never"

    return (rates >= 50).groupby("noise", sort=False).agg(highest_ratio).rename_axis(None)
