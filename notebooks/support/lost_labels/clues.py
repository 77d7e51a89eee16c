"""Which records each paper's rules reject, and the numbers that it prints. No label is used."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.signal import butter, sosfiltfilt

import ecgqlib as eq
from ecgqlib.methods import kuzilek, langley
from support.kuzilek.ledger import TABLE_1
from support.langley.published import SCORE_ALONE, SCORE_TOGETHER


def kuzilek_flags(set_a: eq.Cohort) -> pd.DataFrame:
    """Find which of Kužílek's six rules flag each record.

    Parameters
    ----------
    set_a : Cohort
        The records.

    Returns
    -------
    DataFrame of bool
        A row for each record and a column for each rule. True means that the rule is broken.
    """
    rows = []
    for record in set_a:
        measured = kuzilek.measure(kuzilek.centred_counts(record))
        broken = kuzilek.broken_rules(measured)
        rows.append({rule: leads.any() for rule, leads in broken.items()})
    return pd.DataFrame(rows, index=list(set_a.names))


def langley_rejections(set_a: eq.Cohort) -> dict[str, pd.DataFrame]:
    """Find which of Langley's rules reject each record, under two readings of the paper.

    The "literal" reading runs the baseline filter forwards only. The "zero-phase" reading runs
    it forwards and then backwards. Notebook 01 explains both.

    Parameters
    ----------
    set_a : Cohort
        The records.

    Returns
    -------
    dict of str to DataFrame of bool
        A table for each reading. It has a row for each record, a column for each rule, and the
        column "all six" for the rules together. True means rejected.
    """
    low_pass = butter(6, 1.0, fs=500, output="sos")  # the paper's filter: order 6, at 1 Hz
    literal_rows = []
    zero_phase_rows = []
    for record in set_a:
        literal = langley.measure(record)
        literal_rows.append(_rejections(literal))

        baseline = sosfiltfilt(low_pass, record.signal)
        zero_phase = replace(
            literal,
            drift_mv=langley.drift_mv(baseline, record.fs, langley.PRINTED.settle_s),
            amplitude_mv=langley.amplitude_mv(record, baseline),
        )
        zero_phase_rows.append(_rejections(zero_phase))
    return {
        "literal": pd.DataFrame(literal_rows, index=list(set_a.names)),
        "zero-phase": pd.DataFrame(zero_phase_rows, index=list(set_a.names)),
    }


def _rejections(measured: langley.Measurements) -> dict[str, bool]:
    """Tell whether each of Langley's rules rejects a record, and whether any of them does."""
    rejects = {rule: bool(leads.any()) for rule, leads in langley.broken_rules(measured).items()}
    rejects["all six"] = any(rejects.values())
    return rejects


def printed_numbers(
    set_a: eq.Cohort, flags: pd.DataFrame, rejects: pd.DataFrame
) -> tuple["pd.Series[int]", "pd.Series[float]"]:
    """Give the numbers that the two papers print about their labels.

    No labels of simulated records could give the printed numbers. So for a simulated cohort,
    the numbers are computed from a random list of labels.

    Parameters
    ----------
    set_a : Cohort
        The records.
    flags : DataFrame of bool
        What `kuzilek_flags` gave.
    rejects : DataFrame of bool
        One of the tables that `langley_rejections` gave.

    Returns
    -------
    table_1 : Series of int
        From Kužílek's Table 1: for each rule, how many of the records that it flags are noisy.
    langley_scores : Series of float
        The accuracy in percent of each of Langley's rules, and of all six together.
    """
    if not set_a.simulated:
        return TABLE_1["noisy"], pd.Series(SCORE_ALONE | {"all six": SCORE_TOGETHER})
    chance_of_noisy = np.where(flags.any(axis=1), 0.9, 0.1)
    noisy = np.random.default_rng(0).random(len(flags)) < chance_of_noisy
    is_right = rejects.eq(noisy, axis=0)
    return flags[noisy].sum(), 100 * is_right.mean()
