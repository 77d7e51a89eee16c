"""Every claim that the paper prints, against what the notebook's cells give."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

import ecgqlib as eq
from ecgqlib.scoring import Confusion
from ecgqlib.scoring.ledger import (
    Row,
    count,
    fraction,
    percent,
    stand_in,
    together,
    uncheckable,
    words,
)
from support.ledgers import folded_ledger
from support.martinez.readings import Floats, Mask

SENSITIVITY = 86
SPECIFICITY = 91
TABLE_I = {  # recording, channel, value
    ("1968453", 11, -16000),
    ("2080991", 7, 0),
    ("2151032", 8, -15996),
    ("2536401", 8, -16000),
    ("2537839", 10, -16000),
    ("2883516", 9, -15992),
}
FILE_COLUMNS = ["I", "II", "III", "aVR", "aVF", "aVL", "V1", "V2", "V3", "V4", "V5", "V6"]
COUNTS_PER_MV = 200
PICKED = "autocorrelation"


def constant_leads(set_a: eq.Cohort, scores: Mapping[str, Floats]) -> pd.DataFrame:
    """Table I: every lead that never changes, in a record that is labelled acceptable."""
    rows = []
    for row in eq.scoring.labelled_rows(set_a)[set_a.labels.to_numpy()]:
        record = set_a[set_a.names[row]]
        for lead in np.array(record.leads)[np.ptp(record.signal, axis=1) == 0]:
            found = [FILE_COLUMNS.index(lead) + 1, round(record[lead][0] * COUNTS_PER_MV), lead]
            rows.append([record.name, *found, *(zeta[row] for zeta in scores.values())])
    columns = ["recording", "channel", "value", "lead", *(f"ζ, {name}" for name in scores)]
    return pd.DataFrame(rows, columns=columns)


def ledger(
    set_a: eq.Cohort,
    scores: Mapping[str, Floats],
    kept: Mapping[str, Mask],
    table_1: pd.DataFrame,
    *,
    worked_example: float,
    calibration: Floats,
) -> object:
    """`scores` and `kept` have an entry for each of the notebook's three readings."""
    counts = {name: eq.scoring.confusion(set_a, verdicts) for name, verdicts in kept.items()}
    rest = [
        *_other_readings(counts, highest_literal=scores["literal"].max()),
        *_figure_4_rows(counts),
        *_table_rows(table_1),
        fraction("worked example, ζ", 0.325, worked_example),
        *_label_rows(set_a),
        stand_in(
            "calibration, ρ of the standard machine (%)",
            "over 95",
            f"{100 * calibration.min():.1f}",
            "The lowest of three simulated waves, through a simulated front end.",
        ),
        uncheckable(
            "calibration, ρ of the two machines on test (%)",
            "about 80",
            "It needs those machines. Their bands and noise are not given, so a simulation could "
            "be set to any value.",
        ),
        uncheckable(
            "first trial, sensitivity and specificity (%)",
            "about 86",
            "The paper does not say how this trial differed from its final one.",
        ),
    ]
    return folded_ledger("martinez", _headlines(counts[PICKED]), rest, set_a)


def _accuracy_row(reading: str, counts: Confusion, note: str) -> Row:
    ours = "over 90" if counts.accuracy > 0.9 else f"{100 * counts.accuracy:.1f}"
    return words(f"accuracy, {reading} (%)", "over 90", ours, note)


def _headlines(counts: Confusion) -> list[Row]:
    implied = (SPECIFICITY * 775 + SENSITIVITY * 223) / 998
    return [
        _accuracy_row(
            f"{PICKED} at 0.8",
            counts,
            "This reading was picked from many, because it works at the printed threshold. The "
            f"paper's own two rates give {implied:.1f}.",
        ),
        percent(
            f"sensitivity, {PICKED} at 0.8 (%)",
            SENSITIVITY,
            100 * counts.bad_caught,
            "Even the picked reading catches fewer than the paper, and we do not know why.",
        ),
        percent(
            f"specificity, {PICKED} at 0.8 (%)",
            SPECIFICITY,
            100 * counts.good_passed,
            "The picked reading is more lenient than the paper with both labels.",
        ),
    ]


def _other_readings(counts: Mapping[str, Confusion], highest_literal: float) -> list[Row]:
    notes = {
        "literal": (
            "literal at 0.8",
            f"The highest literal ζ is {highest_literal:.2f}, so 0.8 rejects every record.",
            "Rejecting everything catches every unacceptable record, and keeps no acceptable one.",
        ),
        "working": (
            "working at its own threshold",
            "Its threshold was fitted to these records. Section 5 gives the held-out score.",
            "The most accurate threshold is a lenient one, since most records are acceptable.",
        ),
    }
    rows = []
    for name, (reading, on_accuracy, on_rates) in notes.items():
        rates = [
            percent("", SENSITIVITY, 100 * counts[name].bad_caught),
            percent("", SPECIFICITY, 100 * counts[name].good_passed),
        ]
        rows.append(_accuracy_row(reading, counts[name], on_accuracy))
        rows.append(together(f"sensitivity and specificity, {reading} (%)", rates, on_rates))
    return rows


def _figure_4_rows(counts: Mapping[str, Confusion]) -> list[Row]:
    picked, rows = counts[PICKED], []
    for item, wrong, right in (
        ("unacceptable records over 0.8", picked.bad_kept, picked.bad_rejected),
        ("acceptable records under 0.8", picked.good_rejected, picked.good_kept),
    ):
        ours = "most" if wrong > right else "some" if wrong else "none"
        note = f"{wrong} of {wrong + right}, under the reading that was picked to match."
        rows.append(words(f"figure 4, {item}", "some", ours, note))
    return rows


def _table_rows(table: pd.DataFrame) -> list[Row]:
    ours = set(zip(table["recording"], table["channel"], table["value"], strict=True))
    found = f"{len(ours & TABLE_I)} leads" + f", and {len(ours - TABLE_I)} more" * bool(
        ours - TABLE_I
    )
    means = table.filter(like="ζ").astype(float).mean()
    return [
        words(
            "table I, constant leads in acceptable records",
            f"{len(TABLE_I)} leads",
            found,
            "A lead counts only if its record, channel and value all agree.",
        ),
        fraction(
            "ζ of acceptable records with a flat lead, roughly",
            0.5,
            means[f"ζ, {PICKED}"],
            "The mean over table I under the picked reading. The paper gives one digit, which is "
            f"coarser than our tolerance. The working reading gives {means['ζ, working']:.2f}.",
        ),
    ]


def _label_rows(set_a: eq.Cohort) -> list[Row]:
    good, bad = int(set_a.labels.sum()), int((~set_a.labels).sum())
    unlabelled = len(set_a) - good - bad
    return [
        together(
            "section III, records: acceptable, unacceptable, neither",
            [count("", 775, good), count("", 223, bad), count("", 2, unlabelled)],
            "The paper's lists seem to differ from today's by a few records.",
        ),
        together(
            "section IV, records: acceptable, unacceptable",
            [count("", 764, good), count("", 233, bad)],
            "The paper's two counts disagree, and this pair adds up to 997.",
        ),
    ]
