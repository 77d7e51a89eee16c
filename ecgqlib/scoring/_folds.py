"""The one way that labelled records are split for cross-validation."""

from __future__ import annotations  # keeps the signatures short in help()

import hashlib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.scoring._metrics import labelled_rows

SEEDS = (0, 1, 2, 3, 4)
FOLDS = 10


@dataclass(frozen=True)
class Verdicts:
    """One method's verdicts and scores. Both have a column for each record of `cohort.labels`,
    and a row for each shuffle into folds, or just one row if nothing is fitted.

    >>> Verdicts(accepted=np.array([[True, False]]), scores=np.array([[0.9, 0.2]])).accepted.shape
    (1, 2)
    """

    accepted: Mask
    scores: Floats


def folds(cohort: Cohort, seed: int = 0) -> list[tuple[Ints, Ints]]:
    """Ten stratified (train, test) pairs of positions in `cohort.labels`.

    Identical files share a fold, or a model would be tested on a copy of what it learnt from.

    >>> from ecgqlib.datasets import simulate_cohort
    >>> train, test = folds(simulate_cohort(40))[0]
    >>> len(train), len(test)
    (36, 4)
    """
    if cohort.labels.nunique() < 2 or cohort.labels.value_counts().min() < FOLDS:
        raise ECGError(f"{FOLDS} folds need {FOLDS} records of each label. Use a larger cohort.")
    return [(train.copy(), test.copy()) for train, test in _split(cohort, seed)]


def held_out(
    cohort: Cohort, judge: Callable[[Ints, Mask, Ints], ArrayLike], seed: int = 0
) -> NDArray[Any]:
    """A value for every record, each from a fit that has not seen it: cross-validation.

    `judge(train, good, test)` is called once a fold. `train` and `test` are positions in the
    cohort, and `good` holds the labels of `train`. It learns from those, and gives a value for
    each of `test`. Unlabelled records are judged with the first fold.

    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(40)
    >>> peak_mv = np.array([abs(record.signal).max() for record in cohort])
    >>> def judge(train, good, test):
    ...     return peak_mv[test] <= peak_mv[train[good]].max()
    >>> held_out(cohort, judge).shape
    (40,)
    """
    rows, good = labelled_rows(cohort), cohort.labels.to_numpy(dtype=bool)
    pairs = folds(cohort, seed)
    tests = [rows[test] for _, test in pairs]
    tests[0] = np.append(tests[0], np.setdiff1d(np.arange(len(cohort)), rows))
    values = []
    for (train, _), test in zip(pairs, tests, strict=True):
        values.append(np.asarray(judge(rows[train], good[train], test)))
        if values[-1].shape[:1] != test.shape:
            raise ECGError(
                f"A fold has {len(test)} test records, and the function gave shape "
                f"{values[-1].shape}. Give one value for each position in `test`."
            )
    return np.asarray(np.concatenate(values)[np.argsort(np.concatenate(tests))])


@lru_cache(maxsize=2 * len(SEEDS))
def _split(cohort: Cohort, seed: int) -> list[tuple[Ints, Ints]]:
    groups, good = _groups(cohort), cohort.labels.to_numpy(dtype=int)
    shuffled = np.random.default_rng(seed).permutation(groups.max() + 1)[groups]
    sizes = np.zeros((groups.max() + 1, 2))
    np.add.at(sizes, (shuffled, good), 1)
    fold = _deal(sizes)[shuffled]
    return [(np.flatnonzero(fold != each), np.flatnonzero(fold == each)) for each in range(FOLDS)]


def _deal(sizes: Floats) -> Ints:
    """A fold for each group, from its count of each label.

    Each goes where it keeps the labels most even, and of equal folds to the smallest. These are
    the folds of scikit-learn's StratifiedGroupKFold, which takes a second a deal.
    """
    fold, held, total = np.zeros(len(sizes), np.intp), np.zeros((FOLDS, 2)), sizes.sum(axis=0)
    one_fold = np.eye(FOLDS)[:, :, None]
    for group in np.argsort(-sizes.std(axis=1), kind="stable"):
        uneven = (((held + one_fold * sizes[group]) / total).std(axis=1).sum(axis=1) / 2).tolist()
        best, counts = 0, held.sum(axis=1).tolist()
        for each in range(1, FOLDS):
            is_tie = abs(uneven[each] - uneven[best]) <= 1e-8 + 1e-5 * uneven[best]
            if uneven[each] < uneven[best] or (is_tie and counts[each] < counts[best]):
                best = each
        fold[group] = best
        held[best] += sizes[group]
    return fold


@lru_cache(maxsize=2)
def _groups(cohort: Cohort) -> Ints:
    """A number for each labelled record, which identical files share."""
    first_copy = {name: names[0] for names in identical_groups(cohort) for name in names}
    originals = [first_copy.get(name, name) for name in cohort.labels.index]
    return np.unique(originals, return_inverse=True)[1]


def identical_groups(cohort: Cohort) -> list[list[str]]:
    """The names in each group of records with the very same samples, largest group first.

    >>> from ecgqlib.datasets import simulate_cohort
    >>> identical_groups(simulate_cohort(64))  # two records with nothing connected
    [['simulated-0-031', 'simulated-0-063']]
    """
    groups = defaultdict(list)
    for name, counts in zip(cohort.names, cohort._counts, strict=True):
        groups[hashlib.sha256(counts.tobytes()).digest()].append(name)
    return sorted((names for names in groups.values() if len(names) > 1), key=len, reverse=True)
