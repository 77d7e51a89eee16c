"""Every result that Martínez-Tabares and colleagues print, beside ours."""

from dataclasses import replace

import numpy as np

from ecgqlib._evaluation import martinez as study
from ecgqlib._evaluation.martinez_calibration import FrontEnd, calibrate
from ecgqlib.methods.martinez import PRINTED, WORKING, zeta
from ecgqlib.scoring import ledger
from ecgqlib.scoring._metrics import confusion

PUBLISHED_SENSITIVITY = 86
PUBLISHED_SPECIFICITY = 91
PUBLISHED_TABLE_I = {  # recording: channel, value
    "1968453": (11, -16000),
    "2080991": (7, 0),
    "2151032": (8, -15996),
    "2536401": (8, -16000),
    "2537839": (10, -16000),
    "2883516": (9, -15992),
}


def ledger_rows(measured: study.Measured) -> list[ledger.Row]:
    return [
        ledger.fraction("worked example, ζ", 0.325, float(zeta(phi=0.95, chi=0.5, sigma=0.4))),
        *_calibration_rows(),
        *_label_rows(measured),
        *_score_rows(measured),
        *_figure_4_rows(measured),
        *_table_rows(measured),
    ]


def _calibration_rows() -> list[ledger.Row]:
    return [
        ledger.stand_in(
            "calibration, ρ of the standard machine (%)",
            "over 95",
            f"{100 * min(calibrate(FrontEnd()).values()):.1f}",
            "The lowest of three simulated waves, through a simulated 0.05 to 150 Hz front end.",
        ),
        ledger.uncheckable(
            "calibration, ρ of the two machines on test (%)",
            "about 80",
            "It needs those machines. Their bands and noise are not given, so a simulation could "
            "be set to any value.",
        ),
    ]


def _label_rows(measured: study.Measured) -> list[ledger.Row]:
    records, good, bad = len(measured.cohort), int(measured.good.sum()), int((~measured.good).sum())
    revised = "The labels were revised during the Challenge; we count today's lists."
    conflict = "The paper's two counts disagree, and this pair adds up to 997."
    return [
        ledger.count("set A, records", 1000, records),
        ledger.count("section III, acceptable", 775, good, revised),
        ledger.count("section III, unacceptable", 223, bad, revised),
        ledger.count("section III, indeterminate", 2, records - good - bad),
        ledger.count("section IV, acceptable", 764, good, conflict),
        ledger.count("section IV, unacceptable", 233, bad, conflict),
    ]


def _score_rows(measured: study.Measured) -> list[ledger.Row]:
    scores = measured.labelled(measured.scores())
    cut = np.quantile(scores[measured.good], 1 - PUBLISHED_SPECIFICITY / 100)
    points = study.operating_points(measured)
    with_conditions = points.loc["the same, and the conditions reject"]
    as_printed = (
        f"The highest literal ζ is {measured.scores(PRINTED).max():.2f}, so 0.8 rejects them all. "
        f"No reading scores over {study.readings(measured)['% at 0.8'].max()}% at 0.8."
    )
    trade = (
        f"At the paper's specificity, ζ catches {(scores[~measured.good] < cut).mean():.1%}. If "
        f"the conditions reject too, sensitivity is {with_conditions['sensitivity %']} and "
        f"specificity {with_conditions['specificity %']}."
    )
    fitted = (
        f"The threshold was fitted here; cross-validated, {study.cross_validated(measured):.1%}. "
        f"The paper may mean the area under its ROC curve; ours is "
        f"{measured.auroc(measured.scores()):.3f}."
    )
    rows = [
        ledger.uncheckable(
            "first trial, sensitivity and specificity (%)",
            "about 86",
            "The paper does not say how this trial differed from its final one.",
        )
    ]
    for name, limits, rates_note, accuracy_note in (
        ("literal at 0.8", PRINTED, as_printed, as_printed),
        (f"working at {WORKING.min_zeta:g}", WORKING, trade, fitted),
    ):
        counts = confusion(measured.cohort, measured.accepted(limits))
        caught, kept = 100 * counts.bad_caught, 100 * counts.good_passed
        accuracy = "over 90" if counts.accuracy > 0.9 else f"{100 * counts.accuracy:.1f}"
        rows += [
            ledger.percent(f"sensitivity, {name} (%)", PUBLISHED_SENSITIVITY, caught, rates_note),
            ledger.percent(f"specificity, {name} (%)", PUBLISHED_SPECIFICITY, kept, rates_note),
            ledger.words(f"accuracy, {name} (%)", "over 90", accuracy, accuracy_note),
        ]
    return rows


def _figure_4_rows(measured: study.Measured) -> list[ledger.Row]:
    counts = confusion(measured.cohort, measured.accepted(replace(WORKING, min_zeta=0.8)))
    highest = measured.labelled(measured.scores())[~measured.good].max()
    return [
        ledger.words(
            "figure 4, unacceptable records over 0.8",
            "some",
            "some" if counts.bad_kept else "none",
            f"Working reading: their highest ζ is {highest:.2f}.",
        ),
        ledger.words(
            "figure 4, acceptable records under 0.8",
            "some",
            "most" if counts.good_passed < 0.5 else "some" if counts.good_rejected else "none",
            f"Working reading: {counts.good_rejected} of {measured.good.sum()}. The paper's ζ "
            "seems to run on a higher scale than any of our readings.",
        ),
    ]


def _table_rows(measured: study.Measured) -> list[ledger.Row]:
    table = study.constant_leads(measured.cohort)
    describe = "channel {} at {}".format
    found = {name: describe(channel, value) for name, channel, value, *_ in table.to_numpy()}
    scores = measured.scores()[np.isin(measured.cohort.names, table["recording"])]
    return [
        ledger.count("table I, records", len(PUBLISHED_TABLE_I), len(found)),
        *(
            ledger.words(f"table I, {name}", describe(*printed), found.get(name, "not found"))
            for name, printed in PUBLISHED_TABLE_I.items()
        ),
        ledger.fraction(
            "ζ of acceptable records with a flat lead, roughly",
            0.5,
            float(scores.mean()) if len(scores) else np.nan,
            f"The mean over Table I, whose ζ runs from {table['ζ'].min()} to {table['ζ'].max()} "
            "under the working reading.",
        ),
    ]
