"""Notebook 05: its SVMs, its sliders and exercise, and what its text claims."""

import numpy as np
import pytest
from lessons import AGREEMENT, check_of_a_wrong_answer, run

import ecgqlib as eq
from ecgqlib.methods import kuzilek
from support.kuzilek.controls import RULES

SLOW = ["plot_overfitting", "rule_readings", '"no asinh"', "memoriser"]


@pytest.fixture(scope="module")
def lesson():
    return run("05_kuzilek_svm", skip=[AGREEMENT, *SLOW])


def test_the_thresholds_and_features_are_the_librarys(lesson):
    assert vars(lesson.LIMITS) == vars(kuzilek.PRINTED)
    assert set(lesson.values["try_set_a"].controls) == set(vars(kuzilek.PRINTED))
    assert all(getattr(kuzilek.PRINTED, field) == printed for field, *_, printed in RULES)
    record = lesson.set_a["1034914"]
    theirs = kuzilek.features(kuzilek.centred_counts(record), record.fs)
    assert lesson.features(record) == pytest.approx(theirs, abs=1e-6)


def test_the_margin_is_the_printed_equation(lesson):
    svm, point = lesson.svm[-1], lesson.svm[:-1].transform(lesson.features_a[:1])
    voices = np.exp(-((point - svm.support_vectors_) ** 2).sum(axis=1) / lesson.WIDTH**2)
    by_hand = svm.intercept_ + svm.dual_coef_ @ voices
    assert lesson.svm.decision_function(lesson.features_a[:1]) == pytest.approx(by_hand)


def test_the_worked_answer_is_right(lesson):
    assert "lagged_share: right." in lesson.printed


@pytest.mark.parametrize(
    ("right", "wrong", "says"),
    [
        ("np.diag(covariance(x, lag=5))", "covariance(x, lag=5)", "one value a lead"),
        (" / np.maximum(variance, 1)", "", "Divide"),
        ("lag=5", "lag=10", "5 samples"),
        ("np.maximum(variance, 1)", "variance", "0/0"),
    ],
)
def test_the_check_says_what_is_wrong(lesson, right, wrong, says):
    assert says in check_of_a_wrong_answer(lesson, "lagged_share", right, wrong)


@pytest.mark.real_data
def test_every_slider_changes_its_picture(lesson, move_every_control):
    move_every_control(lesson.values["try_set_a"])


@pytest.mark.real_data
def test_narrow_kernels_overfit_and_wide_ones_underfit(lesson):
    raw, scaled = (lesson.table_2.loc[f"{name} covariances"] for name in ("raw", "scaled"))
    wide = lesson.both_scores(lesson.scaled_svm(300))
    assert raw["training"] > 0.98 > scaled["training"] > 0.85 > wide["training"]
    assert scaled["unseen"] > 0.9 > 0.85 > raw["unseen"]


@pytest.mark.real_data
@pytest.mark.parametrize(("name", "low", "high"), [("clean", 0.8, 1), ("noisy", 0, 0.4)])
def test_noise_fades_from_the_lagged_picture(lesson, name, low, high):
    panels = lesson.figures[f"covariance_{name}"].axes[1:3]
    still, lagged = (np.trace(ax.images[0].get_array()) for ax in panels)
    assert low < lagged / still < high


@pytest.mark.real_data
def test_what_the_examples_and_answers_claim(lesson, set_a):
    for name, flagged in {"1013179": True, "1707186": False, "1004502": True}.items():
        assert lesson.assess(set_a[name])
        assert bool(lesson.points(lesson.measure(set_a[name]))) == flagged
    assert np.array_equal(lesson.verdicts(lesson.Thresholds(rule_weight=0.55)), ~lesson.flagged)
    assert eq.scoring.confusion(set_a, ~lesson.flagged).bad_kept == 10
    unseen = [round(scores["unseen"], 3) for scores in lesson.scores.values()]
    assert unseen == [0.911, 0.890, 0.890]
