"""The combined detector's figures, each on records that the model behind it has not seen."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold

import ecgqlib as eq
from ecgqlib._evaluation import combined, combined_faults
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib.datasets import _external
from ecgqlib.datasets._challenge import load_real
from ecgqlib.datasets._noise import load_noise
from ecgqlib.methods.combined import _fit as combined_fit
from ecgqlib.methods.combined._model import is_bad_lead, shipped
from ecgqlib.scoring._folds import SEEDS

Row = tuple[str, float, str]  # what is measured, our share or area, and the target


def set_a_rows() -> Iterator[Row]:
    measured = combined.Measured(load_real("a"))
    mean = combined.scores_by_seed(measured).loc["mean"]
    yield "Set A, accuracy", mean["accuracy"], "≥ 0.930"
    yield "Set A, AUROC", mean["AUROC"], "≥ 0.980"
    yield "Set A, accuracy on the surest 90%", mean["accuracy on the surest 90%"], "≥ 0.970"
    labels = _external.load_lead_labels()[list(STANDARD_LEADS)]
    rows = measured.cohort.labels.index.get_indexer(labels.index)
    facts = [measured.features[name][rows] for name in ("no heartbeat", "flat share")]
    agreed = [is_bad_lead(risks[rows], *facts) == labels for risks in measured.risks_by_seed]
    yield "Lead verdicts against ECGAssess", float(np.mean(agreed)), "≥ 0.965"


def handheld_rows() -> Iterator[Row]:
    records, classes = _external.load_handheld()
    noisy, fibrillating = classes.eq("~").to_numpy(), classes.eq("A").to_numpy()
    tables = [combined_fit.measure(record) for record in records]
    ecg, risks = combined_fit.true_leads(load_real("b")), np.empty((len(SEEDS), len(records)))
    for seed in SEEDS:
        splitter = StratifiedKFold(10, shuffle=True, random_state=seed)
        for train, test in splitter.split(classes, classes):
            seen = [tables[row] for row in train]
            model = combined_fit.fit_handheld(seen, noisy[train], ecg, shipped().no_beat)
            detector = replace(shipped(), handheld=model)
            for row in test:
                risks[seed, row] = detector.lead_chances(tables[row], alone=True)[0].mean()
    area = np.mean([roc_auc_score(noisy, risk) for risk in risks])
    yield "Handheld, AUROC", float(area), "≥ 0.960"
    yield "Handheld, noisy caught", (risks[:, noisy] > 0.5).mean(), "≥ 0.600"
    yield "Handheld, the rest rejected", (risks[:, ~noisy] > 0.5).mean(), "≤ 0.030"
    yield "Handheld, fibrillation rejected", (risks[:, fibrillating] > 0.5).mean(), "≤ 0.040"


def clinical_rows(records: Sequence[eq.Record]) -> Iterator[Row]:
    results = [eq.assess(record) for record in records]
    yield "PTB-XL, rejected", float(np.mean([not each.acceptable for each in results])), "≤ 0.020"
    found = combined_faults.swaps_found(records)
    yield "PTB-XL, unswapped with a swap finding", found.loc["as recorded"].sum(), "≤ 0.020"
    for code, target in zip(found, ["≥ 0.970", "≥ 0.970", "≥ 0.950", ""], strict=True):
        yield f"PTB-XL, simulated {code} found", found.loc[code, code], target
    for fault, share in combined_faults.share_located(records, load_noise()).items():
        yield f"PTB-XL, simulated 2 s of {fault} located", share, "≥ 0.900"


def main() -> None:
    print("| Measure | Ours | Target | Met |\n|---|---|---|---|")
    for rows in (set_a_rows(), handheld_rows(), clinical_rows(_external.load_clinical())):
        for measure, ours, target in rows:
            met = ""
            if target:
                limit = float(target[1:])
                met = "yes" if (ours >= limit if target[0] == "≥" else ours <= limit) else "no"
            print(f"| {measure} | {ours:.4f} | {target} | {met} |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except eq.ECGError as error:
        sys.exit(str(error))
