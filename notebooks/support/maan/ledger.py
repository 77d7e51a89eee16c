"""Every claim that the paper prints, against what the notebook's cells give."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import ecgqlib as eq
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
from support.maan.pictures import lead_i_is_upright
from support.maan.published import TABLE_3, TABLE_4, TABLE_5

Mask = NDArray[np.bool_]


def ledger(
    set_a: eq.Cohort,
    *,
    limits: Any,
    verdicts: Callable[[Any], Mask],
    refitted: Any,
    fits: pd.DataFrame,
    table_3: pd.DataFrame,
    table_5: pd.DataFrame,
    swapped_arms: Mask,
    flat_ii: list[str],
) -> object:
    rest = [
        count(
            "acceptable records",
            775,
            int(set_a.labels.sum()),
            "The paper's are probably today's, and the two that have no label.",
        ),
        _table_2_row(fits),
        *_table_3_rows(table_3),
        _table_4_row(refitted),
        *_arm_rows(set_a, swapped_arms),
        *_table_5_rows(table_5),
        count(
            "right arm and neutral, suspects",
            3,
            len(flat_ii),
            f"The paper gives no limit for flat. Ours is {limits.flat_mv:g} mV.",
        ),
        uncheckable(
            "Mason-Likar, lead I fits worse",
            "161 of 180",
            "The pairs of standard and Mason-Likar ECGs are private.",
        ),
        uncheckable(
            "Mason-Likar, records under a cut-off", "0", "It needs the same private pairs."
        ),
    ]
    return folded_ledger("maan", _score_rows(set_a, limits, verdicts, refitted), rest, set_a)


def _score_rows(
    set_a: eq.Cohort, limits: Any, verdicts: Callable[[Any], Mask], refitted: Any
) -> list[Row]:
    printed, refit, negated = (
        eq.scoring.confusion(set_a, verdicts(each))
        for each in (limits, refitted, replace(limits, ii=-limits.ii))
    )
    accuracy = (
        "The paper probably had today's unacceptable list, so revised labels are an unlikely "
        f"cause. Cut-offs refitted to the same records score {100 * refit.accuracy:.1f}."
    )
    kept = (
        f"The abstract says 97.0. Table 4 rejects {printed.good_rejected} acceptable records, most "
        f"through II and V6. With −0.61 for lead II it keeps {100 * negated.good_passed:.1f}%."
    )
    caught = (
        f"With −0.61 for lead II, which all but switches it off, we get "
        f"{100 * negated.bad_caught:.1f}. That reading was picked because, with the method "
        "unchanged, it matches."
    )
    return [
        percent("set A accuracy (%)", 92.2, 100 * printed.accuracy, accuracy),
        percent("sensitivity (%)", 97.2, 100 * printed.good_passed, kept),
        percent("specificity (%)", 75.1, 100 * printed.bad_caught, caught),
    ]


def _table_2_row(fits: pd.DataFrame) -> Row:
    every, calm = (
        f"{fits[column].min():.2f} to {fits[column].max():.2f}"
        for column in ("mean gap to Table 2", "mean gap without them")
    )
    note = (
        f"The paper's 180 ECGs are private. This is the range over {len(fits)} fits, each to 180 "
        f"acceptable records of set A. Without those that reach 10 mV, it is {calm}."
    )
    return stand_in("table 2, the direct matrix", "64 weights", f"off by {every} on average", note)


def _table_3_rows(ours: pd.DataFrame) -> list[Row]:
    rows = []
    for matrix in ("quasi-inverse", "direct"):
        cells = [fraction("", *pair) for pair in zip(TABLE_3[matrix], ours[matrix], strict=True)]
        rows.append(together(f"table 3, mean r of each lead, {matrix}", cells))
    bounds, exact = [], []
    for printed, p in zip(TABLE_3["p"], ours["p, one-sided"], strict=True):
        if printed.startswith("<"):
            bounds.append(words("", printed, printed if p < float(printed[1:]) else f"{p:.3f}"))
        else:
            exact.append(fraction("", float(printed), p))
    two_sided = ", ".join(f"{p:.3f}" for p in ours["p, two-sided"][["V3", "V4", "V6"]])
    note = (
        "The test is not named. We took a one-sided unpaired t-test because it matches; "
        f"two-sided gives {two_sided}."
    )
    return [
        *rows,
        together("table 3, p of V3, V4 and V6", exact, note),
        together("table 3, p of the other leads", bounds, "By the same test."),
    ]


def _table_4_row(refitted: Any) -> Row:
    cells = [
        words("", f"{printed:g}", "off") if ours == -1 else fraction("", printed, ours)
        for printed, ours in zip(TABLE_4, vars(refitted).values(), strict=False)
    ]
    note = (
        "Our search is not Excel's. Off means that it left the cut-off at −1, where it rejects "
        "only a constant lead. Several cut-offs rest on a handful of records."
    )
    return together("table 4, the best cut-off of each lead", cells, note)


def _arm_rows(set_a: eq.Cohort, flagged: Mask) -> list[Row]:
    counts = eq.scoring.confusion(set_a, ~flagged)
    upright = sum(lead_i_is_upright(set_a[name]) for name in np.array(set_a.names)[flagged])
    by_label = [count("", 21, counts.good_rejected), count("", 2, counts.bad_rejected)]
    return [
        together(
            "lead I under −0.25: acceptable, unacceptable",
            by_label,
            f"Of the {flagged.sum()} that we flag, {upright} have an upright lead I, so they are "
            "unlikely swaps. The paper lists no records, so we cannot tell which it lacks.",
        ),
        uncheckable(
            "lead I under −0.25: paced, truly inverted",
            "3, 20",
            "It takes a diagnosis, and set A has no such labels.",
        ),
        uncheckable("lead I inverted, yet above −0.25", "3", "The paper does not name them."),
    ]


def _table_5_rows(ours: pd.DataFrame) -> list[Row]:
    right, tested = int(ours["right"]["V2"]), int(ours["of"]["V2"])
    printed, hospital = (TABLE_5[column] for column in TABLE_5)
    cells = [percent("", *pair) for pair in zip(printed, ours["ours, %"], strict=True)]
    return [
        together("table 5, set A, each lead (%)", cells),
        together(
            "left arm and leg: V2 right, records tested",
            [count("", 540, right), count("", 752, tested)],
            "We leave out the two unlabelled records, and set aside more as arm swaps.",
        ),
        uncheckable(
            "table 5, hospital set, each lead (%)",
            ", ".join(map(str, hospital)),
            "The hospital's 180 ECGs are private. The paper's discussion has 75.5 for V1.",
        ),
    ]
