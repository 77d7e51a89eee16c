"""Every result that the paper prints, against what the notebook's cells give."""

import numpy as np
import pandas as pd

from ecgqlib.scoring.ledger import Row, count, percent, uncheckable, words
from support.langley import published
from support.langley.names import Notebook
from support.langley.readings import LITERAL, MATCHES_SET_B, RULE_COLUMNS, leads_breaking
from support.ledgers import folded_ledger
from support.namespace import Namespace, as_attributes

RULE_NOTES = {
    "flat line": "The rule leaves no choice, so the labels differed. They were probably stricter.",
    "saturation": "Notebook 09's model of stricter labels predicts this one, and no other.",
    "baseline drift": "Stricter labels do not explain 61.3. It may be a misprint for 81.3.",
    "low amplitude": "Stricter labels are not enough. With another filter too, they come nearer.",
    "high amplitude": "Today's labels or stricter ones come near it, if the baseline does not lag.",
    "steep slope": "About half of our rejections come from the step that the trimming leaves.",
}
# The rows that stay in view, by the first words of their items.
HEADLINES = ("all six rules", "flat line alone", "set B, unacceptable", "figure 2")
FIGURE_1_RECORD = "1086219"


def ledger(namespace: Namespace) -> object:
    """Set every result that the paper prints beside the notebook's own.

    Parameters
    ----------
    namespace : dict
        The notebook's `globals()`. support/langley/names.py lists the names that are used.

    Returns
    -------
    object
        A table with the headline rows in view, and the rest folded away.
    """
    notebook: Notebook = as_attributes(namespace)
    readings = notebook.readings.drop("published")
    rows = [
        *_single_rule_rows(readings),
        _all_rules_row(readings),
        *_set_b_rows(readings),
        *_figure_rows(notebook),
    ]
    headlines = [_find_row(rows, first_words) for first_words in HEADLINES]
    rest = [row for row in rows if row not in headlines]
    return folded_ledger("langley", headlines, rest, notebook.set_a)


def _find_row(rows: list[Row], first_words: str) -> Row:
    """Find the first row whose item starts with these words."""
    return next(row for row in rows if row.item.startswith(first_words))


def _single_rule_rows(readings: pd.DataFrame) -> list[Row]:
    """Compare the score of each rule alone. Its note gives the range over all our readings."""
    rows = []
    for rule, printed in published.SCORE_ALONE.items():
        scores = readings[RULE_COLUMNS[rule]]
        low, high = scores.min(), scores.max()
        spread = f"{low:.1f} to {high:.1f}" if low < high else f"only {low:.1f}"
        note = f"Our {len(readings)} readings give {spread}. {RULE_NOTES[rule]}"
        rows.append(percent(f"{rule} alone, set A score (%)", printed, scores[LITERAL], note))
    return rows


def _all_rules_row(readings: pd.DataFrame) -> Row:
    """Compare the score of the six rules together."""
    scores = readings["all six"]
    note = (
        f"No reading scores over {scores.max():.1f}. The paper scored against the "
        "Challenge's preliminary labels, which are lost and were probably much stricter "
        "(notebook 09)."
    )
    item = "all six rules, set A score (%)"
    return percent(item, published.SCORE_TOGETHER, scores[LITERAL], note)


def _set_b_rows(readings: pd.DataFrame) -> list[Row]:
    """Compare the number of records rejected in set B, and list its score as uncheckable."""
    rejected = readings["set B"]
    note = (
        "Measuring amplitude after 2 s, with the trimming's seam ignored, rejects "
        f"{rejected[MATCHES_SET_B]}. That reading was picked because, with the method "
        "unchanged, it matches."
    )
    return [
        count("set B, unacceptable", published.SET_B_REJECTED, int(rejected[LITERAL]), note),
        uncheckable(
            "set B score (%)",
            f"{published.SET_B_SCORE}",
            "The labels of set B were never published.",
        ),
    ]


def _figure_rows(notebook: Notebook) -> list[Row]:
    """Compare what the paper says about the records in its figures."""
    limits = notebook.LIMITS

    def verdict_row(figure: str, number: str, printed: str, note: str = "") -> Row:
        measured = notebook.measure(notebook.set_a[number], limits)
        ours = "acceptable" if notebook.passes(measured, limits) else "unacceptable"
        return words(f"figure {figure}, verdict on {number}", printed, ours, note)

    def figure_1_leads_row(rule: str, printed: str, note: str = "") -> Row:
        record = notebook.set_a[FIGURE_1_RECORD]
        broken = leads_breaking(notebook, notebook.measure(record, limits), limits)
        ours = " ".join(np.array(record.leads)[broken[rule]])
        return words(f"figure 1, leads with {rule}", printed, ours, note)

    return [
        verdict_row("1", FIGURE_1_RECORD, "unacceptable"),
        figure_1_leads_row(
            "flat line", "V6", "V1 also sits on the rail for seconds; the caption omits it."
        ),
        figure_1_leads_row(
            "baseline drift", "V1 V2", "V6 is stuck on the rail, so its baseline is far off too."
        ),
        figure_1_leads_row("steep slope", "V1 V2"),
        verdict_row(
            "2",
            published.PACED_RECORD,
            "acceptable",
            "The trimming ends inside the paced QRS and leaves a step, and the lagging baseline "
            "adds to the amplitude. With a baseline that does not lag, and that seam ignored, "
            "the record is kept.",
        ),
        verdict_row("3", "1961627", "unacceptable"),
        verdict_row("4a", "2428645", "unacceptable"),
        uncheckable(
            "figure 4b, verdict",
            "acceptable",
            "Its caption repeats the record number of figure 4a.",
        ),
    ]
