"""`python -m ecgqlib._fit` refits every shipped model to set A, and rewrites methods/weights/."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._evaluation import kuzilek
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._challenge import load_real

WEIGHTS = Path(__file__).parent / "methods" / "weights"

Arrays = dict[str, Any]


def fit_kuzilek(cohort: Cohort) -> Arrays:
    _, scaler, svm = kuzilek.Measured(cohort).fit()
    return {
        "mean": scaler.mean_,
        "deviation": scaler.scale_,
        "support_vectors": svm.support_vectors_.astype(np.float32),  # halves the file
        "weights": svm.dual_coef_[0],
        "bias": svm.intercept_[0],
        "gamma": svm.gamma,
    }


MODELS: dict[str, Callable[[Cohort], Arrays]] = {"kuzilek": fit_kuzilek}


def write_weights(cohort: Cohort, folder: Path = WEIGHTS) -> list[Path]:
    """One .npz of plain arrays a model. Nothing is written until all of them are fitted."""
    if cohort.simulated:
        raise ECGError(
            "This cohort is simulated, and the shipped weights must come from real records. "
            "Point ECGQ_DATA at set A, or unset ECGQ_OFFLINE to download it."
        )
    fitted = {folder / f"{name}.npz": fit(cohort) for name, fit in MODELS.items()}
    for path, arrays in fitted.items():
        np.savez_compressed(path, **arrays)
    return list(fitted)


def main() -> None:
    try:
        for path in write_weights(load_real("a")):
            print(f"Wrote {path}")
    except ECGError as error:
        sys.exit(f"Nothing was refitted. {error}")


if __name__ == "__main__":
    main()
