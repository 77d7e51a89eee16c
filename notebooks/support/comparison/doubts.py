"""The records on which the methods disagree with each other, or with the label."""

import numpy as np
import pandas as pd

import ecgqlib as eq
from support.comparison.contestants import PAPERS


def who_rejects(rejects: "pd.Series[bool]") -> str:
    """Name the methods that reject a record or, if they are the majority, those that keep it.

    Parameters
    ----------
    rejects : Series of bool
        For each method, True if it rejects the record.

    Returns
    -------
    str
        A caption such as "rejected by langley, maan" or "kept by none".
    """
    if rejects.mean() > 0.5:
        verb = "kept"
        methods = rejects.index[~rejects]
    else:
        verb = "rejected"
        methods = rejects.index[rejects]
    names = ", ".join(methods) or "none"
    return f"{verb} by {names}"


def disputed(rejected: pd.DataFrame) -> dict[str, list[str]]:
    """Group the records on which the five papers disagree, by the paper that differs.

    Parameters
    ----------
    rejected : DataFrame of bool
        A row for each labelled record and a column for each method. True means rejected.

    Returns
    -------
    dict of str to list of str
        The names of the records in each group, such as "only langley rejects".
    """
    rejections = rejected[PAPERS].sum(axis=1)
    groups = {}
    for paper in PAPERS:
        groups[f"only {paper} rejects"] = rejected[paper] & (rejections == 1)
    groups["two against three"] = rejections.isin([2, 3])
    for paper in PAPERS:
        groups[f"only {paper} keeps"] = ~rejected[paper] & (rejections == 4)
    return {title: list(rejected.index[members]) for title, members in groups.items()}


def doubtful(
    set_a: eq.Cohort, rejected: pd.DataFrame, dead_leads: "pd.Series[int]"
) -> dict[str, list[str]]:
    """Find the records whose label disagrees with their samples, or with nearly all five papers.

    Parameters
    ----------
    set_a : Cohort
        The records and their labels.
    rejected : DataFrame of bool
        A row for each labelled record and a column for each method. True means rejected.
    dead_leads : Series of int
        For each labelled record, the number of leads that never change.

    Returns
    -------
    dict of str to list of str
        The names of the records, by the reason for doubt. A reason with no record is left out.
    """
    good = set_a.labels
    rejections = rejected[PAPERS].sum(axis=1)
    has_dead_lead = dead_leads > 0
    groups = {
        "acceptable, with a dead lead": good & has_dead_lead,
        "acceptable, yet 4 or 5 reject": good & ~has_dead_lead & (rejections >= 4),
        "unacceptable, yet all 5 keep": ~good & (rejections == 0),
    }
    return {title: list(good.index[members]) for title, members in groups.items() if members.any()}


def limb_beat_mv(record: eq.Record) -> float:
    """Estimate the height of the beats in the tallest limb lead.

    Each lead is cut into five parts, which hold a beat or two each. Its height is the median
    of their ranges.

    Parameters
    ----------
    record : Record
        A Challenge record, whose first six leads are the limb leads.

    Returns
    -------
    float
        The height in millivolts.
    """
    parts = record.signal[:6].reshape(6, 5, -1)  # (lead, part, sample)
    height_mv = np.median(np.ptp(parts, axis=2), axis=1)
    return float(height_mv.max())


def evidence(
    set_a: eq.Cohort, rejected: pd.DataFrame, doubts: dict[str, list[str]]
) -> pd.DataFrame:
    """List each doubtful label, with measurements that you can check on the record's picture.

    Parameters
    ----------
    set_a : Cohort
        The records.
    rejected : DataFrame of bool
        A row for each labelled record and a column for each method. True means rejected.
    doubts : dict of str to list of str
        What `doubtful` gave.

    Returns
    -------
    DataFrame
        A row for each record: the reason for doubt, how many papers reject it, its dead leads,
        its widest swing, and the height of its limb beats.
    """
    rejections = rejected[PAPERS].sum(axis=1)
    rows = []
    for doubt, names in doubts.items():
        for name in names:
            record = set_a[name]
            span_mv = np.ptp(record.signal, axis=1)
            dead_leads = " ".join(np.array(record.leads)[span_mv == 0])
            widest_swing = f"{span_mv.max():.1f} mV in {record.leads[span_mv.argmax()]}"
            beat_mv = round(limb_beat_mv(record), 2)
            rows.append([name, doubt, rejections[name], dead_leads, widest_swing, beat_mv])
    columns = [
        "record",
        "label and doubt",
        "papers that reject",
        "dead lead",
        "widest swing",
        "limb beats, mV",
    ]
    return pd.DataFrame(rows, columns=columns).set_index("record")
