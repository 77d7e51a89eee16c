"""`python -m fitting` fits the shipped models again, and rewrites their files of weights."""

import json
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ecgqlib._detector.models import WEIGHTS_PATH as DETECTOR_PATH
from ecgqlib._detector.models import Detector
from ecgqlib._drafts import Drafts
from ecgqlib._errors import ECGError
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._challenge import load_real
from ecgqlib.methods import _kuzilek_fit
from ecgqlib.methods._refit import stack
from ecgqlib.methods.kuzilek import _WEIGHTS as KUZILEK_PATH
from fitting.combined import fit_detector


def fit_kuzilek(cohort: Cohort) -> dict[str, Any]:
    """Fit Kužílek's SVM to the labelled records. Gives the arrays that the package stores."""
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


def detector_as_text(detector: Detector) -> str:
    """Write the detector as JSON, with each list of numbers on one line."""
    text = json.dumps(detector.to_json(), indent=1)
    return re.sub(r"\s+(?=[-\d\]])", " ", text) + "\n"


def main(kuzilek_path: Path = KUZILEK_PATH, detector_path: Path = DETECTOR_PATH) -> None:
    """Fit and save both sets of weights. It stops without the real data, and simulates none."""
    try:
        set_a = load_real("a")
        with Drafts() as drafts, drafts.open(kuzilek_path) as file:
            np.savez_compressed(file, **fit_kuzilek(set_a))
        print(f"Wrote {kuzilek_path}")
        text = detector_as_text(fit_detector(set_a))
        with Drafts() as drafts:
            drafts.write(detector_path, text.encode())
        print(f"Wrote {detector_path}")
    except ECGError as error:
        sys.exit(f"The refit stopped. {error}")


if __name__ == "__main__":
    main()
