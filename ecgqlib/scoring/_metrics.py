"""Verdicts against labels."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ecgqlib._errors import ECGError
from ecgqlib._types import Ints, Mask
from ecgqlib.datasets import Cohort


@dataclass(frozen=True)
class Confusion:
    """Records counted by label (good is acceptable) and by verdict.

    >>> Confusion(good_kept=70, good_rejected=5, bad_kept=5, bad_rejected=20).accuracy
    0.9
    """

    good_kept: int
    good_rejected: int
    bad_kept: int
    bad_rejected: int

    @property
    def errors(self) -> int:
        """The number of wrong verdicts."""
        return self.good_rejected + self.bad_kept

    @property
    def accuracy(self) -> float:
        """The share of right verdicts."""
        return 1 - self.errors / (self.errors + self.good_kept + self.bad_rejected)

    @property
    def bad_caught(self) -> float:
        """The share of unacceptable records rejected. The papers disagree on its name."""
        return self.bad_rejected / (self.bad_rejected + self.bad_kept)

    @property
    def good_passed(self) -> float:
        """The share of acceptable records kept."""
        return self.good_kept / (self.good_kept + self.good_rejected)


def confusion(cohort: Cohort, accepted: ArrayLike) -> Confusion:
    """Count right and wrong verdicts. `accepted` has one for every record of the cohort, in order.

    The unlabelled records do not count.

    >>> from ecgqlib.datasets import simulate_cohort
    >>> confusion(simulate_cohort(4), [True, True, False, False]).errors
    1
    """
    kept = labelled(cohort, as_verdicts(cohort, accepted))
    if not len(kept):
        raise ECGError("This cohort has no labels, like set B. Score on set A.")
    good = cohort.labels.to_numpy(dtype=bool)
    cells = (good & kept, good & ~kept, ~good & kept, ~good & ~kept)
    return Confusion(*(int(cell.sum()) for cell in cells))


def as_verdicts(cohort: Cohort, accepted: ArrayLike) -> Mask:
    verdicts = _one_a_record(cohort, accepted)
    if verdicts.dtype != bool:
        raise ECGError(
            f"The verdicts are {verdicts.dtype} values. Give True or False for each record; "
            "of an Assessment, take its .acceptable."
        )
    return verdicts


def labelled(cohort: Cohort, values: ArrayLike) -> NDArray[Any]:
    """Of one value a record, those that go with `cohort.labels`."""
    return _one_a_record(cohort, values)[labelled_rows(cohort)]


def _one_a_record(cohort: Cohort, values: ArrayLike) -> NDArray[Any]:
    array = np.asarray(values)
    if array.shape != (len(cohort),):
        raise ECGError(
            f"The cohort has {len(cohort)} records, and the values have shape {array.shape}. "
            "Give a list with one value for each record, the unlabelled ones too."
        )
    return array


def labelled_rows(cohort: Cohort) -> Ints:
    """Where each record of `cohort.labels` stands in the cohort. Unlabelled ones are skipped.

    >>> from ecgqlib.datasets import simulate_cohort
    >>> labelled_rows(simulate_cohort(4))
    array([0, 1, 2, 3])
    """
    return np.array([cohort._rows[name] for name in cohort.labels.index.tolist()], dtype=np.intp)


def label_of(cohort: Cohort, name: str) -> str:
    return word_for(bool(cohort.labels[name])) if name in cohort.labels else "unlabelled"


def word_for(acceptable: bool) -> str:
    return "acceptable" if acceptable else "unacceptable"


def score_table(cohort: Cohort, accepted: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """A row of scores for each named list of verdicts, with one verdict for every record.

    >>> from ecgqlib.datasets import simulate_cohort
    >>> score_table(simulate_cohort(4), {"keep all": [True] * 4})
              accuracy %  unacceptable caught  acceptable rejected
    keep all        75.0                    0                    0
    """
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
