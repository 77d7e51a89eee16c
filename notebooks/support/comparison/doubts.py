"""The records on which the methods disagree with each other, or with the label.

`rejected` has a row for each labelled record, and a column for each method.
"""

import numpy as np
import pandas as pd

import ecgqlib as eq
from support.comparison.contestants import PAPERS


def who_rejects(rejects: "pd.Series[bool]") -> str:
    """The methods on the smaller side."""
    verb, side = ("kept", ~rejects) if rejects.mean() > 0.5 else ("rejected", rejects)
    return f"{verb} by " + (", ".join(side.index[side]) or "none")


def disputed(rejected: pd.DataFrame) -> dict[str, list[str]]:
    """The records that split the five papers, grouped by who stands alone."""
    against = rejected[PAPERS].sum(axis=1)
    groups = {f"only {name} rejects": rejected[name] & (against == 1) for name in PAPERS}
    groups["two against three"] = against.isin([2, 3])
    groups |= {f"only {name} keeps": ~rejected[name] & (against == 4) for name in PAPERS}
    return {title: list(rejected.index[chosen]) for title, chosen in groups.items()}


def doubtful(
    set_a: eq.Cohort, rejected: pd.DataFrame, dead_leads: "pd.Series[int]"
) -> dict[str, list[str]]:
    """The records whose label the samples, or nearly all five papers, speak against."""
    good, against, dead = set_a.labels, rejected[PAPERS].sum(axis=1), dead_leads > 0
    groups = {
        "acceptable, with a dead lead": good & dead,
        "acceptable, yet 4 or 5 reject": good & ~dead & (against >= 4),
        "unacceptable, yet all 5 keep": ~good & (against == 0),
    }
    return {title: list(good.index[chosen]) for title, chosen in groups.items() if chosen.any()}


def limb_beat_mv(record: eq.Record) -> float:
    """The tallest limb lead's range in a typical fifth of the record, which holds a beat or two."""
    fifths = record.signal[:6].reshape(6, 5, -1)
    return float(np.median(np.ptp(fifths, axis=2), axis=1).max())


def evidence(
    set_a: eq.Cohort, rejected: pd.DataFrame, doubts: dict[str, list[str]]
) -> pd.DataFrame:
    """A row for each doubtful label, with measurements that a reader can check by eye."""
    rows, against = [], rejected[PAPERS].sum(axis=1)
    for doubt, names in doubts.items():
        for name in names:
            record = set_a[name]
            span_mv = np.ptp(record.signal, axis=1)
            dead = " ".join(np.array(record.leads)[span_mv == 0])
            widest = f"{span_mv.max():.1f} mV in {record.leads[span_mv.argmax()]}"
            rows.append([name, doubt, against[name], dead, widest, round(limb_beat_mv(record), 2)])
    measured = ["papers that reject", "dead lead", "widest swing", "limb beats, mV"]
    return pd.DataFrame(rows, columns=["record", "label and doubt", *measured]).set_index("record")
