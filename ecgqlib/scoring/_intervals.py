"""How sure a score is: bootstrap intervals and McNemar's test.

Verdicts and scores come as (seed, record), with one row for a method that fits nothing.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Mask
from ecgqlib.scoring._folds import Verdicts

_DRAWS = 2000


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% interval."""

    value: float
    low: float
    high: float


class Bootstrap:
    """Draws as many records as there are, with replacement, and scores each draw.

    Seeds are averaged within a draw: five shuffles of one record are still one record.
    """

    def __init__(self, good: Mask) -> None:
        if good.all() or not good.any():
            raise ECGError("These records all have one label. Give some of each.")
        size = len(good)
        times = np.random.default_rng(0).multinomial(size, np.full(size, 1 / size), _DRAWS)
        times = times[times[:, good].any(axis=1) & times[:, ~good].any(axis=1)]
        self.good = good
        # (record, draw): how often each record was drawn. Draw 0 is the records as they are.
        self._times = np.column_stack([np.ones(size), times.T]).copy(order="C")

    def mean(self, values: Floats | Mask, among: Mask | None = None) -> Estimate:
        """The mean of `values` over all records, or over those in `among`."""
        counted = np.ones(len(self.good)) if among is None else among.astype(float)
        return _estimate((values.mean(axis=0) * counted) @ self._times / (counted @ self._times))

    def auroc(self, scores: Floats) -> Estimate:
        """The chance that an acceptable record outscores an unacceptable one; a tie counts half."""
        good, bad = self._times[self.good], self._times[~self.good]
        wins = sum(np.sign(row[self.good] - row[~self.good, None]) for row in scores)
        share = 0.5 + wins / (2 * len(scores))  # (unacceptable, acceptable): who wins each pair
        return _estimate((bad * (share @ good)).sum(axis=0) / (good.sum(axis=0) * bad.sum(axis=0)))


def _estimate(by_draw: Floats) -> Estimate:
    low, high = np.quantile(by_draw[1:], [0.025, 0.975])
    return Estimate(float(by_draw[0]), float(low), float(high))


def mcnemar(right: Mask, baseline_right: Mask) -> tuple[int, int, float]:
    """The baseline's errors mended, the new errors made, and the exact two-sided p-value.

    Seeds share their records, so they cannot be added up. This is the seed with the median p.
    """
    from scipy.stats import binomtest  # here, because it is slow to import

    tests = []
    for row in right:
        mended, made = int((row & ~baseline_right).sum()), int((~row & baseline_right).sum())
        p = float(binomtest(mended, mended + made).pvalue) if mended + made else 1.0
        tests.append((mended, made, p))
    return sorted(tests, key=lambda test: test[2])[len(tests) // 2]


def estimates(good: Mask, results: Mapping[str, Verdicts], baseline: Mask) -> pd.DataFrame:
    """A row for each method, as `compare` describes it. `baseline` holds the verdicts to beat."""
    bootstrap, baseline_right, rows = Bootstrap(good), baseline == good, []
    for verdicts in results.values():
        right = verdicts.accepted == good
        found = {
            "accuracy": bootstrap.mean(right),
            "auroc": bootstrap.auroc(verdicts.scores),
            "sensitivity": bootstrap.mean(right, among=~good),
            "specificity": bootstrap.mean(right, among=good),
            "gain": bootstrap.mean(right.astype(float) - baseline_right),
        }
        row = {key: estimate.value for key, estimate in found.items()}
        for key, estimate in found.items():
            row |= {f"{key}_low": estimate.low, f"{key}_high": estimate.high}
        row["errors_mended"], row["errors_made"], row["mcnemar_p"] = mcnemar(right, baseline_right)
        rows.append(row)
    return pd.DataFrame(rows, index=pd.Index(list(results), name="method"))
