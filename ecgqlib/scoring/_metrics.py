"""Counting the verdicts that agree and disagree with a cohort's labels."""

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
from ecgqlib.scoring._by_name import in_order, matched


@dataclass(frozen=True)
class Confusion:
    """A confusion matrix: the number of records with each label and each verdict.

    "Good" means labelled acceptable, and "bad" means labelled unacceptable.

    Parameters
    ----------
    good_kept : int
        The acceptable records that the method keeps. These verdicts are right.
    good_rejected : int
        The acceptable records that it rejects. These are errors.
    bad_kept : int
        The unacceptable records that it keeps. These are errors.
    bad_rejected : int
        The unacceptable records that it rejects. These verdicts are right.

    Examples
    --------
    >>> counts = Confusion(good_kept=70, good_rejected=5, bad_kept=5, bad_rejected=20)
    >>> counts.errors, counts.accuracy, counts.bad_caught
    (10, 0.9, 0.8)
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
        """The share of the verdicts that are right, from 0 to 1."""
        record_count = self.errors + self.good_kept + self.bad_rejected
        return 1 - self.errors / record_count

    @property
    def bad_caught(self) -> float:
        """The share of the unacceptable records that are rejected, from 0 to 1.

        `compare` calls this the sensitivity. Some of the papers call it the specificity.
        """
        return self.bad_rejected / (self.bad_rejected + self.bad_kept)

    @property
    def good_passed(self) -> float:
        """The share of the acceptable records that are kept, from 0 to 1."""
        return self.good_kept / (self.good_kept + self.good_rejected)


def confusion(cohort: Cohort, accepted: ArrayLike) -> Confusion:
    """Count a method's right and wrong verdicts.

    Parameters
    ----------
    cohort : Cohort
        The records and their labels.
    accepted : array of bool, shape (records,), or pandas.Series
        True for each record that the method keeps. An array is in the cohort's order, and includes
        the unlabelled records, although they are not counted. A Series is matched by record name.

    Returns
    -------
    Confusion
        The four counts, with the accuracy and other shares as properties.

    Raises
    ------
    ECGError
        If the cohort has no labels, or `accepted` is not one True or False for each record.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate_cohort
    >>> cohort = simulate_cohort(4)
    >>> cohort.labels.tolist()
    [True, True, True, False]
    >>> confusion(cohort, [True, True, False, False])
    Confusion(good_kept=2, good_rejected=1, bad_kept=0, bad_rejected=1)
    """
    if cohort.labels.empty:
        raise ECGError("This cohort has no labels, like set B. Give it some, or score on set A.")
    kept = _checked_verdicts(labelled(cohort, accepted, "the verdicts"))
    good = cohort.labels.to_numpy(dtype=bool)
    return Confusion(
        good_kept=int((good & kept).sum()),
        good_rejected=int((good & ~kept).sum()),
        bad_kept=int((~good & kept).sum()),
        bad_rejected=int((~good & ~kept).sum()),
    )


def score_table(cohort: Cohort, accepted: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """Make a small table of the accuracy of several lists of verdicts.

    For intervals and cross-validation, use `compare`.

    Parameters
    ----------
    cohort : Cohort
        The records and their labels.
    accepted : mapping of str to array of bool or pandas.Series
        Each list of verdicts, as for `confusion`, under a name of your choice.

    Returns
    -------
    pandas.DataFrame
        A row for each name. The columns are the accuracy in percent, the number of unacceptable
        records that are rejected, and the number of acceptable records that are rejected.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate_cohort
    >>> score_table(simulate_cohort(4), {"keep all": [True] * 4, "reject all": [False] * 4})
                accuracy %  unacceptable caught  acceptable rejected
    keep all          75.0                    0                    0
    reject all        25.0                    1                    3
    """
    rows = {}
    for name, verdicts in accepted.items():
        counts = confusion(cohort, verdicts)
        rows[name] = {
            "accuracy %": round(100 * counts.accuracy, 1),
            "unacceptable caught": counts.bad_rejected,
            "acceptable rejected": counts.good_rejected,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def labelled_rows(cohort: Cohort) -> Ints:
    """Find the position in the cohort of each record that has a label.

    Use it to line up an array that has a value for every record with `cohort.labels`, which leaves
    out the unlabelled records.

    Parameters
    ----------
    cohort : Cohort
        The records and their labels.

    Returns
    -------
    array of int, shape (labelled records,)
        The positions, in the order of `cohort.labels`.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate_cohort
    >>> labelled_rows(simulate_cohort(4))  # every simulated record has a label
    array([0, 1, 2, 3])
    """
    return np.array([cohort._rows[name] for name in cohort.labels.index], dtype=np.intp)


def labelled(cohort: Cohort, values: ArrayLike, what: str) -> NDArray[Any]:
    """Give the values that go with `cohort.labels`, from a Series or from one for every record."""
    by_name = matched(values, cohort.labels.index, what)
    if by_name is not None:
        return by_name
    return _one_value_a_record(cohort, values)[labelled_rows(cohort)]


def as_verdicts(cohort: Cohort, accepted: ArrayLike) -> Mask:
    """Check that there is one True or False for each record, and give them in order."""
    ordered = in_order(accepted, cohort.names, "the verdicts")
    return _checked_verdicts(_one_value_a_record(cohort, ordered))


def label_of(cohort: Cohort, name: str) -> str:
    """Give a record's label as a word: "acceptable", "unacceptable" or "unlabelled"."""
    if name not in cohort.labels:
        return "unlabelled"
    return word_for(bool(cohort.labels[name]))


def word_for(acceptable: bool) -> str:
    """Give a label or a verdict as a word."""
    return "acceptable" if acceptable else "unacceptable"


def _one_value_a_record(cohort: Cohort, values: ArrayLike) -> NDArray[Any]:
    """Check that there is one value for each record, and give them as an array."""
    array = np.asarray(values)
    if array.shape != (len(cohort),):
        raise ECGError(
            f"The cohort has {len(cohort)} records, and the values have shape {array.shape}. "
            "Give a list with one value for each record, the unlabelled ones too."
        )
    return array


def _checked_verdicts(verdicts: NDArray[Any]) -> Mask:
    """Refuse values that are not True or False."""
    if verdicts.dtype != bool:
        raise ECGError(
            f"The verdicts are {verdicts.dtype} values. Give True or False for each record; "
            "of an Assessment, take its .acceptable."
        )
    return verdicts
