"""Every claim that the paper prints, against what the notebook's cells give."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

import ecgqlib as eq
from ecgqlib.scoring.ledger import Row, count, fraction, stand_in, together
from support.ledgers import folded_ledger

# The records that each rule flags: noisy means unacceptable, and clear means acceptable.
TABLE_1 = pd.DataFrame(
    {"noisy": [139, 121, 168, 190, 199, 164], "clear": [0, 2, 10, 26, 26, 23]},
    index=["flat chest lead", "energy", "chest peak", "peak", "range", "mean variance"],
)
TABLE_2 = {"training": 0.999, "unseen": 0.836}  # the accuracies on sets A and B

CHOSEN = "This reading was chosen because it matches:"
READING_NOTES = {
    "flat chest lead": "The plain reading, in counts.",
    "energy": f"{CHOSEN} a sum of squares, where the paper says covariance.",
    "chest peak": f"{CHOSEN} the mean is removed, and aVL counts as a chest lead.",
    "peak": f"{CHOSEN} the mean is removed, and only upward peaks count.",
    "range": "The plain reading: each lead's top minus its bottom.",
    "mean variance": "The plain reading: the mean over the twelve leads.",
}


def table_1(set_a: eq.Cohort, broken: Mapping[str, Any]) -> pd.DataFrame:
    """Count the records that each rule flags, beside the paper's Table 1.

    Parameters
    ----------
    set_a : Cohort
        The records, with their labels.
    broken : dict of str to array of bool, shape (records,)
        What the notebook's `broken_rules` gives for every record. A rule that is missing from it
        flags no record.

    Returns
    -------
    DataFrame
        A row for each of the paper's rules, with the total, noisy and clear records. Our totals
        include the two unlabelled records.
    """
    no_record = np.zeros(len(set_a), dtype=bool)
    rows = {}
    for rule, printed in TABLE_1.iterrows():
        flagged = np.asarray(broken.get(str(rule), no_record))
        ours = eq.scoring.confusion(set_a, ~flagged)
        rows[rule] = {
            "total, paper": printed.sum(),
            "total, ours": flagged.sum(),
            "noisy, paper": printed["noisy"],
            "noisy, ours": ours.bad_rejected,
            "clear, paper": printed["clear"],
            "clear, ours": ours.good_rejected,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def ledger(set_a: eq.Cohort, our_table_1: pd.DataFrame, our_table_2: pd.DataFrame) -> object:
    """Set every claim that the paper prints beside the notebook's own result.

    Parameters
    ----------
    set_a : Cohort
        Set A.
    our_table_1 : DataFrame
        The notebook's Table 1: the records that each rule flags.
    our_table_2 : DataFrame
        The notebook's Table 2: the accuracies on training records and on unseen ones.

    Returns
    -------
    object
        A table with the headline rows in view, and the rest folded away.
    """
    noisy = _label_row(
        our_table_1,
        "noisy",
        "The paper probably trained on the Challenge's preliminary labels, which are lost. "
        "Notebook 09 shows that its list was far stricter than today's.",
    )
    clear = _label_row(
        our_table_1, "clear", "The other side of the same split, so the cause is the same labels."
    )
    headlines = [*_table_2_rows(our_table_2), noisy]
    rest = [clear, *_total_rows(our_table_1)]
    return folded_ledger("kuzilek", headlines, rest, set_a)


def _table_2_rows(our_table_2: pd.DataFrame) -> list[Row]:
    """Compare the accuracy of the raw SVM on unseen records, and on its training records."""
    training = our_table_2["training"]
    unseen = our_table_2["unseen"]
    return [
        stand_in(
            "table 2, testing",
            f"{TABLE_2['unseen']}",
            f"{unseen['raw covariances']:.3f}",
            "Set B's labels were never published, so ours is cross-validated on set A. The rules "
            f"alone score {unseen['rules alone']:.3f}, and the scaled SVM that assess uses "
            f"{unseen['scaled covariances']:.3f}. Memorising explains about a quarter of the "
            "paper's fall, and a change of labels would explain the rest (notebook 09).",
        ),
        fraction(
            "table 2, training",
            TABLE_2["training"],
            training["raw covariances"],
            "A match here is weak evidence. Our labels are not the paper's, and an SVM that "
            "memorises scores near 1 on any. The paper names no kernel; ours is LIBSVM's default.",
        ),
    ]


def _label_row(our_table_1: pd.DataFrame, label: str, note: str) -> Row:
    """Compare how many "noisy" or "clear" records each rule flags, in one row."""
    pairs = zip(our_table_1[f"{label}, paper"], our_table_1[f"{label}, ours"], strict=True)
    cells = [count("", printed, ours) for printed, ours in pairs]
    return together(f"table 1, {label} records under each rule", cells, note)


def _total_rows(our_table_1: pd.DataFrame) -> list[Row]:
    """Compare how many records each rule flags in all, with a row for each rule."""
    return [
        count(
            f"table 1, total of rule {number} ({rule})",
            int(our_table_1["total, paper"][rule]),
            int(our_table_1["total, ours"][rule]),
            note,
        )
        for number, (rule, note) in enumerate(READING_NOTES.items(), start=1)
    ]
