"""Comparing several methods on the same labelled records."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.scoring._by_name import in_order
from ecgqlib.scoring._cautions import warn_if_few_groups, warn_if_labels_seem_reversed
from ecgqlib.scoring._intervals import Bootstrap, Estimate, estimate, mcnemar
from ecgqlib.scoring._judge_all import Method, check_arguments, judge_all
from ecgqlib.scoring._verdicts import Verdicts

_FLAT_LINE_S = 1  # as in Langley's rule I


def compare(
    methods: Mapping[str, Method],
    cohort: Cohort,
    *,
    against: str | None = None,
    among: ArrayLike | None = None,
) -> pd.DataFrame:
    """Compare the accuracy and the AUROC of several methods on the labelled records of a cohort.

    Whatever learns from the labels is cross-validated: it learns again in ten folds, and judges
    only the records that were held out. This is repeated for five shuffles of the records. It
    applies to a classifier, and to the threshold on a number. On set A, it also applies to our
    methods that were fitted to that set. On a cohort of your own, ours run as they are shipped.

    Parameters
    ----------
    methods : mapping of str to method
        The methods, each under a name of your choice. A method is one of:

        - a function from a Record to True (keep it), False (reject it) or an Assessment;
        - a function from a Record to a number, where higher is better;
        - a pandas Series of such verdicts or numbers, by record name;
        - the name of one of ours, such as "langley";
        - a pair: a function from a Record to a list of features, and a scikit-learn classifier;
        - the Verdicts that `scoring.judge_all` gave for one of those.
    cohort : Cohort
        The records. It needs both labels. If it has `groups`, each group stays in one fold, and
        counts as one unit in the intervals and in the test.
    against : str, optional
        The name, in `methods`, of the baseline for the gains and for McNemar's test. By default,
        it is the flat-line rule, which rejects a record if any lead stays at one value for 1 s.
    among : array of bool, shape (labelled records,), or pandas.Series, optional
        True for each record that counts in the table, in the order of `cohort.labels` or by record
        name. By default, all count. Fitting still uses them all.

    Returns
    -------
    pandas.DataFrame
        A row for each method. `scoring.paper_table` makes a shorter one. These columns are
        fractions, and each has a 95% interval in columns such as `auroc_low` and `auroc_high`:

        - `accuracy`: the verdicts that agree with the labels;
        - `auroc`: the chance that an acceptable record scores higher than an unacceptable one;
        - `sensitivity`: the unacceptable records that are rejected;
        - `specificity`: the acceptable records that are kept;
        - `gain`, `auroc_gain`: the accuracy and the AUROC, minus those of the baseline. Their
          intervals are paired, so one that leaves out 0 shows a significant difference.

        The other columns are:

        - `errors_mended`: the number of the baseline's errors that the method corrects;
        - `errors_made`: the number of new errors that it makes;
        - `mcnemar_p`: the p-value of McNemar's test on those two numbers;
        - `threshold`: for a number, the most accurate threshold on all the labelled records. Use it
          on new records, and keep those whose number is at least this. It is NaN for other methods,
          and absent if no method gives a number.

    Raises
    ------
    ECGError
        If an argument is not as described, or a method fails on a record. The message names the
        method and the record. One of our methods that cannot judge every labelled record is
        refused before any method is scored.

    Warns
    -----
    UserWarning
        If a number has an AUROC under 0.5, and so runs the wrong way. Also if the labels seem
        reversed, if there are under five groups, or if a function gives an Assessment from a model
        that may have been fitted to these records.

    Notes
    -----
    A function that gives only True or False has no score to rank records by. Its AUROC is then just
    the mean of its sensitivity and specificity.

    With few groups, the intervals are too narrow. With five or fewer, p cannot be under 0.05.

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

    Give a number, and `compare` chooses the threshold:

    >>> def smallness(record):
    ...     return -abs(record.signal).max()
    >>> methods = {"mine": smallness, "six rules": "langley"}
    >>> result = eq.compare(methods, cohort, against="six rules")
    >>> print(result.loc["mine", "threshold"].round(1))
    -1.9
    """
    check_arguments(methods, cohort)
    _check_against(against, methods)
    chosen = _chosen_records(among, cohort)
    good = cohort.labels.to_numpy(dtype=bool)[chosen]
    people = _people(cohort, chosen)
    bootstrap = Bootstrap(good, people)
    group_count = 0 if people is None else int(people.max()) + 1
    warn_if_few_groups(group_count)

    judged = {name: _only(chosen, each) for name, each in judge_all(methods, cohort).items()}
    baseline = _only(chosen, _flat_line_verdicts(cohort)) if against is None else judged[against]
    baseline_aurocs = bootstrap.auroc(baseline.scores)
    rows = [_table_row(each, bootstrap, baseline, baseline_aurocs) for each in judged.values()]

    table = pd.DataFrame(rows, index=pd.Index(list(judged), name="method"))
    table.attrs = {  # for the caption of `paper_table`
        "against": against,
        "scored": _count_in_words(good, group_count, cohort.simulated),
        "group_count": group_count,
        "held_out": [name for name, verdicts in judged.items() if len(verdicts.accepted) > 1],
    }
    warn_if_labels_seem_reversed(table, cohort)
    return table


def _check_against(against: str | None, methods: Mapping[str, Method]) -> None:
    """Refuse a baseline that is not one of the methods."""
    if against is not None and not (isinstance(against, Hashable) and against in methods):
        raise ECGError(
            "against must be the name of one of your methods. Add the baseline to them, or choose "
            f"from {', '.join(map(repr, methods))}."
        )


def _chosen_records(among: ArrayLike | None, cohort: Cohort) -> Mask:
    """Check the argument `among`, and turn None into True for every labelled record."""
    record_count = len(cohort.labels)
    if among is None:
        return np.ones(record_count, dtype=bool)
    chosen = in_order(among, cohort.labels.index, "among")
    if chosen.shape != (record_count,) or chosen.dtype != bool:
        raise ECGError(
            f"among needs True or False for each of the {record_count} labelled records."
        )
    return chosen


def _people(cohort: Cohort, chosen: Mask) -> Ints | None:
    """Give each chosen record the number of its group, from 0 up, if the cohort has groups."""
    if cohort.groups is None:
        return None
    numbers, _ = pd.factorize(cohort.groups[chosen])
    return np.asarray(numbers)


def _only(chosen: Mask, verdicts: Verdicts) -> Verdicts:
    """Keep the verdicts and scores of the chosen records."""
    accepted = verdicts.accepted[:, chosen]
    return replace(verdicts, accepted=accepted, scores=verdicts.scores[:, chosen])


def _flat_line_verdicts(cohort: Cohort) -> Verdicts:
    """Judge each labelled record by the flat-line rule. A shorter flat stretch scores higher."""
    flat_s = np.array([[cohort._summary(name).longest_flat_s for name in cohort.labels.index]])
    return Verdicts(accepted=flat_s < _FLAT_LINE_S, scores=-flat_s)


def _table_row(
    verdicts: Verdicts, bootstrap: Bootstrap, baseline: Verdicts, baseline_aurocs: Floats
) -> dict[str, float]:
    """Make one method's row of the table."""
    good = bootstrap.good
    right = verdicts.accepted == good
    baseline_right = baseline.accepted == good
    aurocs = bootstrap.auroc(verdicts.scores)
    gains = right.mean(axis=0, keepdims=True) - baseline_right.mean(axis=0)
    row = _columns_of(
        accuracy=estimate(bootstrap.mean(right)),
        auroc=estimate(aurocs),
        sensitivity=estimate(bootstrap.mean(right, among=~good)),
        specificity=estimate(bootstrap.mean(right, among=good)),
        gain=estimate(bootstrap.mean(gains)),
    )
    test = mcnemar(right, baseline_right, bootstrap.people)
    row["errors_mended"] = test.errors_corrected
    row["errors_made"] = test.errors_made
    row["mcnemar_p"] = test.p_value
    row |= _columns_of(auroc_gain=estimate(aurocs - baseline_aurocs))
    if verdicts.threshold is not None:
        row["threshold"] = verdicts.threshold
    return row


def _columns_of(**estimates: Estimate) -> dict[str, float]:
    """Give a column to each value, and then two columns to each interval."""
    columns = {name: each.value for name, each in estimates.items()}
    for name, each in estimates.items():
        columns[f"{name}_low"] = each.low
        columns[f"{name}_high"] = each.high
    return columns


def _count_in_words(good: Mask, group_count: int, simulated: bool) -> str:
    """Count the scored records in words, as in "40 records (9 unacceptable) in 5 groups"."""
    kind = "simulated records" if simulated else "records"
    words = f"{len(good)} {kind} ({np.count_nonzero(~good)} unacceptable)"
    if group_count > 0:
        words += f" in {group_count} groups"
    return words
