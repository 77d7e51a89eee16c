"""`eq.compare`, as a student would call it."""

import subprocess
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.neighbors import KNeighborsClassifier

import ecgqlib as eq
from ecgqlib.datasets import simulate_cohort
from ecgqlib.methods import METHODS, martinez


def small(record):
    return np.abs(record.signal).max() < 5


def test_a_rule_gets_the_scores_that_a_loop_gives(simulated_cohort):
    table = eq.compare({"mine": small, "theirs": "langley"}, simulated_cohort)
    counts = eq.scoring.confusion(simulated_cohort, [small(each) for each in simulated_cohort])
    row = table.loc["mine"]
    assert list(table.index) == ["mine", "theirs"]
    assert row.accuracy_low < row.accuracy == pytest.approx(counts.accuracy)
    assert (row.sensitivity, row.specificity) == pytest.approx((counts.bad_caught, 1))
    assert row.auroc == pytest.approx((row.sensitivity + row.specificity) / 2)


def test_an_assessment_is_ranked_by_its_score(simulated_cohort):
    def timid(record):
        score = float(simulated_cohort.labels[record.name])
        return eq.Assessment(method="timid", acceptable=True, score=score)

    row = eq.compare({"timid": timid}, simulated_cohort).iloc[0]
    assert (row.accuracy, row.auroc) == (0.75, 1)


def test_the_flat_line_rule_is_the_baseline(simulated_cohort):
    def flat_line(record):
        return eq.methods.langley.longest_flat_s(record).max() < 1

    table = eq.compare({"flat": flat_line, "all": lambda _: True}, simulated_cohort)
    assert list(table.loc["flat", ["gain", "errors_made", "mcnemar_p"]]) == [0, 0, 1]
    assert table["errors_made"]["all"] == 6
    assert table["mcnemar_p"]["all"] == pytest.approx(2 / 2**6)


def test_a_classifier_learns_but_gains_nothing_by_memorising(simulated_cohort):
    def number(record):  # every fourth record is unacceptable, and its neighbours never are
        return [int(record.name[-3:])]

    def label(record):
        return {"label": simulated_cohort.labels[record.name]}

    model = LogisticRegression()
    methods = {"memory": (number, KNeighborsClassifier(1)), "told": (label, model)}
    table = eq.compare(methods, simulated_cohort)
    assert table["sensitivity"]["memory"] == 0
    assert (table["accuracy"]["told"], table["auroc"]["told"]) == (1, 1)
    assert not hasattr(model, "coef_")


def test_an_error_names_the_method_and_the_record(simulated_cohort):
    def fragile(record):
        return 1 / (record.name != "simulated-0-007") > 0

    for method in (fragile, (fragile, LogisticRegression())):
        with pytest.raises(eq.ECGError, match=r"'mine' .* simulated-0-007 .*ZeroDivision") as error:
            eq.compare({"mine": method}, simulated_cohort)
        assert isinstance(error.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(
    ("method", "says"),
    [
        (lambda record: None, "`return` missing"),
        (lambda record: record.signal.max(axis=1) < 5, r"12 values.*\.all\(\)"),
        (lambda record: record.signal.max(axis=1), r"12 values.*\.min\(\)"),
        (lambda record: np.nan, "simulated-0-000 the score nan.*lowest score"),
        (lambda record: "good", "gave a str"),
        (lambda record: small(record) and 0.5, "a verdict for record .* and a number for"),
        (lambda record: eq.Assessment(method="m", acceptable=True, score=np.nan), "finite"),
        (lambda record: eq.Assessment(method="m", acceptable="no", score=0), "True to keep"),
        ("nobody", "Choose from combined"),
        (True, "without calling it"),
        (LogisticRegression(), "a pair"),
        ((lambda record: [np.nan], LogisticRegression()), "simulated-0-000.*finite"),
        ((lambda record: [0] * (1 + int(record.name[-1])), LogisticRegression()), "same features"),
        ((lambda record: [0], LinearRegression()), "not a classifier"),
        ((lambda record: [0], LogisticRegression), "not a classifier"),
    ],
)
def test_a_wrong_method_is_explained(simulated_cohort, method, says):
    with pytest.raises(eq.ECGError, match=says):
        eq.compare({"mine": method}, simulated_cohort)


def test_wrong_arguments_are_explained(simulated_cohort):
    unlabelled = eq.Cohort._from_counts(simulated_cohort._counts, simulated_cohort.names, {})
    for methods, cohort, says in [
        ([small], simulated_cohort, "a dict"),
        ({"mine": small}, list(simulated_cohort), "a Cohort"),
        ({"mine": small}, unlabelled, "set A"),
        ({"svm": "kuzilek"}, simulate_cohort(6), "larger cohort"),
    ]:
        with pytest.raises(eq.ECGError, match=says):
            eq.compare(methods, cohort)


@pytest.mark.parametrize(("kept", "says"), [([True], "64 records"), (np.ones(64), "True or False")])
def test_verdicts_must_be_one_bool_a_record(simulated_cohort, kept, says):
    with pytest.raises(eq.ECGError, match=says):
        eq.scoring.confusion(simulated_cohort, kept)


def test_it_shows_its_progress():
    code = (
        "import ecgqlib as eq; eq.compare({'mine': lambda r: True}, eq.datasets.simulate_cohort(8))"
    )
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert (ran.returncode, ran.stdout) == (0, b"")
    assert b"Scoring mine" in ran.stderr and b"%|" in ran.stderr


@pytest.mark.real_data
def test_a_fitted_method_gets_its_held_out_score(set_a):
    """nbval holds the other methods to theirs, in notebook 06."""
    table = eq.compare({"kuzilek": "kuzilek"}, set_a)
    path = Path(__file__).parent.parent / "figures/comparison.csv"
    committed = pd.read_csv(path, index_col="method").loc[table.index]
    del committed["threshold"]  # only a number has one
    assert round(table["accuracy"]["kuzilek"], 2) == 0.91
    np.testing.assert_allclose(table.pop("mcnemar_p"), committed.pop("mcnemar_p"), rtol=0.05)
    pd.testing.assert_frame_equal(table, committed, atol=1e-4, rtol=0)


@pytest.mark.real_data
def test_a_training_score_comes_with_a_warning(set_a):
    with pytest.warns(UserWarning, match="fitted to set A"):
        table = eq.compare({"svm": lambda record: eq.assess(record, "kuzilek")}, set_a)
    assert table["accuracy"]["svm"] > 0.94


@pytest.fixture(scope="module")
def unmarked_cohort():
    """Eight records that are not marked as simulated, so a fitted method gets its warning."""
    cohort = simulate_cohort(8)
    return eq.Cohort._from_counts(cohort._counts, cohort.names, cohort.labels.to_dict())


def warnings_from(method, cohort):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        eq.compare({"mine": method}, cohort)
    return [warning for warning in caught if warning.category is UserWarning]


@pytest.mark.parametrize("name", ["combined", "martinez", "kuzilek"])
def test_a_fitted_result_warns_once_and_names_the_method_to_use(unmarked_cohort, name):
    (warning,) = warnings_from(lambda record: eq.assess(record, name), unmarked_cohort)
    assert f"'mine' uses the {name} model that was fitted to set A" in str(warning.message)
    assert f"Give the name '{name}'" in str(warning.message)
    assert warning.filename == __file__


@pytest.mark.parametrize("name", ["combined", "martinez", "kuzilek"])
def test_a_fitted_result_still_warns_under_another_name(unmarked_cohort, name):
    def renamed(record):
        return replace(eq.assess(record, name), method="renamed")

    (warning,) = warnings_from(renamed, unmarked_cohort)
    assert "the renamed model that was fitted to set A" in str(warning.message)


@pytest.mark.parametrize("reading", [martinez.PRINTED, martinez.AUTOCORRELATION])
def test_martinez_at_the_papers_threshold_does_not_warn(unmarked_cohort, reading):
    assert not warnings_from(lambda record: martinez.assess(record, reading), unmarked_cohort)


def test_a_users_result_with_the_name_of_a_fitted_method_does_not_warn(unmarked_cohort):
    def own_rule(record):
        return eq.Assessment(method="kuzilek", acceptable=small(record), score=0.5)

    assert not warnings_from(own_rule, unmarked_cohort)


def test_a_users_result_warns_if_it_says_that_it_was_fitted(unmarked_cohort):
    def own_model(record):
        return eq.Assessment(method="tree", acceptable=True, score=0.5, fitted_to="our ward's ECGs")

    (warning,) = warnings_from(own_model, unmarked_cohort)
    assert "the tree model that was fitted to our ward's ECGs" in str(warning.message)
    assert "its classifier as a pair" in str(warning.message)


def test_a_fitted_result_does_not_warn_on_simulated_records():
    assert not warnings_from(lambda record: eq.assess(record, "kuzilek"), simulate_cohort(8))


@pytest.mark.parametrize("name", METHODS)
def test_a_method_can_be_refitted_exactly_if_its_result_says_that_it_was_fitted(clean, name):
    says_fitted = eq.assess(clean, name).fitted_to is not None
    assert hasattr(getattr(eq.methods, name), "_refit") == says_fitted


def test_kept_verdicts_compare_as_their_methods_do(simulated_cohort):
    methods = {"rules": "langley", "fitted": "martinez"}
    judged = eq.scoring.judge_all(methods, simulated_cohort)
    assert [len(each.accepted) for each in judged.values()] == [1, 5]
    assert eq.compare(judged, simulated_cohort).equals(eq.compare(methods, simulated_cohort))


def test_among_scores_only_the_chosen_records(simulated_cohort):
    chosen = (np.arange(64) < 4) | (np.arange(64) % 4 == 3)  # 3 acceptable, and 16 not
    scores = eq.compare({"keep": lambda _: True}, simulated_cohort, among=chosen)
    assert scores["accuracy"]["keep"] == pytest.approx(3 / 19)


@pytest.mark.parametrize("among", [[True] * 5, np.arange(64)])
def test_among_must_be_a_mask_of_the_labelled_records(simulated_cohort, among):
    with pytest.raises(eq.ECGError, match="each of the 64 labelled"):
        eq.compare({"keep": lambda _: True}, simulated_cohort, among=among)


@pytest.mark.parametrize(
    ("accepted", "scores"),
    [([True] * 5, [1] * 5), ([1] * 64, [1] * 64), ([True] * 64, [np.nan] * 64)],
)
def test_verdicts_must_fit_the_cohort(simulated_cohort, accepted, scores):
    with pytest.raises(eq.ECGError, match="does not fit this cohort"):
        eq.compare({"old": eq.scoring.Verdicts(accepted, scores)}, simulated_cohort)
