"""The stress test's records, its loop and its summary. The notebook makes the noise."""

from collections.abc import Callable
from itertools import islice

import pandas as pd

import ecgqlib as eq
from ecgqlib.widgets import Choice, Slider
from support.comparison.contestants import JUDGES
from support.comparison.tuning import Floats

KINDS = ("muscle", "motion", "wander")
SNRS_DB = (12, 6, 0, -6, -12, -18, -24)
NOISE_CONTROLS: dict[str, Choice | Slider] = {
    "kind": Choice("Kind of noise", KINDS, start="motion"),
    "snr_db": Slider("Signal-to-noise ratio, dB", min(SNRS_DB), 24, 3, start=-6),
}


def clean_records(cohort: eq.Cohort, count: int) -> list[str]:
    """The first records that every method keeps, and in which Redmond's masks mark no lead."""

    def is_clean(name: str) -> bool:
        unmarked = not eq.methods.redmond.masks(cohort[name]).final.any()
        return unmarked and all(eq.assess(cohort[name], method).acceptable for method in JUDGES)

    return list(islice(filter(is_clean, cohort.names), 6 if cohort.simulated else count))


def rejection_rates(
    records: list[eq.Record],
    electrode_noise: Callable[[eq.Record, str], Floats],
    with_noise: Callable[[eq.Record, Floats, float], eq.Record],
) -> pd.DataFrame:
    """The percentage that each method rejects, by kind of noise and signal-to-noise ratio."""
    rows = []
    for kind in KINDS:
        for record in records:
            noise_mv = electrode_noise(record, kind)
            for snr_db in SNRS_DB:
                noisy = with_noise(record, noise_mv, snr_db)
                rows.append([kind, snr_db, *(not eq.assess(noisy, m).acceptable for m in JUDGES)])
    table = pd.DataFrame(rows, columns=["noise", "snr_db", *JUDGES])
    return 100 * table.groupby(["noise", "snr_db"], sort=False).mean()


def turning_points(rates: pd.DataFrame) -> pd.DataFrame:
    """The highest ratio tried at which each method rejects half of the records or more."""

    def first(rejects: "pd.Series[bool]") -> str:
        snrs_db = rejects.index.get_level_values("snr_db")[rejects]
        return f"{max(snrs_db)} dB" if len(snrs_db) else "never"

    return (rates >= 50).groupby("noise", sort=False).agg(first).rename_axis(None)
