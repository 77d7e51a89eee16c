"""Splitting a cohort's labelled records into folds, which are the same for every method."""

from __future__ import annotations  # keeps the signatures short in help()

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.scoring._by_name import in_order
from ecgqlib.scoring._metrics import labelled_rows, word_for

SEEDS = (0, 1, 2, 3, 4)  # `compare` repeats its cross-validation with each of these shuffles
FOLDS = 10
_IS_CHOSEN_FOLD = np.eye(FOLDS)[:, :, np.newaxis]  # for each choice of a fold, 1 at that fold


def folds(cohort: Cohort, seed: int = 0) -> list[tuple[Ints, Ints]]:
    """Split the labelled records into ten folds, for cross-validation.

    The folds are stratified: each has about the same share of each label. Identical records go into
    the same fold. Otherwise a model would be tested on a copy of a record that it learnt from. If
    the cohort has `groups`, each group goes into one fold too. With fewer than ten groups or
    records, each is a fold of its own.

    Parameters
    ----------
    cohort : Cohort
        The records. It needs each label in at least two records or groups.
    seed : int, default 0
        Chooses the shuffle. The same seed always gives the same folds.

    Returns
    -------
    list of (array of int, array of int)
        A pair (train, test) of positions in `cohort.labels` for each fold. Each record is in one
        test set.

    Raises
    ------
    ECGError
        If the cohort has too few records of either label.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate_cohort
    >>> cohort = simulate_cohort(40)
    >>> train, test = folds(cohort)[0]
    >>> len(train), len(test)
    (36, 4)
    >>> print(cohort.labels.iloc[test].mean())  # three in four are acceptable, as in the cohort
    0.75
    """
    good = cohort.labels.to_numpy(dtype=bool)
    if good.all() or not good.any():
        raise _too_few_error(cohort, label=not good.any())
    fold_of_record = _fold_of_each_record(cohort, seed)
    pairs = []
    for fold in np.unique(fold_of_record):
        train = np.flatnonzero(fold_of_record != fold)
        test = np.flatnonzero(fold_of_record == fold)
        for label in (False, True):
            if label not in good[train]:
                raise _too_few_error(cohort, label)
        pairs.append((train, test))
    return pairs


def held_out(
    cohort: Cohort, judge: Callable[[Ints, Mask, Ints], ArrayLike], seed: int = 0
) -> NDArray[Any]:
    """Cross-validate a function: give each record a value from a fit that has not seen it.

    Parameters
    ----------
    cohort : Cohort
        The records. It needs each label in at least two records or groups.
    judge : callable
        It is called as `judge(train, good, test)`, once for each of the folds. `train` and
        `test` are positions in the cohort, and `good` holds the labels of `train`. It should learn
        from those, and give a value, or a row of values, for each position in `test`.
    seed : int, default 0
        Chooses the shuffle into folds.

    Returns
    -------
    array, shape (records,) or (records, values)
        The values for every record, in the cohort's order. Unlabelled records are judged with the
        first fold.

    Raises
    ------
    ECGError
        If the cohort has too few records of either label, or `judge` gives the wrong number of
        values.

    Examples
    --------
    Learn the highest peak of an acceptable record, and reject any record with a higher one:

    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(40)
    >>> peak_mv = np.array([abs(record.signal).max() for record in cohort])
    >>> def judge(train, good, test):
    ...     limit_mv = peak_mv[train[good]].max()
    ...     return peak_mv[test] <= limit_mv
    >>> accepted = held_out(cohort, judge)
    >>> eq.scoring.confusion(cohort, accepted)
    Confusion(good_kept=29, good_rejected=1, bad_kept=4, bad_rejected=6)
    """
    labelled = labelled_rows(cohort)
    unlabelled = np.setdiff1d(np.arange(len(cohort)), labelled)
    good = cohort.labels.to_numpy(dtype=bool)
    rows_by_fold = []
    values_by_fold = []
    for fold, (train, test) in enumerate(folds(cohort, seed)):
        test_rows = labelled[test]
        if fold == 0:
            test_rows = np.append(test_rows, unlabelled)
        test_names = [cohort.names[row] for row in test_rows]
        values = in_order(judge(labelled[train], good[train], test_rows), test_names, "the result")
        if values.shape[:1] != test_rows.shape:
            raise ECGError(
                f"A fold has {len(test_rows)} test records, and the function gave shape "
                f"{values.shape}. Give one value for each position in `test`."
            )
        rows_by_fold.append(test_rows)
        values_by_fold.append(values)
    cohort_order = np.argsort(np.concatenate(rows_by_fold))
    return np.asarray(np.concatenate(values_by_fold)[cohort_order])


def identical_groups(cohort: Cohort) -> list[list[str]]:
    """Find the groups of records that have exactly the same samples.

    Parameters
    ----------
    cohort : Cohort
        The records, with or without labels.

    Returns
    -------
    list of list of str
        The names in each group of two or more records. The largest group comes first.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate_cohort
    >>> identical_groups(simulate_cohort(64))  # two records with nothing connected
    [['simulated-0-031', 'simulated-0-063']]
    """
    names_by_digest = defaultdict(list)
    for name in cohort.names:
        names_by_digest[cohort._summary(name).digest].append(name)
    groups = [names for names in names_by_digest.values() if len(names) > 1]
    return sorted(groups, key=len, reverse=True)


def _too_few_error(cohort: Cohort, label: bool) -> ECGError:
    """Make the error for a cohort in which some fold would have no example of a label."""
    unit = "different records" if cohort.groups is None else "groups"
    return ECGError(
        f"Cross-validation needs the label {word_for(label)} in at least two {unit}, so that every "
        "fold can learn from it. Use a larger cohort, or a method that gives its own verdict."
    )


@lru_cache(maxsize=2)
def _groups(cohort: Cohort) -> Ints:
    """Give each labelled record a number, from 0 up. Records that must share a fold share one.

    Identical records must, and so must the records of one of the cohort's own groups.
    """
    names = cohort.labels.index
    first_copies: dict[bytes, str] = {}
    originals = [first_copies.setdefault(cohort._summary(name).digest, name) for name in names]
    if cohort.groups is None:
        _, numbers = np.unique(originals, return_inverse=True)
        return numbers

    people, _ = pd.factorize(cohort.groups)
    person_of_original = people[names.get_indexer(pd.Index(originals))]
    # Anyone can make a record with nothing connected, so such copies do not join two people.
    is_blank = np.array([cohort._summary(name).is_blank for name in names])
    return _joined(people, np.where(is_blank, people, person_of_original))


def _joined(people: Ints, linked_people: Ints) -> Ints:
    """Give the people new numbers, so that those who are linked share one."""
    from scipy.sparse import coo_array, csgraph  # here, because only groups need it

    person_count = people.max() + 1
    links = coo_array((np.ones(len(people)), (people, linked_people)), (person_count, person_count))
    _, new_numbers = csgraph.connected_components(links, directed=False)
    return np.asarray(new_numbers[people])


@lru_cache(maxsize=2 * len(SEEDS))
def _fold_of_each_record(cohort: Cohort, seed: int) -> Ints:
    """Shuffle the groups of `_groups`, and give each labelled record its group's fold."""
    groups = _groups(cohort)
    group_count = groups.max() + 1
    new_numbers = np.random.default_rng(seed).permutation(group_count)
    shuffled_groups = new_numbers[groups]

    labels = cohort.labels.to_numpy(dtype=int)
    group_sizes = np.zeros((group_count, 2))  # the unacceptable and the acceptable records in each
    np.add.at(group_sizes, (shuffled_groups, labels), 1)
    fold_of_group = _fold_of_each_group(group_sizes)
    return np.asarray(fold_of_group[shuffled_groups])


def _fold_of_each_group(group_sizes: Floats) -> Ints:
    """Put each group into the fold where it keeps the labels most evenly spread.

    `group_sizes` counts the records of each label in each group, and has the shape (groups, 2).

    The result is that of scikit-learn's StratifiedGroupKFold. That is over ten times slower, and
    would add 2 s to the first cross-validation of set A.
    """
    if len(group_sizes) <= FOLDS:
        return np.arange(len(group_sizes))
    label_totals = group_sizes.sum(axis=0)
    fold_sizes = np.zeros((FOLDS, 2))
    fold_of_group = np.zeros(len(group_sizes), dtype=np.intp)
    most_one_sided_first = np.argsort(-group_sizes.std(axis=1), kind="stable")
    for group in most_one_sided_first:
        unevenness = _unevenness_of_each_choice(fold_sizes, group_sizes[group], label_totals)
        fold = _best_fold(unevenness.tolist(), fold_sizes.sum(axis=1).tolist())
        fold_of_group[group] = fold
        fold_sizes[fold] += group_sizes[group]
    return fold_of_group


def _unevenness_of_each_choice(
    fold_sizes: Floats, group_size: Floats, label_totals: Floats
) -> Floats:
    """For each fold, measure how uneven the folds would be if the group went into that one.

    The measure is the standard deviation of the folds' shares of a label, averaged over the labels.
    """
    trial_sizes = fold_sizes + _IS_CHOSEN_FOLD * group_size  # (choices, folds, labels)
    shares = trial_sizes / label_totals
    # On so few values, `np.std` and `np.mean` would take twice as long.
    deviations = shares - shares.sum(axis=1, keepdims=True) / FOLDS
    standard_deviations = np.sqrt((deviations * deviations).sum(axis=1) / FOLDS)
    return np.asarray(standard_deviations.sum(axis=1) / len(label_totals))


def _best_fold(unevenness: list[float], record_counts: list[float]) -> int:
    """Choose the fold with the least unevenness. If folds are tied, choose the smallest."""
    best = 0
    for fold in range(1, FOLDS):
        tolerance = 1e-8 + 1e-5 * unevenness[best]  # that of np.isclose, which scikit-learn uses
        is_tied = abs(unevenness[fold] - unevenness[best]) <= tolerance
        is_more_even = unevenness[fold] < unevenness[best]
        is_smaller = record_counts[fold] < record_counts[best]
        if is_more_even or (is_tied and is_smaller):
            best = fold
    return best
