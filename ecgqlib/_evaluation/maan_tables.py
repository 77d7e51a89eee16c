"""The tables of notebook 03: the paper's own, and our checks on them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats
from scipy.signal import butter, sosfiltfilt

from ecgqlib import electrodes
from ecgqlib._evaluation.maan import Measured
from ecgqlib._types import Floats, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._cohort import FS_HZ
from ecgqlib.methods import maan
from ecgqlib.methods.maan import DIRECT, KORS, LEADS, PRINTED
from ecgqlib.record import Record
from ecgqlib.scoring._folds import SEEDS, folds
from ecgqlib.scoring._metrics import confusion, score_table

FITTED_RECORDS = 180
SWAPS: dict[str, Callable[[Record], Record]] = {
    "none": lambda record: record,
    "right arm, left arm": electrodes.swap_ra_la,
    "left arm, left leg": electrodes.swap_la_ll,
    "right arm, neutral": electrodes.swap_ra_rl,
    "right arm, left leg": electrodes.swap_ra_ll,
}
_CALM_MV = 10  # beyond any heartbeat


def acceptable_records(cohort: Cohort, block: int = 0) -> list[Record]:
    """The first 180 acceptable records by name, or a later 180."""
    names = cohort.labels.index[cohort.labels][block * FITTED_RECORDS :]
    return [cohort[name] for name in names[:FITTED_RECORDS]]


def matrix_table(matrix: Floats, columns: Sequence[str] = LEADS) -> pd.DataFrame:
    return pd.DataFrame(matrix.round(2) + 0, index=list(LEADS), columns=list(columns))


def matrix_fits(measured: Measured) -> pd.DataFrame:
    """Table 2 against a fit to each block of 180 acceptable records, scored outside that block."""
    cohort, rows = measured.cohort, {}
    for block in range(len(measured.good) // FITTED_RECORDS):
        records = [record.pick(LEADS) for record in acceptable_records(cohort, block)]
        calm = [record for record in records if np.abs(record.signal).max() < _CALM_MV]
        matrix, calm_matrix = (KORS @ maan.optimised_inverse(each) for each in (records, calm))
        seen = np.arange(FITTED_RECORDS) + block * FITTED_RECORDS
        unseen = np.delete(measured.good, seen)
        r = [maan.correlations(cohort[cohort.names[row]], matrix) for row in unseen]
        rows[f"{seen[0] + 1} to {seen[-1] + 1}"] = {
            "mean r, this fit": np.nanmean(r),
            "mean r, Table 2": np.nanmean(measured.direct[unseen]),
            "mean gap to Table 2": np.abs(matrix - DIRECT).mean(),
            f"records reaching {_CALM_MV} mV": len(records) - len(calm),
            "mean gap without them": np.abs(calm_matrix - DIRECT).mean(),
        }
    return pd.DataFrame.from_dict(rows, orient="index").round(3)


def table_3(measured: Measured) -> pd.DataFrame:
    """Mean correlations of the acceptable records, and three t-tests of their difference."""
    quasi, direct = measured.quasi[measured.good], measured.direct[measured.good]
    unpaired = stats.ttest_ind(direct, quasi, nan_policy="omit")
    columns = {
        "quasi-inverse": np.nanmean(quasi, axis=0),
        "direct": np.nanmean(direct, axis=0),
        "p, one-sided": stats.t.sf(unpaired.statistic, unpaired.df),
        "p, two-sided": unpaired.pvalue,
        "p, paired": stats.ttest_rel(direct, quasi, nan_policy="omit").pvalue,
    }
    return pd.DataFrame(columns, index=list(LEADS))


def table_4(measured: Measured) -> pd.DataFrame:
    """The cut-offs, how far they move between folds, and whom the printed ones reject."""
    by_fold = [
        maan._cut_offs(measured.refit(train)) for train, _ in folds(measured.cohort, SEEDS[0])
    ]
    columns = {
        "printed": maan._cut_offs(PRINTED),
        "acceptable records failing it": (maan.margins(measured.direct[measured.good]) <= 0).sum(0),
        "refitted": maan._cut_offs(measured.refit()),
        "lowest in a fold": np.min(by_fold, axis=0),
        "highest in a fold": np.max(by_fold, axis=0),
    }
    return pd.DataFrame(columns, index=list(LEADS))


def scores_table(measured: Measured) -> pd.DataFrame:
    """Accuracy, sensitivity and specificity in percent, as the paper uses those words."""

    def percents(accepted: Mask) -> list[float]:
        counts = confusion(measured.cohort, accepted)
        return [100 * counts.accuracy, 100 * counts.good_passed, 100 * counts.bad_caught]

    held_out = [percents(measured.held_out(seed)) for seed in SEEDS]
    rows = {
        "printed cut-offs": percents(measured.accepted()),
        "refitted, on the same records": percents(measured.accepted(measured.refit())),
        "refitted, on unseen records": np.mean(held_out, axis=0).tolist(),
        "reject constant leads only": percents(~np.isnan(measured.direct).any(axis=1)),
    }
    columns = ["accuracy", "sensitivity", "specificity"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def table_5(measured: Measured) -> pd.DataFrame:
    """How often a lead fits better as recorded than with the left arm and leg swapped."""
    rows = measured.good[~measured.arms_swapped()[measured.good]]
    right = (measured.direct > measured.exchanged)[rows].sum(axis=0)
    columns = {"right": right, "of": len(rows), "percent": 100 * right / len(rows)}
    return pd.DataFrame(columns, index=list(LEADS))


def swap_table(records: Sequence[Record]) -> pd.DataFrame:
    """After each swap, the percentage of these records that is rejected, or fires each test."""

    def reactions(record: Record) -> list[bool]:
        tests = (maan.suspect_ra_la, maan.suspect_la_ll, maan.suspect_ra_rl)
        rejected = bool((maan.margins(maan.correlations(record)) <= 0).any())
        return [rejected, *(test(record) for test in tests)]

    rows = {
        name: 100 * np.mean([reactions(swap(each.pick(LEADS))) for each in records], axis=0)
        for name, swap in SWAPS.items()
    }
    columns = ["rejected", "lead I under −0.25", "V2 test", "only II flat"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).round(1)


def neutral_suspects(cohort: Cohort, flat_mv: float = PRINTED.flat_mv) -> list[str]:
    limits = replace(PRINTED, flat_mv=flat_mv)
    return [record.name for record in cohort if maan.suspect_ra_rl(record, limits)]


def readings(measured: Measured) -> pd.DataFrame:
    """The score of Table 4 under each reading of the paper."""
    r, high_pass = measured.direct, butter(2, 0.5, "highpass", fs=FS_HZ, output="sos")
    filtered = [
        maan.correlations(eight.with_signal(sosfiltfilt(high_pass, maan._centred(eight.signal))))
        for eight in (record.pick(LEADS) for record in measured.cohort)
    ]

    def passes(r: Floats) -> Mask:
        return np.asarray(maan.margins(r).min(axis=1) > 0)

    accepted = {
        "literal (our default)": passes(r),
        "a constant lead has r = 0": passes(np.nan_to_num(r)),
        "a constant lead passes": passes(np.nan_to_num(r, nan=1)),
        "high-pass at 0.5 Hz first": passes(np.array(filtered)),
        "quasi-inverse": passes(measured.quasi),
        "II lost a minus sign": measured.accepted(replace(PRINTED, ii=-PRINTED.ii)),
        "II and V6 both did": measured.accepted(replace(PRINTED, ii=-PRINTED.ii, v6=-PRINTED.v6)),
    }
    return score_table(measured.cohort, accepted)


def lead_i_is_upright(record: Record) -> bool:
    """Whether, in a typical 2 s, lead I reaches further above its median than below."""
    windows = record["I"].reshape(5, -1)
    lean = windows.max(axis=1) + windows.min(axis=1) - 2 * np.median(windows, axis=1)
    return bool(np.median(lean) > 0)
