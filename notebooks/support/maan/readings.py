"""Other fits and other readings, each built from the notebook's steps."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import butter, sosfiltfilt

import ecgqlib as eq
from support.maan.pictures import Floats
from support.maan.published import LEADS

Step = Callable[..., Any]

FITTED_RECORDS = 180
CALM_MV = 10  # beyond any heartbeat
LOST_SIGN = "II lost a minus sign"


def matrix_fits(
    set_a: eq.Cohort, r_direct: Floats, direct: Floats, fit_matrix: Step, correlations: Step
) -> pd.DataFrame:
    """Table 2 against a fit to each block of 180 acceptable records, scored outside that block."""
    good, rows = eq.scoring.labelled_rows(set_a)[set_a.labels.to_numpy()], {}
    for first in range(0, len(good) - FITTED_RECORDS + 1, FITTED_RECORDS):
        seen = good[first : first + FITTED_RECORDS]
        records = [set_a[set_a.names[row]].pick(LEADS) for row in seen]
        calm = [record for record in records if np.abs(record.signal).max() < CALM_MV]
        matrix, unseen = fit_matrix(records), np.setdiff1d(good, seen)
        r = [correlations(set_a[set_a.names[row]], matrix) for row in unseen]
        rows[f"{first + 1} to {first + FITTED_RECORDS}"] = {
            "mean r, this fit": np.nanmean(r),
            "mean r, Table 2": np.nanmean(r_direct[unseen]),
            "mean gap to Table 2": np.abs(matrix - direct).mean(),
            f"records reaching {CALM_MV} mV": len(records) - len(calm),
            "mean gap without them": np.abs(fit_matrix(calm) - direct).mean(),
        }
    return pd.DataFrame.from_dict(rows, orient="index").round(3)


def other_readings(
    set_a: eq.Cohort, r: Floats, r_quasi: Floats, limits: Any, correlations: Step, passes: Step
) -> pd.DataFrame:
    """The score of Table 4 under each reading of the paper."""
    high_pass = butter(2, 0.5, "highpass", fs=500, output="sos")

    def filtered(record: eq.Record) -> eq.Record:
        from_zero = record.signal - record.signal[:, :1]  # so that a constant lead stays constant
        return record.with_signal(sosfiltfilt(high_pass, from_zero))

    r_filtered = np.array([correlations(filtered(record.pick(LEADS))) for record in set_a])
    kept = {
        "literal (our default)": passes(r, limits),
        "a constant lead has r = 0": passes(np.nan_to_num(r), limits),
        "a constant lead passes": passes(np.nan_to_num(r, nan=1), limits),
        "high-pass at 0.5 Hz first": passes(r_filtered, limits),
        "quasi-inverse": passes(r_quasi, limits),
        LOST_SIGN: passes(r, replace(limits, ii=-limits.ii)),
        "II and V6 both did": passes(r, replace(limits, ii=-limits.ii, v6=-limits.v6)),
    }
    return eq.scoring.score_table(set_a, kept)
