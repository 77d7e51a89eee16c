"""The uncertainty of a comparison: bootstrap intervals and McNemar's test.

Verdicts and scores have the shape (seeds, records), with a row for each shuffle into folds.
A method that fits nothing has one row. `people` gives each record the number of its person, from
0 up. Without it, every record counts as another person.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Ints, Mask

_DRAWS = 2000
_DRAWS_AT_A_TIME = 100  # all at once, the draws of 20,000 records would need over a gigabyte


class Estimate(NamedTuple):
    """A value and its 95% interval."""

    value: float
    low: float
    high: float


class McNemarTest(NamedTuple):
    """The records on which a method and the baseline disagree, and the p-value of that result."""

    errors_corrected: int
    errors_made: int
    p_value: float


class Bootstrap:
    """Random draws of the people, from which to estimate 95% intervals.

    Each draw takes as many people as there are, with replacement, and all the records of each. Its
    value is averaged over the seeds, because five shuffles of one record are still only one record.

    The methods give a value for each draw, to pass to `estimate`. The draws are always the same, so
    the difference between two such results is a paired difference.

    Parameters
    ----------
    good : array of bool, shape (records,)
        The labels. True means acceptable.
    people : array of int, shape (records,), optional
        The number of each record's person.
    """

    def __init__(self, good: Mask, people: Ints | None = None) -> None:
        if good.all() or not good.any():
            raise ECGError("These records all have one label. Give some of each.")
        self.good = good
        self.people = np.arange(len(good)) if people is None else people
        if self.people.max() == 0:
            raise ECGError(
                "These records are all in one group, so the bootstrap cannot draw groups. "
                "To score the records of one person, make a cohort of them without groups."
            )
        # How often each record is in each draw, in blocks of shape (records, draws). The first draw
        # has each record once, so it gives the value itself.
        each_record_once = np.ones((len(good), 1), dtype=np.uint8)
        self._blocks = [each_record_once, *self._random_blocks()]

    def mean(self, values: Floats | Mask, among: Mask | None = None) -> Floats:
        """Give each draw's mean of `values` over all records, or over those that `among` marks."""
        if among is None:
            among = np.ones_like(self.good)
        counted_values = np.where(among, values.mean(axis=0), 0)
        means = []
        for times_drawn in self._blocks:
            totals, record_counts = np.array([counted_values, among]) @ times_drawn
            means.append(totals / record_counts)
        return np.concatenate(means)

    def auroc(self, scores: Floats) -> Floats:
        """Give each draw's AUROC."""
        if (scores == scores[0]).all():  # the seeds differ only in a threshold
            scores = scores[:1]
        by_seed = [
            np.concatenate([auroc_of_each_draw(row, self.good, block) for block in self._blocks])
            for row in scores
        ]
        return np.asarray(np.mean(by_seed, axis=0))

    def _random_blocks(self) -> Iterator[NDArray[np.uint8]]:
        """Give each record its person's draws, and leave out any draw that lacks a label."""
        for block in _draws_of_people(int(self.people.max()) + 1):
            times_drawn = block[self.people]
            has_good = times_drawn[self.good].any(axis=0)
            has_bad = times_drawn[~self.good].any(axis=0)
            yield np.ascontiguousarray(times_drawn[:, has_good & has_bad])


@lru_cache(maxsize=3)
def _draws_of_people(person_count: int) -> list[NDArray[np.uint8]]:
    """Count how often each person is in each random draw, in blocks of shape (people, draws)."""
    equal_chances = np.full(person_count, 1 / person_count)
    rng = np.random.default_rng(0)
    return [
        rng.multinomial(person_count, equal_chances, _DRAWS_AT_A_TIME).astype(np.uint8).T
        for _ in range(_DRAWS // _DRAWS_AT_A_TIME)
    ]


def estimate(value_by_draw: Floats) -> Estimate:
    """Take the value from the first draw, and its interval from the middle 95% of the others."""
    low, high = np.quantile(value_by_draw[1:], [0.025, 0.975])
    return Estimate(float(value_by_draw[0]), float(low), float(high))


def auroc_of_each_draw(scores: Floats, good: Mask, times_drawn: NDArray[Any]) -> Floats:
    """Find the chance that an acceptable record scores higher than an unacceptable one.

    A tie counts as half. `times_drawn` has the shape (records, draws).
    """
    good_rows = np.flatnonzero(good)
    good_rows = good_rows[np.argsort(scores[good_rows])]
    bad_scores = scores[~good]
    # Row k counts the drawn acceptable records among the k with the lowest scores.
    good_up_to = np.zeros((len(good_rows) + 1, times_drawn.shape[1]), dtype=np.int32)
    np.cumsum(times_drawn[good_rows], axis=0, dtype=np.int32, out=good_up_to[1:])
    good_below = good_up_to[np.searchsorted(scores[good_rows], bad_scores, side="left")]
    good_below_or_tied = good_up_to[np.searchsorted(scores[good_rows], bad_scores, side="right")]

    times_bad = times_drawn[~good].astype(float)
    wrong_pairs = (times_bad * (good_below + good_below_or_tied)).sum(axis=0) / 2
    all_pairs = times_bad.sum(axis=0) * good_up_to[-1]
    return np.asarray(1 - wrong_pairs / all_pairs)


def mcnemar(right: Mask, baseline_right: Mask, people: Ints | None = None) -> McNemarTest:
    """Test whether a method and the baseline differ in accuracy, by McNemar's exact two-sided test.

    The seeds share their records, so their counts cannot be added up. We test each seed, and give
    the test with the median p-value.
    """
    if people is None:
        people = np.arange(right.shape[1])
    tests = []
    for is_right, baseline_is_right in zip(
        *np.broadcast_arrays(right, baseline_right), strict=True
    ):
        is_corrected = is_right & ~baseline_is_right
        is_made = ~is_right & baseline_is_right
        gains = np.bincount(people, weights=is_corrected) - np.bincount(people, weights=is_made)
        p_value = _chance_of_such_a_total(gains.astype(np.intp))
        tests.append(McNemarTest(int(is_corrected.sum()), int(is_made.sum()), p_value))
    tests.sort(key=lambda test: test.p_value)
    return tests[len(tests) // 2]


def _chance_of_such_a_total(gains: Ints) -> float:
    """Find the chance of a total this far from zero, if each person's gain had a random sign.

    A person's gain is the errors corrected minus the errors made. With one record a person, it is
    1, 0 or -1, and this is McNemar's test. With more, a person still counts as one coin toss.
    """
    from scipy.stats import binom  # here, because it is slow to import

    # chances[k] is the chance that the gains with a positive sign add up to k.
    chances = np.ones(1)
    sizes, person_counts = np.unique(np.abs(gains[gains != 0]), return_counts=True)
    for size, person_count in zip(sizes, person_counts, strict=True):
        of_this_size = np.zeros(size * person_count + 1)
        of_this_size[::size] = binom.pmf(np.arange(person_count + 1), person_count, 0.5)
        chances = np.convolve(chances, of_this_size)
    totals = 2 * np.arange(len(chances)) - np.abs(gains).sum()
    is_as_far = np.abs(totals) >= abs(gains.sum())
    return float(chances[is_as_far].sum() / chances.sum())
