"""Every claim that the paper prints, against what the notebook's cells give."""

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
from support.martinez import published
from support.martinez.names import Floats, Notebook
from support.martinez.published import SENSITIVITY_PERCENT, SPECIFICITY_PERCENT
from support.namespace import Namespace, as_attributes

PICKED = "autocorrelation"  # the reading in the headline rows, picked because it works at 0.8


def ledger(namespace: Namespace) -> object:
    """Set every claim that the paper prints beside the notebook's own result.

    Parameters
    ----------
    namespace : dict
        The notebook's `globals()`. support/martinez/names.py lists the names that are used.

    Returns
    -------
    object
        A table with the headline rows in view, and the rest folded away.
    """
    notebook: Notebook = as_attributes(namespace)
    set_a = notebook.set_a
    counts = {name: eq.scoring.confusion(set_a, kept) for name, kept in notebook.kept.items()}
    rest = [
        *_literal_rows(counts["literal"], highest_zeta=notebook.zetas["literal"].max()),
        *_working_rows(counts["working"]),
        *_figure_4_rows(counts[PICKED]),
        *_table_1_rows(notebook.table_1),
        fraction("worked example, ζ", 0.325, notebook.worked_example),
        *_label_rows(set_a),
        *_calibration_rows(notebook.calibrate(notebook.STANDARD)),
        uncheckable(
            "first trial, sensitivity and specificity (%)",
            "about 86",
            "The paper does not say how this trial differed from its final one.",
        ),
    ]
    return folded_ledger("martinez", _headlines(counts[PICKED]), rest, set_a)


def _headlines(counts: Confusion) -> list[Row]:
    """Compare the accuracy, sensitivity and specificity of the picked reading."""
    good, bad = published.ACCEPTABLE_RECORDS, published.UNACCEPTABLE_RECORDS
    implied_accuracy = (SPECIFICITY_PERCENT * good + SENSITIVITY_PERCENT * bad) / (good + bad)
    return [
        _accuracy_row(
            f"{PICKED} at 0.8",
            counts,
            "This reading was picked from many, because it works at the printed threshold. The "
            f"paper's own two rates give {implied_accuracy:.1f}.",
        ),
        percent(
            f"sensitivity, {PICKED} at 0.8 (%)",
            SENSITIVITY_PERCENT,
            100 * counts.bad_caught,
            "Even the picked reading catches fewer than the paper, and we do not know why.",
        ),
        percent(
            f"specificity, {PICKED} at 0.8 (%)",
            SPECIFICITY_PERCENT,
            100 * counts.good_passed,
            "The picked reading is more lenient than the paper with both labels.",
        ),
    ]


def _literal_rows(counts: Confusion, highest_zeta: float) -> list[Row]:
    """Compare the scores of the literal reading."""
    reading = "literal at 0.8"
    return [
        _accuracy_row(
            reading,
            counts,
            f"The highest literal ζ is {highest_zeta:.2f}, so 0.8 rejects every record.",
        ),
        _rates_row(
            reading,
            counts,
            "Rejecting everything catches every unacceptable record, and keeps no acceptable one.",
        ),
    ]


def _working_rows(counts: Confusion) -> list[Row]:
    """Compare the scores of the working reading."""
    reading = "working at its own threshold"
    return [
        _accuracy_row(
            reading,
            counts,
            "Its threshold was fitted to these records. Section 5 gives the held-out score.",
        ),
        _rates_row(
            reading,
            counts,
            "The most accurate threshold is a lenient one, since most records are acceptable.",
        ),
    ]


def _accuracy_row(reading: str, counts: Confusion, note: str) -> Row:
    """Compare an accuracy with the paper's "over 90", which is a bound and has no tolerance."""
    ours = "over 90" if counts.accuracy > 0.9 else f"{100 * counts.accuracy:.1f}"
    return words(f"accuracy, {reading} (%)", "over 90", ours, note)


def _rates_row(reading: str, counts: Confusion, note: str) -> Row:
    """Compare the sensitivity and the specificity in one row."""
    rates = [
        percent("", SENSITIVITY_PERCENT, 100 * counts.bad_caught),
        percent("", SPECIFICITY_PERCENT, 100 * counts.good_passed),
    ]
    return together(f"sensitivity and specificity, {reading} (%)", rates, note)


def _figure_4_rows(counts: Confusion) -> list[Row]:
    """Check the paper's remark that some records of each label lie on the wrong side of 0.8."""
    return [
        _wrong_side_row("unacceptable records over 0.8", counts.bad_kept, counts.bad_rejected),
        _wrong_side_row("acceptable records under 0.8", counts.good_rejected, counts.good_kept),
    ]


def _wrong_side_row(item: str, wrong: int, right: int) -> Row:
    """Put the number of wrong verdicts on one label into a word, and compare it with "some"."""
    if wrong > right:
        ours = "most"
    elif wrong > 0:
        ours = "some"
    else:
        ours = "none"
    note = f"{wrong} of {wrong + right}, under the reading that was picked to match."
    return words(f"figure 4, {item}", "some", ours, note)


def _table_1_rows(table_1: pd.DataFrame) -> list[Row]:
    """Compare the constant leads of table I, and the mean ζ of their records."""
    our_leads = set(zip(table_1["recording"], table_1["channel"], table_1["value"], strict=True))
    found = f"{len(our_leads & published.TABLE_1)} leads"
    not_in_paper = our_leads - published.TABLE_1
    if not_in_paper:
        found += f", and {len(not_in_paper)} more"
    means = table_1.filter(like="ζ").astype(float).mean()
    return [
        words(
            "table I, constant leads in acceptable records",
            f"{len(published.TABLE_1)} leads",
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
    """Compare the number of records with each label. The paper counts them in two sections."""
    good = int(set_a.labels.sum())
    bad = int((~set_a.labels).sum())
    unlabelled = len(set_a) - good - bad
    return [
        together(
            "section III, records: acceptable, unacceptable, neither",
            [
                count("", published.ACCEPTABLE_RECORDS, good),
                count("", published.UNACCEPTABLE_RECORDS, bad),
                count("", 2, unlabelled),
            ],
            "The paper's lists seem to differ from today's by a few records.",
        ),
        together(
            "section IV, records: acceptable, unacceptable",
            [count("", 764, good), count("", 233, bad)],
            "The paper's two counts disagree, and this pair adds up to 997.",
        ),
    ]


def _calibration_rows(rho: Floats) -> list[Row]:
    """Compare the calibration. `rho` has a value for each wave, through the standard front end."""
    return [
        stand_in(
            "calibration, ρ of the standard machine (%)",
            "over 95",
            f"{100 * rho.min():.1f}",
            "The lowest of three simulated waves, through a simulated front end.",
        ),
        uncheckable(
            "calibration, ρ of the two machines on test (%)",
            "about 80",
            "It needs those machines. Their bands and noise are not given, so a simulation could "
            "be set to any value.",
        ),
    ]
