"""Every claim that the paper prints, against what the notebook's cells give."""

from dataclasses import replace

import numpy as np
import pandas as pd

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
from support.maan.names import Mask, Notebook, Thresholds
from support.maan.pictures import lead_i_is_upright
from support.maan.published import TABLE_3, TABLE_4, TABLE_5
from support.namespace import Namespace, as_attributes


def ledger(namespace: Namespace) -> object:
    """Set every claim that the paper prints beside the notebook's own result.

    Parameters
    ----------
    namespace : dict
        The notebook's `globals()`. support/maan/names.py lists the names that are used.

    Returns
    -------
    object
        A table with the headline rows in view, and the rest folded away.
    """
    notebook: Notebook = as_attributes(namespace)
    set_a = notebook.set_a
    rest = [
        count(
            "acceptable records",
            775,
            int(set_a.labels.sum()),
            "The paper's are probably today's, and the two that have no label.",
        ),
        _table_2_row(notebook.fits),
        *_table_3_mean_rows(notebook.table_3),
        *_table_3_p_rows(notebook.table_3),
        _table_4_row(notebook.refitted),
        *_arm_rows(set_a, notebook.swapped_arms),
        *_table_5_rows(notebook.table_5),
        count(
            "right arm and neutral, suspects",
            3,
            len(notebook.flat_ii),
            f"The paper gives no limit for flat. Ours is {notebook.LIMITS.flat_mv:g} mV.",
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
    return folded_ledger("maan", _score_rows(notebook), rest, set_a)


def _score_rows(notebook: Notebook) -> list[Row]:
    """Compare the accuracy, sensitivity and specificity on set A."""

    def counts_with(limits: Thresholds) -> eq.scoring.Confusion:
        return eq.scoring.confusion(notebook.set_a, notebook.verdicts(limits))

    ours = counts_with(notebook.LIMITS)
    refitted = counts_with(notebook.refitted)
    negative_ii = counts_with(replace(notebook.LIMITS, ii=-notebook.LIMITS.ii))
    accuracy_note = (
        "The paper probably had today's unacceptable list, so revised labels are an unlikely "
        f"cause. Cut-offs refitted to the same records score {100 * refitted.accuracy:.1f}."
    )
    sensitivity_note = (
        f"The abstract says 97.0. Table 4 rejects {ours.good_rejected} acceptable records, most "
        f"through II and V6. With −0.61 for lead II it keeps {100 * negative_ii.good_passed:.1f}%."
    )
    specificity_note = (
        "With −0.61 for lead II, which all but switches it off, we get "
        f"{100 * negative_ii.bad_caught:.1f}. That reading was picked because, with the method "
        "unchanged, it matches."
    )
    return [
        percent("set A accuracy (%)", 92.2, 100 * ours.accuracy, accuracy_note),
        percent("sensitivity (%)", 97.2, 100 * ours.good_passed, sensitivity_note),
        percent("specificity (%)", 75.1, 100 * ours.bad_caught, specificity_note),
    ]


def _table_2_row(fits: pd.DataFrame) -> Row:
    """Report how far our fitted matrices are from the printed one."""
    gaps = _range_of(fits["mean gap to Table 2"])
    gaps_without_artefacts = _range_of(fits["mean gap without them"])
    note = (
        f"The paper's 180 ECGs are private. This is the range over {len(fits)} fits, each to 180 "
        "acceptable records of set A. Without those that reach 10 mV, it is "
        f"{gaps_without_artefacts}."
    )
    return stand_in("table 2, the direct matrix", "64 weights", f"off by {gaps} on average", note)


def _range_of(values: "pd.Series[float]") -> str:
    """Write the lowest and the highest value, as in "0.05 to 0.40"."""
    return f"{values.min():.2f} to {values.max():.2f}"


def _table_3_mean_rows(table_3: pd.DataFrame) -> list[Row]:
    """Compare the mean correlations of the leads, with one row for each matrix."""
    rows = []
    for matrix in ("quasi-inverse", "direct"):
        pairs = zip(TABLE_3[matrix], table_3[matrix], strict=True)
        cells = [fraction("", printed, ours) for printed, ours in pairs]
        rows.append(together(f"table 3, mean r of each lead, {matrix}", cells))
    return rows


def _table_3_p_rows(table_3: pd.DataFrame) -> list[Row]:
    """Compare the p values. The paper prints three as numbers, and the rest as upper bounds."""
    number_cells = []
    bound_cells = []
    for printed, p in zip(TABLE_3["p"], table_3["p, one-sided"], strict=True):
        if printed.startswith("<"):
            bound = float(printed.removeprefix("<"))
            ours = printed if p < bound else f"{p:.3f}"
            bound_cells.append(words("", printed, ours))
        else:
            number_cells.append(fraction("", float(printed), p))
    two_sided = ", ".join(f"{p:.3f}" for p in table_3["p, two-sided"][["V3", "V4", "V6"]])
    note = (
        "The test is not named. We took a one-sided unpaired t-test because it matches; "
        f"two-sided gives {two_sided}."
    )
    return [
        together("table 3, p of V3, V4 and V6", number_cells, note),
        together("table 3, p of the other leads", bound_cells, "By the same test."),
    ]


def _table_4_row(refitted: Thresholds) -> Row:
    """Compare the printed cut-offs with those that the notebook's search found."""
    cells = []
    # The cut-offs are the first eight fields. The later ones belong to the swap tests.
    for printed, ours in zip(TABLE_4, vars(refitted).values(), strict=False):
        if ours == -1:
            cells.append(words("", f"{printed:g}", "off"))
        else:
            cells.append(fraction("", printed, ours))
    note = (
        "Our search is not Excel's. Off means that it left the cut-off at −1, where it rejects "
        "only a constant lead. Several cut-offs rest on a handful of records."
    )
    return together("table 4, the best cut-off of each lead", cells, note)


def _arm_rows(set_a: eq.Cohort, flagged: Mask) -> list[Row]:
    """Compare the claims about swapped arms. `flagged` is True where the lead I test fires."""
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


def _table_5_rows(table_5: pd.DataFrame) -> list[Row]:
    """Compare the claims about a swapped left arm and left leg."""
    right = int(table_5["right"]["V2"])
    tested = int(table_5["of"]["V2"])
    pairs = zip(TABLE_5["paper, set A, %"], table_5["ours, %"], strict=True)
    cells = [percent("", printed, ours) for printed, ours in pairs]
    return [
        together("table 5, set A, each lead (%)", cells),
        together(
            "left arm and leg: V2 right, records tested",
            [count("", 540, right), count("", 752, tested)],
            "We leave out the two unlabelled records, and set aside more as arm swaps.",
        ),
        uncheckable(
            "table 5, hospital set, each lead (%)",
            ", ".join(map(str, TABLE_5["paper, hospital set, %"])),
            "The hospital's 180 ECGs are private. The paper's discussion has 75.5 for V1.",
        ),
    ]
