"""A method's verdicts and scores for a whole cohort."""

from __future__ import annotations  # keeps the signatures short in help()

from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.scoring._by_name import in_order, matched


@dataclass(frozen=True)
class Verdicts:
    """One method's verdict and score for every labelled record of a cohort.

    `judge_all` makes them, and `compare` accepts them in place of a method. Both arrays have a
    column for each record of `cohort.labels`. A cross-validated method has a row for each of the
    five shuffles into folds. Any other method has one row.

    Parameters
    ----------
    accepted : array of bool, shape (shuffles, labelled records)
        True where the method keeps the record. It may also be a Series by record name.
    scores : array of float, shape (shuffles, labelled records)
        The scores. Higher is better. They may also be a Series by record name.
    threshold : float, optional
        For a method that gives only a number: the threshold to use on new records. Keep a record
        if its number is at least this.

    Examples
    --------
    Score a threshold that you chose on other records:

    >>> import ecgqlib as eq
    >>> scores = np.array([[0.9, 0.4, 0.8, 0.2]])
    >>> mine = Verdicts(accepted=scores > 0.5, scores=scores)
    >>> eq.compare({"mine": mine}, eq.datasets.simulate_cohort(4))[["accuracy", "auroc"]]
            accuracy  auroc
    method
    mine        0.75    1.0
    """

    accepted: Mask
    scores: Floats
    _: KW_ONLY
    threshold: float | None = field(default=None, repr=False)
    # From `judge_all`: the label, group and digest of each record that was judged, by name.
    _judged_on: pd.DataFrame | None = field(default=None, repr=False, compare=False)


def describe_records(cohort: Cohort) -> pd.DataFrame:
    """Make the table that `Verdicts` keep of the records that they were judged on."""
    digests = [cohort._summary(name).digest for name in cohort.labels.index]
    return pd.DataFrame({"label": cohort.labels, "group": cohort.groups, "digest": digests})


def checked_verdicts(title: str, verdicts: Verdicts, names: pd.Index[str]) -> Verdicts:
    """Check that there is a verdict and a score for each name, and put them in that order."""
    accepted = np.atleast_2d(in_order(verdicts.accepted, names, f"the verdicts of {title}"))
    scores = np.atleast_2d(in_order(verdicts.scores, names, f"the scores of {title}")).astype(float)
    judged_on = verdicts._judged_on
    if judged_on is not None and accepted.shape[1] == scores.shape[1] == len(judged_on):
        # They may have been judged on the same records in another order, or on more records.
        column_of_name = pd.Series(range(len(judged_on)), index=judged_on.index)
        columns = matched(column_of_name, names, f"the verdicts of {title}")
        if columns is not None:
            accepted = accepted[:, columns]
            scores = scores[:, columns]

    has_right_shape = accepted.shape == scores.shape == (len(accepted), len(names))
    if not (has_right_shape and accepted.dtype == bool and np.isfinite(scores).all()):
        raise ECGError(
            f"{title} does not fit this cohort. Give True or False, and a finite score, for each "
            f"of its {len(names)} labelled records."
        )
    return replace(verdicts, accepted=accepted, scores=scores, _judged_on=None)


def check_still_valid(title: str, verdicts: Verdicts, cohort: Cohort) -> None:
    """Refuse verdicts that `judge_all` gave for records of the same names in another cohort.

    Any verdict depends on the samples. A cross-validated one also depends on labels and groups.
    """
    if verdicts._judged_on is None or not cohort.labels.index.isin(verdicts._judged_on.index).all():
        return
    now = describe_records(cohort)
    before = verdicts._judged_on.loc[now.index]
    must_agree = {"digest": "other samples"}
    if len(np.atleast_2d(verdicts.accepted)) > 1:
        must_agree["label"] = "other labels"
        if cohort.groups is not None:
            must_agree["group"] = "other groups, or none"
    for column, difference in must_agree.items():
        if before[column].tolist() != now[column].tolist():
            raise ECGError(
                f"{title} was judged on a cohort with {difference}. Run judge_all again, "
                "on this cohort."
            )
