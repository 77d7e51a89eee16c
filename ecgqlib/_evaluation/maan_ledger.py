"""Every result that Maan and colleagues print, beside ours."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ecgqlib._evaluation import maan_tables as tables
from ecgqlib._evaluation.maan import Measured
from ecgqlib._types import Floats
from ecgqlib.methods.maan import DIRECT, LEADS, PRINTED
from ecgqlib.scoring import ledger
from ecgqlib.scoring._metrics import confusion

PUBLISHED_TABLE_3 = {
    "quasi-inverse": (0.667, 0.922, 0.537, 0.586, 0.839, 0.865, 0.538, 0.902),
    "direct": (0.773, 0.945, 0.874, 0.773, 0.851, 0.885, 0.868, 0.909),
}
PUBLISHED_P = ("<0.001", "<0.01", "<0.001", "<0.001", "0.156", "0.031", "<0.001", "0.208")
PUBLISHED_TABLE_5 = (55.2, 44.6, 57.3, 71.6, 46.4, 42.4, 41.4, 43.5)
_PUBLISHED_TABLE_5_HOSPITAL = (66.1, 54.4, 75.6, 70.6, 67.8, 52.2, 51.1, 46.1)

_PRIVATE = "The 180 pairs of standard and Mason-Likar ECGs are private."
_NO_LABELS = "It takes a diagnosis. The paper names no records, and set A has no such labels."


def ledger_rows(measured: Measured, fitted: Floats) -> list[ledger.Row]:
    """`fitted` is our own direct matrix, to stand beside Table 2."""
    return [
        *_score_rows(measured),
        *_table_3_rows(tables.table_3(measured)),
        *_table_4_rows(tables.table_4(measured)),
        *_arm_rows(measured),
        *_table_5_rows(tables.table_5(measured)),
        _neutral_row(measured),
        ledger.uncheckable("Mason-Likar, lead I fits worse (of 180)", "161", _PRIVATE),
        ledger.uncheckable("Mason-Likar, records under a cut-off", "0", _PRIVATE),
        *_table_2_rows(fitted),
    ]


def _score_rows(measured: Measured) -> list[ledger.Row]:
    printed, refitted, negated = (
        confusion(measured.cohort, measured.accepted(limits))
        for limits in (PRINTED, measured.refit(), replace(PRINTED, ii=-PRINTED.ii))
    )
    accuracy = f"Cut-offs refitted to the same records score {100 * refitted.accuracy:.1f}."
    kept = (
        f"Table 4 rejects {printed.good_rejected} acceptable records, most through II and V6. "
        f"With −0.61 for lead II it keeps {100 * negated.good_passed:.1f}%."
    )
    caught = (
        f"With −0.61 for lead II we get {100 * negated.bad_caught:.1f}, "
        "which hints at a lost minus sign."
    )
    good = int(measured.cohort.labels.sum())
    return [
        ledger.percent("set A accuracy (%)", 92.2, 100 * printed.accuracy, accuracy),
        ledger.percent("sensitivity, results (%)", 97.2, 100 * printed.good_passed, kept),
        ledger.percent("sensitivity, abstract (%)", 97.0, 100 * printed.good_passed, kept),
        ledger.percent("specificity (%)", 75.1, 100 * printed.bad_caught, caught),
        ledger.count("acceptable records", 775, good, "The labels were revised after the paper."),
    ]


def _table_3_rows(ours: pd.DataFrame) -> list[ledger.Row]:
    rows = [
        ledger.fraction(f"table 3, {matrix}, {lead}", published, mean)
        for matrix, column in PUBLISHED_TABLE_3.items()
        for lead, published, mean in zip(LEADS, column, ours[matrix], strict=True)
    ]
    for lead, published, p, two_sided in zip(
        LEADS, PUBLISHED_P, ours["p, one-sided"], ours["p, two-sided"], strict=True
    ):
        item = f"table 3, p, {lead}"
        if published.startswith("<"):
            bound = published if p < float(published[1:]) else f"{p:.3f}"
            rows.append(ledger.words(item, published, bound, "One-sided unpaired t-test."))
        else:
            note = f"The test is not named. Ours is one-sided; two-sided gives {two_sided:.3f}."
            rows.append(ledger.fraction(item, float(published), p, note))
    return rows


def _table_4_rows(ours: pd.DataFrame) -> list[ledger.Row]:
    return [
        ledger.fraction(
            f"table 4, refitted cut-off, {lead}",
            row["printed"],
            row["refitted"],
            "Our search is not Excel's. Its range over ten folds is "
            f"{row['lowest in a fold']:g} to {row['highest in a fold']:g}; the printed value "
            f"fails {row['acceptable records failing it']:g} of the acceptable records.",
        )
        for lead, row in ours.iterrows()
    ]


def _arm_rows(measured: Measured) -> list[ledger.Row]:
    cohort, flagged = measured.cohort, measured.arms_swapped()
    counts = confusion(cohort, ~flagged)
    upright = sum(
        tables.lead_i_is_upright(cohort[name]) for name in np.array(cohort.names)[flagged]
    )
    note = (
        f"Of the {flagged.sum()} that we flag, {upright} have an upright lead I, so they are "
        "unlikely swaps. The paper lists no records, so we cannot tell which it lacks."
    )
    return [
        ledger.count("lead I under −0.25", 23, int(flagged.sum()), note),
        ledger.count("lead I under −0.25, acceptable", 21, counts.good_rejected, note),
        ledger.count("lead I under −0.25, unacceptable", 2, counts.bad_rejected, note),
        ledger.uncheckable("lead I under −0.25, paced", "3", _NO_LABELS),
        ledger.uncheckable("lead I under −0.25, truly inverted", "20", _NO_LABELS),
        ledger.uncheckable("lead I inverted, yet above −0.25", "3", _NO_LABELS),
    ]


def _table_5_rows(ours: pd.DataFrame) -> list[ledger.Row]:
    right, tested = (int(ours[column]["V2"]) for column in ("right", "of"))
    note = "Today's labels accept fewer records, and we set aside more as arm swaps."
    return [
        ledger.count("left arm and leg, records tested", 752, tested, note),
        ledger.count("left arm and leg, V2 right", 540, right, f"We test {tested}, not 752."),
        *(
            ledger.percent(f"table 5, set A, {lead} (%)", published, percent)
            for lead, published, percent in zip(
                LEADS, PUBLISHED_TABLE_5, ours["percent"], strict=True
            )
        ),
        *(
            ledger.uncheckable(f"table 5, hospital set, {lead} (%)", str(published), _PRIVATE)
            for lead, published in zip(LEADS, _PUBLISHED_TABLE_5_HOSPITAL, strict=True)
        ),
        ledger.uncheckable("hospital set, V1, as the discussion has it (%)", "75.5", _PRIVATE),
    ]


def _neutral_row(measured: Measured) -> ledger.Row:
    found, looser = (len(tables.neutral_suspects(measured.cohort, mv)) for mv in (0.1, 0.2))
    note = f"The paper gives no limit for flat. Ours is 0.1 mV; 0.2 mV finds {looser}."
    return ledger.count("right arm and neutral, suspects", 3, found, note)


def _table_2_rows(fitted: Floats) -> list[ledger.Row]:
    return [
        ledger.stand_in(
            f"table 2, {LEADS[row]} into {LEADS[column]}",
            f"{published:g}",
            f"{fitted[row, column]:z.2f}",
            "Fitted on the first 180 acceptable records of set A.",
        )
        for (row, column), published in np.ndenumerate(DIRECT)
    ]
