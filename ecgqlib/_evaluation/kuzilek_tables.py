"""Kužílek's two tables, the overfitting curve, our other readings, and the ledger."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ecgqlib._evaluation.kuzilek import Measured
from ecgqlib._leads import CHEST_LEADS, STANDARD_LEADS
from ecgqlib.methods import kuzilek
from ecgqlib.methods._kuzilek_fit import RAW, SCALED, Recipe
from ecgqlib.methods.kuzilek import PRINTED
from ecgqlib.scoring import ledger
from ecgqlib.scoring._folds import SEEDS
from ecgqlib.scoring._metrics import confusion, labelled_rows

PUBLISHED_COVERED = {  # noisy, clear
    "flat chest lead": (139, 0),
    "energy": (121, 2),
    "chest peak": (168, 10),
    "peak": (190, 26),
    "range": (199, 26),
    "mean variance": (164, 23),
}
PUBLISHED_TRAINING = 0.999
PUBLISHED_TESTING = 0.836

_WIDTHS = {RAW: np.logspace(2, 8, 7), SCALED: np.logspace(0, 2.25, 10)}
NAMES = {RAW: "raw covariances", SCALED: "scaled covariances"}


def table_1(measured: Measured) -> pd.DataFrame:
    """The records that each rule flags. Our totals include the unlabelled records."""
    rows = {}
    for rule, broken in measured.broken().items():
        noisy, clear = PUBLISHED_COVERED[rule]
        ours = confusion(measured.cohort, ~broken)
        rows[rule] = {
            "total, paper": noisy + clear,
            "total, ours": int(broken.sum()),
            "noisy, paper": noisy,
            "noisy, ours": ours.bad_rejected,
            "clear, paper": clear,
            "clear, ours": ours.good_rejected,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def table_2(measured: Measured) -> pd.DataFrame:
    """Accuracy in training, and cross-validated: the mean and range over the shuffles."""
    rules = confusion(measured.cohort, ~measured.flagged()).accuracy
    rows = {"paper": [PUBLISHED_TRAINING, PUBLISHED_TESTING], "rules alone": [rules, rules]}
    for recipe, name in NAMES.items():
        unseen = [measured.held_out(recipe, seed).accuracy() for seed in SEEDS]
        training = measured.refitted(recipe=recipe).accuracy()
        rows[name] = [training, float(np.mean(unseen)), min(unseen), max(unseen)]
    columns = ["training", "unseen", "worst shuffle", "best shuffle"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def _both_scores(measured: Measured, recipe: Recipe) -> dict[str, float]:
    return {
        "training": measured.refitted(recipe=recipe).accuracy(),
        "cross-validated": measured.held_out(recipe).accuracy(),
    }


def width_curves(measured: Measured) -> pd.DataFrame:
    """Both scores at each kernel width, on one shuffle. Nothing is chosen from these."""
    return pd.DataFrame(
        {"features": NAMES[recipe], "width": width}
        | _both_scores(measured, replace(recipe, width=width))
        for recipe, widths in _WIDTHS.items()
        for width in widths
    )


def svm_readings(measured: Measured) -> pd.DataFrame:
    """Both scores when one of our choices is changed, on one shuffle."""
    rows = {
        "ours": _both_scores(measured, SCALED),
        "no asinh": _both_scores(measured, Recipe(compress=False)),
        "not standardised": _both_scores(measured, Recipe(standardise=False)),
    }
    for lag_ms in (2, 100):
        rows[f"lag {lag_ms} ms"] = _both_scores(Measured(measured.cohort, lag_ms / 1000), SCALED)
    return pd.DataFrame.from_dict(rows, orient="index")


def rule_readings(measured: Measured) -> pd.DataFrame:
    """Table 1's totals under the plainer readings that we did not take."""
    variance, high, low = vars(measured.measurements).values()
    either_side, chest = np.maximum(high, -low), np.isin(STANDARD_LEADS, CHEST_LEADS)
    uncentred = np.array([record.signal.max(axis=1) for record in measured.cohort])
    others = [
        ("energy", "variance, not the sum of squares", variance > PRINTED.energy_counts2),
        ("chest peak", "V1 to V6 only", either_side[:, chest] > PRINTED.chest_peak_counts),
        ("peak", "either side of the mean", either_side > PRINTED.peak_counts),
        ("peak", "mean not removed", uncentred > PRINTED.peak_counts / kuzilek._COUNTS_PER_MV),
    ]
    rows = [
        (rule, reading, int(leads.any(axis=1).sum()), sum(PUBLISHED_COVERED[rule]))
        for rule, reading, leads in others
    ]
    return pd.DataFrame(rows, columns=["rule", "other reading", "total", "total, paper"])


def fewest_noisy_in_paper(measured: Measured) -> int:
    """Table 1 calls all but a few records of rules 1 and 5 noisy, and the two overlap little."""
    rules, broken = ("flat chest lead", "range"), measured.broken()
    clear = sum(PUBLISHED_COVERED[rule][1] for rule in rules)
    return int((broken[rules[0]] | broken[rules[1]]).sum()) - clear


def ledger_rows(measured: Measured, scores: pd.DataFrame) -> list[ledger.Row]:
    """`scores` is `table_2`."""
    labels = measured.cohort.labels
    split = (
        "The row's total is exact, so the labels differ: Table 1 implies at least "
        f"{fewest_noisy_in_paper(measured)} noisy records, and set A has {(~labels).sum()} today."
    )
    rows = []
    for number, (rule, counts) in enumerate(table_1(measured).iterrows(), start=1):
        for part in ("total", "noisy", "clear"):
            item = f"Table 1, rule {number} ({rule}), {part}"
            paper, ours = int(counts[f"{part}, paper"]), int(counts[f"{part}, ours"])
            rows.append(ledger.count(item, paper, ours, "" if part == "total" else split))

    missed = (~labels & ~measured.flagged()[labelled_rows(measured.cohort)]).sum()
    training, unseen = scores["training"], scores["unseen"]
    training_note = (
        "The paper names no kernel; this is LIBSVM's default on raw covariances. "
        f"{missed} unacceptable records break no rule, so never reach the SVM."
    )
    testing_note = (
        "Set B's labels were never published, so this is the same SVM cross-validated on set A. "
        f"The rules alone score {unseen['rules alone']:.3f}, and the scaled SVM that assess uses "
        f"{unseen[NAMES[SCALED]]:.3f}."
    )
    return [
        *rows,
        ledger.fraction(
            "Table 2, training", PUBLISHED_TRAINING, training[NAMES[RAW]], training_note
        ),
        ledger.stand_in(
            "Table 2, testing", f"{PUBLISHED_TESTING}", f"{unseen[NAMES[RAW]]:.3f}", testing_note
        ),
    ]
