"""The bootstrap and McNemar's test, against theory and scikit-learn."""

from itertools import product

import numpy as np
import pytest
from scipy.stats import binomtest
from sklearn.metrics import roc_auc_score

import ecgqlib as eq
from ecgqlib.scoring._intervals import Bootstrap, estimate, mcnemar

GOOD = np.arange(400) % 4 > 0


def test_an_interval_has_the_width_that_theory_gives():
    value, low, high = estimate(Bootstrap(GOOD).mean(np.arange(400)[None] < 320))
    assert value == pytest.approx(0.8)
    assert high - low == pytest.approx(2 * 1.96 * 0.02, rel=0.1)


def test_sixteen_equal_records_of_one_person_count_as_one():
    right, people = np.arange(400)[None] < 320, np.arange(400) // 16
    _, low, high = estimate(Bootstrap(GOOD, people).mean(right))
    assert high - low == pytest.approx(4 * 2 * 1.96 * 0.02, abs=1 / 25)  # one of the 25 people


def test_more_seeds_do_not_narrow_an_interval():
    right, bootstrap = np.arange(400)[None] < 320, Bootstrap(GOOD)
    assert np.array_equal(bootstrap.mean(right.repeat(5, axis=0)), bootstrap.mean(right))


def test_auroc_agrees_with_scikit_learn_despite_ties():
    scores = (np.random.default_rng(1).normal(size=(3, 400)) + GOOD).round()
    bootstrap = Bootstrap(GOOD, np.arange(400) // 3)
    aurocs = bootstrap.auroc(scores)
    value, low, high = estimate(aurocs)
    assert value == pytest.approx(np.mean([roc_auc_score(GOOD, row) for row in scores]))
    assert low < value < high
    first_draw = bootstrap._blocks[1][:, 0]
    weighted = [roc_auc_score(GOOD, row, sample_weight=first_draw) for row in scores]
    assert aurocs[1] == pytest.approx(np.mean(weighted))


def test_one_label_is_not_enough():
    with pytest.raises(eq.ECGError, match="one label"):
        Bootstrap(np.ones(9, dtype=bool))


def test_mcnemar_is_exact_and_takes_the_median_seed():
    baseline = np.arange(20) >= 10
    right = np.array([baseline | (np.arange(20) < mended) for mended in (9, 0, 5)])
    assert mcnemar(right, baseline) == (5, 0, pytest.approx(2 / 2**5))
    assert mcnemar(baseline[None], baseline) == (0, 0, 1.0)


@pytest.mark.parametrize(("corrected", "made"), [(40, 58), (7, 7), (0, 1), (69, 760)])
def test_mcnemar_agrees_with_scipy(corrected, made):
    right = np.arange(corrected + made) < corrected
    expected = binomtest(corrected, corrected + made).pvalue
    assert mcnemar(right[None], ~right).p_value == pytest.approx(expected, rel=1e-9, abs=0)


def test_with_groups_each_person_is_one_coin_toss():
    gains = np.array([6, 3, 3, -2, 1, 5])
    right, people = np.repeat(gains > 0, abs(gains)), np.repeat(range(6), abs(gains))
    totals = np.array([gains @ signs for signs in product([-1, 1], repeat=6)])
    expected = (abs(totals) >= gains.sum()).mean()
    assert mcnemar(right[None], ~right, people) == (18, 2, pytest.approx(expected))
    assert mcnemar(right[None], ~right).p_value < 0.001 < 0.05 < expected
