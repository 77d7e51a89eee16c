"""Every result that the paper prints, against what the notebook's cells give."""

import numpy as np
import pandas as pd

import ecgqlib as eq
from ecgqlib.scoring.ledger import Row, count, percent, uncheckable, words
from support.langley import published
from support.langley.readings import LITERAL, MATCHES_SET_B, Steps
from support.ledgers import folded_ledger

RULE_NOTES = {
    "flat line": "The rule leaves no choice, so the labels differed. They were probably stricter.",
    "saturation": "Notebook 09's model of stricter labels predicts this one, and no other.",
    "baseline drift": "Stricter labels do not explain 61.3. It may be a misprint for 81.3.",
    "low amplitude": "Stricter labels are not enough. With another filter too, they come nearer.",
    "high amplitude": "Today's labels or stricter ones come near it, if the baseline does not lag.",
    "steep slope": "About half of our rejections come from the step that the trimming leaves.",
}
HEADLINES = ("all six rules", "flat line alone", "set B, unacceptable", "figure 2")


def ledger(steps: Steps, readings: pd.DataFrame, set_a: eq.Cohort) -> object:
    """The headline rows, with the rest folded away."""
    rows = [*_score_rows(readings.drop("published")), *_figure_rows(steps, set_a)]
    first = [next(row for row in rows if row.item.startswith(start)) for start in HEADLINES]
    return folded_ledger("langley", first, [row for row in rows if row not in first], set_a)


def _score_rows(readings: pd.DataFrame) -> list[Row]:
    ours, rows = {column: values[LITERAL] for column, values in readings.items()}, []
    for (rule, score), column in zip(published.SCORE_ALONE.items(), readings, strict=False):
        low, high = readings[column].min(), readings[column].max()
        spread = f"{low:.1f} to {high:.1f}" if low < high else f"only {low:.1f}"
        note = f"Our {len(readings)} readings give {spread}. {RULE_NOTES[rule]}"
        rows.append(percent(f"{rule} alone, set A score (%)", score, ours[column], note))
    together = (
        f"No reading scores over {readings['all six'].max():.1f}. The paper scored against the "
        "Challenge's preliminary labels, which are lost and were probably much stricter "
        "(notebook 09)."
    )
    in_b = (
        "Measuring amplitude after 2 s, with the trimming's seam ignored, rejects "
        f"{readings['set B'][MATCHES_SET_B]}. That reading was picked because, with the method "
        "unchanged, it matches."
    )
    return [
        *rows,
        percent(
            "all six rules, set A score (%)", published.SCORE_TOGETHER, ours["all six"], together
        ),
        count("set B, unacceptable", published.SET_B_REJECTED, int(ours["set B"]), in_b),
        uncheckable(
            "set B score (%)",
            f"{published.SET_B_SCORE}",
            "The labels of set B were never published.",
        ),
    ]


def _figure_rows(steps: Steps, set_a: eq.Cohort) -> list[Row]:
    def verdict(figure: str, number: str, printed: str, note: str = "") -> Row:
        kept = steps.passes(steps.measure(set_a[number], steps.limits), steps.limits)
        ours = "acceptable" if kept else "unacceptable"
        return words(f"figure {figure}, verdict on {number}", printed, ours, note)

    def leads(rule: str, printed: str, note: str = "") -> Row:
        record = set_a["1086219"]
        broken = steps.leads_breaking(steps.measure(record, steps.limits), steps.limits)
        ours = " ".join(np.array(record.leads)[broken[list(published.SCORE_ALONE).index(rule)]])
        return words(f"figure 1, leads with {rule}", printed, ours, note)

    return [
        verdict("1", "1086219", "unacceptable"),
        leads("flat line", "V6", "V1 also sits on the rail for seconds; the caption omits it."),
        leads(
            "baseline drift", "V1 V2", "V6 is stuck on the rail, so its baseline is far off too."
        ),
        leads("steep slope", "V1 V2"),
        verdict(
            "2",
            published.PACED_RECORD,
            "acceptable",
            "The trimming ends inside the paced QRS and leaves a step, and the lagging baseline "
            "adds to the amplitude. With a baseline that does not lag, and that seam ignored, "
            "the record is kept.",
        ),
        verdict("3", "1961627", "unacceptable"),
        verdict("4a", "2428645", "unacceptable"),
        uncheckable(
            "figure 4b, verdict",
            "acceptable",
            "Its caption repeats the record number of figure 4a.",
        ),
    ]
