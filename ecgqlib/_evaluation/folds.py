"""The one way that labelled records are split for cross-validation."""

from functools import lru_cache

import numpy as np
from sklearn.model_selection import StratifiedGroupKFold

from ecgqlib._evaluation.challenge import identical_groups
from ecgqlib._types import Ints
from ecgqlib.datasets import Cohort

SEEDS = (0, 1, 2, 3, 4)


def folds(cohort: Cohort, seed: int) -> list[tuple[Ints, Ints]]:
    """Ten stratified (train, test) pairs of positions in `cohort.labels`.

    Identical files share a fold, or a model would be tested on a copy of what it learnt from.
    """
    return [(train.copy(), test.copy()) for train, test in _split(cohort, seed)]


@lru_cache(maxsize=2 * len(SEEDS))
def _split(cohort: Cohort, seed: int) -> list[tuple[Ints, Ints]]:
    groups, labels = _groups(cohort), cohort.labels.to_numpy()
    # Shuffled by renumbering: the splitter's own shuffle loses the stratification in some versions.
    shuffled = np.random.default_rng(seed).permutation(groups.max() + 1)[groups]
    return list(StratifiedGroupKFold(10).split(labels, labels, shuffled))


@lru_cache(maxsize=2)
def _groups(cohort: Cohort) -> Ints:
    """A number for each labelled record, which identical files share."""
    first_copy = {name: names[0] for names in identical_groups(cohort) for name in names}
    originals = [first_copy.get(name, name) for name in cohort.labels.index]
    return np.unique(originals, return_inverse=True)[1]
