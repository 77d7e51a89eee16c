"""Comparing several methods on the same labelled records."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib._types import Mask
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._cohort import FS_HZ
from ecgqlib.dsp import longest_run
from ecgqlib.scoring._intervals import estimates
from ecgqlib.scoring._judge_all import Method, Verdicts, check_arguments, judge_all
from ecgqlib.scoring._metrics import labelled_rows

if TYPE_CHECKING:
    import pandas as pd

_FLAT_LINE_S = 1  # as in Langley's rule I


def compare(
    methods: Mapping[str, Method], cohort: Cohort, *, among: ArrayLike | None = None
) -> pd.DataFrame:
    """Compare the accuracy of several methods on the labelled records of a cohort.

    A classifier, and any method of ours that was fitted to set A, is cross-validated: it is fitted
    again in ten folds, and judges only the records that were held out. This is repeated for five
    shuffles of the records, and can take a quarter of a minute.

    Parameters
    ----------
    methods : mapping of str to method
        The methods, each under a name of your choice. A method is one of:

        - a function from a Record to True (keep it), False (reject it) or an Assessment;
        - the name of one of ours, such as "langley";
        - a pair: a function from a Record to a list of features, and a scikit-learn classifier;
        - the Verdicts that `scoring.judge_all` gave for one of those.
    cohort : Cohort
        The records. It needs both labels, and ten records of each for cross-validation.
    among : array of bool, shape (labelled records,), optional
        True for each record of `cohort.labels` that counts in the table. By default, all count.
        Fitting still uses them all.

    Returns
    -------
    pandas.DataFrame
        A row for each method. The first five columns are fractions:

        - `accuracy`: the verdicts that agree with the labels;
        - `auroc`: the chance that an acceptable record scores higher than an unacceptable one;
        - `sensitivity`: the unacceptable records that are rejected;
        - `specificity`: the acceptable records that are kept;
        - `gain`: the accuracy minus that of the flat-line rule.

        Each has a 95% interval, in columns such as `accuracy_low` and `accuracy_high`.
        The last three columns test the method against the flat-line rule:

        - `errors_mended`: the number of that rule's errors that the method corrects;
        - `errors_made`: the number of new errors that it makes;
        - `mcnemar_p`: the p-value of McNemar's test on those two numbers.

    Raises
    ------
    ECGError
        If an argument is not as described, or a method fails on a record. The message names the
        method and the record.

    Warns
    -----
    UserWarning
        If a function gives an Assessment with `fitted_to` set, and the cohort is not simulated.
        A function is never cross-validated, so its accuracy is too high on the records that it was
        fitted to.

    Notes
    -----
    The flat-line rule is the baseline. It rejects a record if any lead stays at one value for 1 s.

    A function that gives only True or False has no score to rank records by. Its AUROC is then just
    the mean of its sensitivity and specificity.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> def small(record):
    ...     return abs(record.signal).max() < 5
    >>> cohort = eq.datasets.simulate_cohort(16)
    >>> eq.compare({"mine": small, "six rules": "langley"}, cohort)["accuracy"].round(2)
    method
    mine         0.88
    six rules    0.75
    Name: accuracy, dtype: float64
    """
    check_arguments(methods, cohort)
    good = cohort.labels.to_numpy(dtype=bool)
    chosen = _chosen_records(among, len(good))
    chosen_verdicts = {
        name: Verdicts(verdicts.accepted[:, chosen], verdicts.scores[:, chosen])
        for name, verdicts in judge_all(methods, cohort).items()
    }
    baseline_accepted = _flat_line_verdicts(cohort)
    return estimates(good[chosen], chosen_verdicts, baseline_accepted[chosen])


def _chosen_records(among: ArrayLike | None, record_count: int) -> Mask:
    """Check the argument `among`, and turn None into True for every labelled record."""
    if among is None:
        return np.ones(record_count, dtype=bool)
    chosen = np.asarray(among)
    if chosen.shape != (record_count,) or chosen.dtype != bool:
        raise ECGError(
            f"among needs True or False for each of the {record_count} labelled records."
        )
    return chosen


@lru_cache(maxsize=2)  # saves a third of the time when a simple rule is compared again
def _flat_line_verdicts(cohort: Cohort) -> Mask:
    """Judge each labelled record by the flat-line rule. True keeps the record."""
    accepted = []
    for row in labelled_rows(cohort):
        counts = cohort._counts[row]  # takes 40% less time than a Record, which is in millivolts
        is_unchanged = counts[:, 1:] == counts[:, :-1]
        accepted.append(longest_run(is_unchanged).max() < _FLAT_LINE_S * FS_HZ)
    return np.array(accepted)
