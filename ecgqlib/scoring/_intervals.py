"""The uncertainty of a comparison: bootstrap intervals and McNemar's test.

Verdicts and scores have the shape (seeds, records), with a row for each shuffle into folds.
A method that fits nothing has one row.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Mask
from ecgqlib.scoring._judge_all import Verdicts

_DRAWS = 2000


@dataclass(frozen=True)
class Estimate:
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
    """Random draws of the records, from which to estimate 95% intervals.

    Each draw takes as many records as there are, with replacement. Its value is averaged over the
    seeds, because five shuffles of one record are still only one record.

    Parameters
    ----------
    good : array of bool, shape (records,)
        The labels. True means acceptable.
    """

    def __init__(self, good: Mask) -> None:
        if good.all() or not good.any():
            raise ECGError("These records all have one label. Give some of each.")
        self.good = good
        record_count = len(good)
        equal_chances = np.full(record_count, 1 / record_count)
        draws = np.random.default_rng(0).multinomial(record_count, equal_chances, _DRAWS)
        has_both_labels = draws[:, good].any(axis=1) & draws[:, ~good].any(axis=1)
        # How often each record is in each draw, as (draws, records). Row 0 has each record once, so
        # it gives the value itself.
        self._times_drawn = np.vstack([np.ones(record_count), draws[has_both_labels]])

    def mean(self, values: Floats | Mask, among: Mask | None = None) -> Estimate:
        """Estimate the mean of `values` over all records, or over those that `among` marks."""
        if among is None:
            among = np.ones_like(self.good)
        counted_values = np.where(among, values.mean(axis=0), 0)
        totals = self._times_drawn @ counted_values
        record_counts = self._times_drawn @ among
        return _estimate(totals / record_counts)

    def auroc(self, scores: Floats) -> Estimate:
        """Estimate the chance that an acceptable record scores higher than an unacceptable one.

        A tie counts as half.
        """
        good_wins = _share_of_wins(scores[:, self.good], scores[:, ~self.good])
        times_good = self._times_drawn[:, self.good]
        times_bad = self._times_drawn[:, ~self.good]
        # A draw holds a pair as often as it holds the good record, times the bad one.
        wins = np.vecdot(times_good @ good_wins, times_bad)
        pairs = times_good.sum(axis=1) * times_bad.sum(axis=1)
        return _estimate(wins / pairs)


def _share_of_wins(good_scores: Floats, bad_scores: Floats) -> Floats:
    """For each pair of records, find the share of seeds in which the good one scores higher.

    A tie counts as half. The result has the shape (good records, bad records).
    """
    wins = np.zeros((good_scores.shape[1], bad_scores.shape[1]))
    for good_row, bad_row in zip(good_scores, bad_scores, strict=True):
        is_higher = good_row[:, None] > bad_row
        is_tied = good_row[:, None] == bad_row
        wins[is_higher] += 1
        wins[is_tied] += 0.5
    return wins / len(good_scores)


def _estimate(value_by_draw: Floats) -> Estimate:
    """Take the value from row 0, and its interval from the middle 95% of the random draws."""
    low, high = np.quantile(value_by_draw[1:], [0.025, 0.975])
    return Estimate(float(value_by_draw[0]), float(low), float(high))


def mcnemar(right: Mask, baseline_right: Mask) -> McNemarTest:
    """Test whether a method and the baseline differ in accuracy, by McNemar's exact two-sided test.

    The seeds share their records, so their counts cannot be added up. We test each seed, and give
    the test with the median p-value.
    """
    from scipy.stats import binomtest  # here, because it is slow to import

    tests = []
    for is_right in right:
        corrected = int((is_right & ~baseline_right).sum())
        made = int((~is_right & baseline_right).sum())
        disagreements = corrected + made
        p_value = float(binomtest(corrected, disagreements).pvalue) if disagreements else 1.0
        tests.append(McNemarTest(corrected, made, p_value))
    tests.sort(key=lambda test: test.p_value)
    return tests[len(tests) // 2]


def estimates(good: Mask, results: Mapping[str, Verdicts], baseline: Mask) -> pd.DataFrame:
    """Make the table of `compare`. `baseline` holds the verdicts to test each method against."""
    bootstrap = Bootstrap(good)
    baseline_right = baseline == good
    rows = [_table_row(verdicts, bootstrap, baseline_right) for verdicts in results.values()]
    return pd.DataFrame(rows, index=pd.Index(list(results), name="method"))


def _table_row(verdicts: Verdicts, bootstrap: Bootstrap, baseline_right: Mask) -> dict[str, float]:
    """Make one method's row: the five values, then their intervals, then McNemar's test."""
    good = bootstrap.good
    right = verdicts.accepted == good
    by_column = {
        "accuracy": bootstrap.mean(right),
        "auroc": bootstrap.auroc(verdicts.scores),
        "sensitivity": bootstrap.mean(right, among=~good),
        "specificity": bootstrap.mean(right, among=good),
        "gain": bootstrap.mean(right.astype(float) - baseline_right),
    }
    row = {column: estimate.value for column, estimate in by_column.items()}
    for column, estimate in by_column.items():
        row[f"{column}_low"] = estimate.low
        row[f"{column}_high"] = estimate.high
    test = mcnemar(right, baseline_right)
    row["errors_mended"] = test.errors_corrected
    row["errors_made"] = test.errors_made
    row["mcnemar_p"] = test.p_value
    return row
