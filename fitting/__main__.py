"""`python -m fitting` refits the shipped models, and rewrites methods/weights/."""

import json
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ecgqlib._detector.model import WEIGHTS
from ecgqlib._drafts import Drafts
from ecgqlib._errors import ECGError
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._challenge import load_real
from ecgqlib.methods import _kuzilek_fit
from ecgqlib.methods._refit import stack
from fitting.combined import fit_detector


def fit_kuzilek(cohort: Cohort) -> dict[str, Any]:
    table = stack([_kuzilek_fit.measure(cohort[name]) for name in cohort.labels.index])
    _, scaler, svm = _kuzilek_fit.fit_svm(table, cohort.labels.to_numpy(dtype=bool))
    return {
        "mean": scaler.mean_,
        "deviation": scaler.scale_,
        "support_vectors": svm.support_vectors_.astype(np.float32),  # halves the file
        "weights": svm.dual_coef_[0],
        "bias": svm.intercept_[0],
        "gamma": svm.gamma,
    }


def main(folder: Path = WEIGHTS.parent) -> None:
    """Only real data will do: `load_real` never gives the stand-in."""
    try:
        set_a = load_real("a")
        with Drafts() as drafts, drafts.open(folder / "kuzilek.npz") as file:
            np.savez_compressed(file, **fit_kuzilek(set_a))
        print(f"Wrote {folder / 'kuzilek.npz'}")
        text = json.dumps(fit_detector(set_a).to_json(), indent=1)
        one_line_a_list = re.sub(r"\s+(?=[-\d\]])", " ", text)
        with Drafts() as drafts:
            drafts.write(folder / WEIGHTS.name, f"{one_line_a_list}\n".encode())
        print(f"Wrote {folder / WEIGHTS.name}")
    except ECGError as error:
        sys.exit(f"The refit stopped. {error}")


if __name__ == "__main__":
    main()
