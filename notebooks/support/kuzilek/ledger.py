"""Every claim that the paper prints, against what the notebook's cells give."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

import ecgqlib as eq
from ecgqlib.scoring.ledger import Row, count, fraction, stand_in, together
from support.ledgers import folded_ledger

TABLE_1 = pd.DataFrame(
    {"noisy": [139, 121, 168, 190, 199, 164], "clear": [0, 2, 10, 26, 26, 23]},
    index=["flat chest lead", "energy", "chest peak", "peak", "range", "mean variance"],
)
TABLE_2 = {"training": 0.999, "unseen": 0.836}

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
    """The records that each rule flags. Our totals include the two unlabelled records."""
    rows = {}
    for rule, printed in TABLE_1.iterrows():
        flagged = np.asarray(broken.get(str(rule), np.zeros(len(set_a), dtype=bool)))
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


def rule_readings(
    set_a: eq.Cohort, centred_counts: Callable[..., Any], limits: Any
) -> pd.DataFrame:
    """Table 1's totals under the plainer readings that we did not take."""

    def fires(record: eq.Record) -> dict[tuple[str, str], bool]:
        x = centred_counts(record)
        return {
            ("energy", "variance, not the sum of squares"): x.var(1).max() > limits.energy_counts2,
            ("chest peak", "V1 to V6 only"): np.abs(x[6:]).max() > limits.chest_peak_counts,
            ("peak", "either side of the mean"): np.abs(x).max() > limits.peak_counts,
            ("peak", "mean not removed"): record.signal.max() > limits.peak_counts / 200,
        }

    each, printed = [fires(record) for record in set_a], TABLE_1.sum(axis=1)
    rows = [(*key, sum(one[key] for one in each), printed[key[0]]) for key in each[0]]
    return pd.DataFrame(rows, columns=["rule", "other reading", "total", "total, paper"])


def ledger(set_a: eq.Cohort, ours_1: pd.DataFrame, ours_2: pd.DataFrame) -> object:
    """`ours_1` and `ours_2` are the notebook's Tables 1 and 2."""

    def column(part: str, note: str) -> Row:
        pairs = zip(ours_1[f"{part}, paper"], ours_1[f"{part}, ours"], strict=True)
        cells = [count("", *pair) for pair in pairs]
        return together(f"table 1, {part} records under each rule", cells, note)

    training, unseen = ours_2["training"], ours_2["unseen"]
    headlines = [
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
        column(
            "noisy",
            "The paper probably trained on the Challenge's preliminary labels, which are lost. "
            "Notebook 09 shows that its list was far stricter than today's.",
        ),
    ]
    totals = [
        count(
            f"table 1, total of rule {number} ({rule})",
            int(ours_1["total, paper"][rule]),
            int(ours_1["total, ours"][rule]),
            note,
        )
        for number, (rule, note) in enumerate(READING_NOTES.items(), start=1)
    ]
    clear = column("clear", "The other side of the same split, so the cause is the same labels.")
    return folded_ledger("kuzilek", headlines, [clear, *totals], set_a)
