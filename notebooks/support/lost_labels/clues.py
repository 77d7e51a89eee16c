"""Which records each paper's rules reject. None of it needs a label."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.signal import butter, sosfiltfilt

import ecgqlib as eq
from ecgqlib.methods import kuzilek, langley
from support.kuzilek.ledger import TABLE_1
from support.langley.published import SCORE_ALONE, SCORE_TOGETHER


def kuzilek_flags(set_a: eq.Cohort) -> pd.DataFrame:
    """A row a record and a column a rule: True where it fires."""
    each = (kuzilek.broken_rules(kuzilek.measure(kuzilek.centred_counts(one))) for one in set_a)
    rows = [{rule: leads.any() for rule, leads in broken.items()} for broken in each]
    return pd.DataFrame(rows, index=list(set_a.names))


def langley_rejections(set_a: eq.Cohort) -> dict[str, pd.DataFrame]:
    """The same for Langley's rules and for all six, under two of notebook 01's readings."""
    low_pass = butter(6, 1.0, fs=500, output="sos")
    rows: dict[str, list[dict[str, bool]]] = {"literal": [], "zero-phase": []}
    for record in set_a:
        literal, baseline = langley.measure(record), sosfiltfilt(low_pass, record.signal)
        zero_phase = replace(
            literal,
            drift_mv=langley.drift_mv(baseline, record.fs, langley.PRINTED.settle_s),
            amplitude_mv=langley.amplitude_mv(record, baseline),
        )
        for own, measured in zip(rows.values(), (literal, zero_phase), strict=True):
            fired = {
                rule: bool(each.any()) for rule, each in langley.broken_rules(measured).items()
            }
            own.append(fired | {"all six": any(fired.values())})
    return {name: pd.DataFrame(own, index=list(set_a.names)) for name, own in rows.items()}


def printed_numbers(
    set_a: eq.Cohort, flags: pd.DataFrame, rejects: pd.DataFrame
) -> tuple["pd.Series[int]", "pd.Series[float]"]:
    """The noisy column of Kužílek's Table 1, and Langley's seven scores in percent.

    No labels of simulated records could give those, so there they come from a simulated list.
    """
    if not set_a.simulated:
        return TABLE_1["noisy"], pd.Series(SCORE_ALONE | {"all six": SCORE_TOGETHER})
    noisy = np.random.default_rng(0).random(len(flags)) < np.where(flags.any(axis=1), 0.9, 0.1)
    return flags[noisy].sum(), 100 * rejects.eq(noisy, axis=0).mean()
