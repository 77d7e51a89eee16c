"""Verdicts against labels."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ecgqlib._types import Mask
from ecgqlib.datasets import Cohort


@dataclass(frozen=True)
class Confusion:
    """Records counted by label (good is acceptable) and by verdict."""

    good_kept: int
    good_rejected: int
    bad_kept: int
    bad_rejected: int

    @property
    def errors(self) -> int:
        return self.good_rejected + self.bad_kept

    @property
    def accuracy(self) -> float:
        return 1 - self.errors / (self.errors + self.good_kept + self.bad_rejected)

    @property
    def bad_caught(self) -> float:
        """The share of unacceptable records rejected. The papers disagree on its name."""
        return self.bad_rejected / (self.bad_rejected + self.bad_kept)

    @property
    def good_passed(self) -> float:
        """The share of acceptable records kept."""
        return self.good_kept / (self.good_kept + self.good_rejected)


def confusion(cohort: Cohort, accepted: Mask) -> Confusion:
    """`accepted` has a verdict for every record of the cohort; the unlabelled do not count."""
    kept = np.asarray(accepted, dtype=bool)[labelled_rows(cohort)]
    good = cohort.labels.to_numpy(dtype=bool)
    cells = (good & kept, good & ~kept, ~good & kept, ~good & ~kept)
    return Confusion(*(int(cell.sum()) for cell in cells))


def labelled_rows(cohort: Cohort) -> list[int]:
    """Where each record of `cohort.labels` stands in the cohort."""
    return [cohort._rows[name] for name in cohort.labels.index]


def label_of(cohort: Cohort, name: str) -> str:
    return word_for(bool(cohort.labels[name])) if name in cohort.labels else "unlabelled"


def word_for(acceptable: bool) -> str:
    return "acceptable" if acceptable else "unacceptable"


def score_table(cohort: Cohort, accepted: dict[str, Mask]) -> pd.DataFrame:
    """A row of scores for each named set of verdicts."""
    counts = {name: confusion(cohort, verdicts) for name, verdicts in accepted.items()}
    rows = {
        name: {
            "accuracy %": round(100 * count.accuracy, 1),
            "unacceptable caught": count.bad_rejected,
            "acceptable rejected": count.good_rejected,
        }
        for name, count in counts.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index")
