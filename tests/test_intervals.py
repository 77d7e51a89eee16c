"""The bootstrap and McNemar's test, against theory and scikit-learn."""

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

import ecgqlib as eq
from ecgqlib.scoring._intervals import Bootstrap, mcnemar

GOOD = np.arange(400) % 4 > 0


def test_an_interval_has_the_width_that_theory_gives():
    estimate = Bootstrap(GOOD).mean(np.arange(400)[None] < 320)
    assert estimate.value == pytest.approx(0.8)
    assert estimate.high - estimate.low == pytest.approx(2 * 1.96 * 0.02, rel=0.1)


def test_more_seeds_do_not_narrow_an_interval():
    right, bootstrap = np.arange(400)[None] < 320, Bootstrap(GOOD)
    assert bootstrap.mean(right.repeat(5, axis=0)) == bootstrap.mean(right)


def test_auroc_agrees_with_scikit_learn_despite_ties():
    scores = (np.random.default_rng(1).normal(size=(3, 400)) + GOOD).round()
    estimate = Bootstrap(GOOD).auroc(scores)
    assert estimate.value == pytest.approx(np.mean([roc_auc_score(GOOD, row) for row in scores]))
    assert estimate.low < estimate.value < estimate.high


def test_one_label_is_not_enough():
    with pytest.raises(eq.ECGError, match="one label"):
        Bootstrap(np.ones(9, dtype=bool))


def test_mcnemar_is_exact_and_takes_the_median_seed():
    baseline = np.arange(20) >= 10
    right = np.array([baseline | (np.arange(20) < mended) for mended in (9, 0, 5)])
    assert mcnemar(right, baseline) == (5, 0, pytest.approx(2 / 2**5))
    assert mcnemar(baseline[None], baseline) == (0, 0, 1.0)
