"""The combined detector's figures, each on records that the model behind it has not seen."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold

import ecgqlib as eq
from benchmarks import faults, sick_hearts
from benchmarks.sick_hearts import Row
from ecgqlib._detector import assess_record, measure_for_refit
from ecgqlib._detector.decide import decide
from ecgqlib._detector.fit import refitted_detector
from ecgqlib._detector.models import shipped_detector
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.datasets._challenge import load_real
from ecgqlib.datasets._noise import load_noise
from ecgqlib.methods._refit import select, stack
from ecgqlib.scoring._folds import SEEDS
from fitting import extracts
from fitting.combined import fit_rhythm_model, fit_single_lead_model
from fitting.examples import all_examples

_FAULTY_LEAD_RISKS = (0, 0.0025, 0.005, 0.01, 0.02, 0.04)


def set_a_rows(set_a: eq.Cohort) -> Iterator[Row]:
    """Score the verdicts on set A, held out."""
    good = set_a.labels.to_numpy(dtype=bool)
    chances = eq.scoring.judge_all({"ours": "combined"}, set_a)["ours"].scores
    right = (chances >= 0.5) == good
    surest = np.argsort(-np.abs(chances - 0.5), kind="stable")[:, : round(0.9 * len(good))]
    yield "Set A, accuracy", right.mean(), len(good)
    yield "Set A, AUROC", np.mean([roc_auc_score(good, each) for each in chances]), len(good)
    on_surest = np.take_along_axis(right, surest, axis=1)
    yield "Set A, accuracy on the surest 90%", on_surest.mean(), surest.shape[1]
    steps = [np.diff(set_a[name].signal) == 0 for name in set_a.labels.index]
    flat_s = np.array([eq.dsp.longest_run(each).max() for each in steps]) / 500
    for how_long, limit_s in (("throughout", 9.99), ("for a second", 1)):
        hard = ~good & (flat_s < limit_s)
        title = f"Set A, unacceptable with no lead flat {how_long}, caught"
        yield title, right[:, hard].mean(), hard.sum()


def lead_rows(set_a: eq.Cohort) -> Iterator[Row]:
    """Score each lead's verdict against ECGAssess's labels.

    One limit was chosen on these labels, so here it is chosen again without each record.
    """
    table = stack([measure_for_refit(record) for record in set_a])

    def verdicts_by_limit(train: Ints, good: Mask, test: Ints) -> Mask:
        detector = refitted_detector(select(table, train), good)
        variants = [replace(detector, faulty_lead_risk=limit) for limit in _FAULTY_LEAD_RISKS]
        decisions = [decide(select(table, test), variant) for variant in variants]
        return np.stack([decision.is_bad_lead for decision in decisions], axis=1)

    labels = extracts.load_lead_labels()[list(set_a[set_a.names[0]].leads)]
    rows = np.array([set_a.names.index(name) for name in labels.index])
    agreed = []
    for seed in SEEDS:
        verdicts = eq.scoring.held_out(set_a, verdicts_by_limit, seed)[rows].swapaxes(0, 1)
        right = (verdicts == labels.to_numpy()).mean(axis=2)  # (limits, records)
        best_on_the_rest = (right.sum(axis=1, keepdims=True) - right).argmax(axis=0)
        agreed.append(right[best_on_the_rest, np.arange(len(rows))])
    yield "Lead verdicts against ECGAssess", np.mean(agreed), labels.size


def handheld_rows() -> Iterator[Row]:
    """Score the verdicts on CinC 2017, held out."""
    examples, (records, classes) = all_examples(), extracts.load_handheld()
    noisy, fibrillating = classes.eq("~").to_numpy(), classes.eq("A").to_numpy()
    risks: Floats = np.empty((len(SEEDS), len(records)))
    for seed in SEEDS:
        for _, test in StratifiedKFold(10, shuffle=True, random_state=seed).split(noisy, classes):
            seen = examples.without(classes.index[test])
            shipped = shipped_detector()  # whose no_beat_model has seen no handheld record
            detector = replace(
                shipped,
                single_lead_model=fit_single_lead_model(seen, shipped.no_beat_model),
                rhythm_model=fit_rhythm_model(seen),
            )
            for row in test:
                risks[seed, row] = 1 - assess_record(records[row], detector).score
    yield "Handheld, AUROC", np.mean([roc_auc_score(noisy, risk) for risk in risks]), len(noisy)
    for title, among in (
        ("noisy caught", noisy),
        ("the rest rejected", ~noisy),
        ("atrial fibrillation rejected", fibrillating),
    ):
        yield f"Handheld, {title}", (risks[:, among] > 0.5).mean(), among.sum()


def clinical_rows(records: Sequence[eq.Record]) -> Iterator[Row]:
    """Score PTB-XL as recorded, and with simulated swaps and faults."""
    found = faults.swaps_found(records)
    shares = {
        "rejected": np.mean([not eq.assess(record).acceptable for record in records]),
        "unswapped with a swap finding": found.loc["as recorded"].sum(),
        **{f"simulated {code} found": found.loc[code, code] for code in found},
    }
    for fault, share in faults.share_located(records, load_noise()).items():
        shares[f"simulated 2 s of {fault} located"] = share
    for title, share in shares.items():
        yield f"PTB-XL, {title}", share, len(records)


def print_table(*parts: Iterator[Row]) -> None:
    """Print rows as a Markdown table."""
    print("| Measure | Ours | Of |\n|---|--:|--:|")
    for title, ours, count in (row for part in parts for row in part):
        shown = f"{ours:.3f}" if "AUROC" in title else f"{ours:.1%}"
        print(f"| {title} | {shown} | {count} |", flush=True)
    print()


if __name__ == "__main__":
    try:
        set_a, clinical = load_real("a"), extracts.load_clinical()
        print_table(set_a_rows(set_a), lead_rows(set_a), handheld_rows(), clinical_rows(clinical))
        print_table(sick_hearts.rows(sick_hearts.held_out_detectors()))
    except eq.ECGError as error:
        sys.exit(str(error))
