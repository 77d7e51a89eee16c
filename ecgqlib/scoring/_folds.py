"""The one way that labelled records are split for cross-validation."""

from __future__ import annotations  # keeps the signatures short in help()

import hashlib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.datasets import Cohort

SEEDS = (0, 1, 2, 3, 4)
FOLDS = 10


@dataclass(frozen=True)
class Verdicts:
    """Both are (seed, labelled record), with one row if nothing is fitted."""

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


def cross_validated(cohort: Cohort, judge: Callable[[Ints, Ints], tuple[Mask, Floats]]) -> Verdicts:
    """`judge(train, test)` uses the labels at `train`, and gives verdicts and scores for `test`."""
    shape = len(SEEDS), len(cohort.labels)
    accepted, scores = np.empty(shape, dtype=bool), np.empty(shape)
    for turn, seed in enumerate(SEEDS):
        for train, test in folds(cohort, seed):
            accepted[turn, test], scores[turn, test] = judge(train, test)
    return Verdicts(accepted, scores)


@lru_cache(maxsize=2 * len(SEEDS))
def _split(cohort: Cohort, seed: int) -> list[tuple[Ints, Ints]]:
    from sklearn.model_selection import StratifiedGroupKFold  # here, because it is slow to import

    groups, labels = _groups(cohort), cohort.labels.to_numpy()
    # Shuffled by renumbering: the splitter's own shuffle loses the stratification in some versions.
    shuffled = np.random.default_rng(seed).permutation(groups.max() + 1)[groups]
    return list(StratifiedGroupKFold(FOLDS).split(labels, labels, shuffled))


@lru_cache(maxsize=2)
def _groups(cohort: Cohort) -> Ints:
    """A number for each labelled record, which identical files share."""
    first_copy = {name: names[0] for names in identical_groups(cohort) for name in names}
    originals = [first_copy.get(name, name) for name in cohort.labels.index]
    return np.unique(originals, return_inverse=True)[1]


def identical_groups(cohort: Cohort) -> list[list[str]]:
    """The names in each group of records with the very same samples, largest group first."""
    groups = defaultdict(list)
    for name, counts in zip(cohort.names, cohort._counts, strict=True):
        groups[hashlib.sha256(counts.tobytes()).digest()].append(name)
    return sorted((names for names in groups.values() if len(names) > 1), key=len, reverse=True)
