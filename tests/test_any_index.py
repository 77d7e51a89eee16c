"""Scoring a number, choosing the baseline, matching a Series by name, and reporting the result."""

import re

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import KNeighborsClassifier

import ecgqlib as eq
from ecgqlib.scoring import Verdicts, judge_all, paper_table
from ecgqlib.scoring._learning import best_threshold

RNG = np.random.default_rng(0)
GOOD = np.arange(300) % 3 > 0
STRONG = 2 * GOOD + RNG.normal(size=300)
WEAK = STRONG + RNG.normal(size=300)


@pytest.fixture(scope="module")
def cohort():
    """Each record's first two samples are its two scores."""
    return eq.Cohort.from_records([eq.Record(row, 1) for row in np.c_[STRONG, WEAK]], GOOD)


def strong(record):
    return record.signal[:, 0]  # an array of one value, as an index gives for one lead


def weak(record):
    return record.signal[0, 1]


@pytest.fixture(scope="module")
def result(cohort):
    return eq.compare({"my_index & 5%": strong, "bSQI": weak}, cohort, against="bSQI")


def test_a_number_gets_its_true_auroc(result):
    expected = [roc_auc_score(GOOD, scores) for scores in (STRONG, WEAK)]
    assert result["auroc"].tolist() == pytest.approx(expected)


def test_the_threshold_to_use_is_the_most_accurate_on_all_records(result):
    best = max(((limit <= STRONG) == GOOD).mean() for limit in STRONG)
    row = result.iloc[0]
    assert ((row["threshold"] <= STRONG) == GOOD).mean() == best > row["accuracy"] > best - 0.03


def test_a_threshold_is_chosen_without_the_records_that_it_judges(cohort):
    (verdicts,) = judge_all({"mine": strong}, cohort).values()
    for seed, accepted in enumerate(verdicts.accepted):
        for train, test in eq.scoring.folds(cohort, seed):
            limit = best_threshold(STRONG[train], GOOD[train])
            assert np.array_equal(accepted[test], STRONG[test] >= limit)
    assert verdicts.threshold == best_threshold(STRONG, GOOD)


@pytest.mark.parametrize(
    ("scores", "good", "expected"),
    [
        ([1, 2, 4, 5], [0, 0, 1, 1], 3),
        ([1, 1, 1, 5], [0, 0, 1, 1], 3),
        ([1, 1, 1], [1, 1, 0], -np.inf),
        ([1, 1, 1], [1, 0, 0], np.inf),
        ([1, np.nextafter(1, 2)], [0, 1], np.nextafter(1, 2)),
    ],
)
def test_a_threshold_lies_between_the_scores(scores, good, expected):
    assert best_threshold(np.array(scores, float), np.array(good, bool)) == expected


def test_a_number_that_runs_the_wrong_way_is_named_and_not_turned(cohort):
    auroc = roc_auc_score(GOOD, WEAK)
    with pytest.warns(UserWarning, match=f"'noise' runs the wrong way.*minus.*{auroc:.3f}") as told:
        table = eq.compare({"noise": lambda record: -weak(record)}, cohort)
    assert table["auroc"].item() == pytest.approx(1 - auroc)
    assert told[0].filename == __file__


def test_a_verdict_has_no_threshold_and_a_widget_takes_no_number(cohort):
    assert eq.compare({"keep": lambda _: True}, cohort).notna().all(axis=None)
    with pytest.raises(eq.ECGError, match="Compare the number with a threshold"):
        eq.widgets.browse(cohort, weak).figure()


def test_the_gains_are_against_the_named_baseline(result):
    mine, baseline = result.iloc[0], result.iloc[1]
    assert mine["gain"] == pytest.approx(mine["accuracy"] - baseline["accuracy"])
    assert mine["auroc_gain"] == pytest.approx(mine["auroc"] - baseline["auroc"])
    no_difference = ["gain_low", "gain_high", "auroc_gain_low", "auroc_gain_high", "errors_made"]
    assert not baseline[no_difference].any() and baseline["mcnemar_p"] == 1


def test_the_paired_interval_has_the_width_of_delongs(result):
    def wins(scores):
        return scores[GOOD, None] > scores[~GOOD]

    difference = wins(STRONG).astype(float) - wins(WEAK)
    variance = sum(np.var(difference.mean(axis)) / difference.shape[1 - axis] for axis in (0, 1))
    row = result.iloc[0]
    width = row["auroc_gain_high"] - row["auroc_gain_low"]
    assert width == pytest.approx(2 * 1.96 * np.sqrt(variance), rel=0.1)


def test_an_unknown_baseline_is_refused_before_any_work(cohort):
    judged = []
    with pytest.raises(eq.ECGError, match=r"against must be .* from 'mine'"):
        eq.compare({"mine": judged.append}, cohort, against="ours")
    assert not judged


def test_every_series_is_matched_by_name(cohort, result):
    scores = pd.Series(STRONG, cohort.names).sort_values()
    labels = cohort.labels.sort_values()
    assert eq.scoring.score_table(cohort, {"perfect": labels})["accuracy %"].item() == 100
    methods = {"scores": scores, "labels": labels, "both": Verdicts(labels, scores)}
    table = eq.compare(methods, cohort)
    assert table["accuracy"].tolist() == [result["accuracy"].iloc[0], 1, 1]
    assert table["auroc"]["both"] == result["auroc"].iloc[0]

    among = eq.compare({"keep": lambda _: True}, cohort, among=scores > 1)
    assert among["accuracy"].item() == pytest.approx(GOOD[STRONG > 1].mean())
    for first in (cohort, cohort.labels):
        legend = eq.plot.roc(first, scores).get_legend()
        assert legend.get_texts()[0].get_text() == f"AUROC {result['auroc'].iloc[0]:.3f}"
    by_name, in_order = (eq.plot.distribution(cohort, each) for each in (scores, STRONG))
    assert np.array_equal(by_name.patches[0].get_data()[0], in_order.patches[0].get_data()[0])

    def judge(train, good, test):
        return scores[scores.index.isin(np.take(cohort.names, test))]

    assert np.array_equal(eq.scoring.held_out(cohort, judge), STRONG)


@pytest.mark.real_data
def test_a_series_may_have_numbers_as_names_and_lack_the_unlabelled(set_a):
    perfect = set_a.labels.sort_values().rename(index=int)
    assert eq.scoring.confusion(set_a, perfect).errors == 0


def test_a_series_without_record_names_is_still_read_by_position(cohort):
    assert eq.scoring.confusion(cohort, pd.Series(GOOD)).errors == 0
    with pytest.warns(UserWarning, match="read by position"):
        assert eq.scoring.confusion(cohort, pd.Series(GOOD, np.arange(300) + 7)).errors == 0
    two_levels = pd.MultiIndex.from_product([range(100), range(3)])
    with pytest.warns(UserWarning, match="read by position"):
        assert eq.scoring.confusion(cohort, pd.Series(GOOD, two_levels)).errors == 0


def test_a_series_that_lacks_or_repeats_a_record_is_refused(cohort):
    with pytest.raises(eq.ECGError, match="'record-0' is missing from the verdicts"):
        eq.scoring.confusion(cohort, cohort.labels[1:])
    with pytest.raises(eq.ECGError, match="'record-0' is repeated in among"):
        eq.compare({"mine": weak}, cohort, among=pd.concat([cohort.labels] * 2))


def test_kept_verdicts_follow_their_records_into_another_cohort(cohort):
    judged = judge_all({"mine": strong}, cohort)
    fewer = eq.Cohort.from_records(list(cohort)[:100:-1], GOOD[:100:-1])
    expected = roc_auc_score(GOOD[101:], STRONG[101:])
    assert eq.compare(judged, fewer)["auroc"].item() == pytest.approx(expected)


def test_the_roc_plot_shows_the_numbers_of_the_table(cohort):
    model = (lambda record: record.signal, LogisticRegression())
    judged = judge_all({"number": weak, "model": model}, cohort)
    table = eq.compare(judged, cohort)
    for arguments in [(judged,), (cohort, judged), (cohort.labels[::-1], judged), (GOOD, judged)]:
        ax = eq.plot.roc(*arguments)
        legend = [text.get_text() for text in ax.get_legend().get_texts()]
        assert legend == [f"{name}, AUROC {auroc:.3f}" for name, auroc in table["auroc"].items()]
        dots = [line.get_xydata()[0] for line in ax.lines if line.get_marker() == "o"]
        expected = np.c_[1 - table["specificity"], table["sensitivity"]]
        np.testing.assert_allclose(dots, 100 * expected)
    for arguments, says in [((GOOD,), "labels and scores"), ((Verdicts(GOOD, WEAK),), "no labels")]:
        with pytest.raises(eq.ECGError, match=says):
            eq.plot.roc(*arguments)


def test_the_paper_table_holds_the_results_numbers(result):
    table, row = paper_table(result), result.iloc[0]
    numbers = [float(each) for each in re.findall(r"\d+\.\d+", " ".join(table.frame.iloc[0]))]
    columns = [f"{name}{end}" for name in ("auroc", "auroc_gain") for end in ("", "_low", "_high")]
    assert numbers[:6] == pytest.approx(row[columns].tolist(), abs=0.0005)
    columns = ["accuracy", "accuracy_low", "accuracy_high", "sensitivity", "specificity"]
    assert numbers[6:9] + numbers[10:] == pytest.approx((100 * row[columns]).tolist(), abs=0.05)
    assert table.frame.loc["bSQI", ["AUROC gain", "p"]].tolist() == ["–", "–"]
    assert "300 records (100 unacceptable)" in table.caption and "against bSQI" in table.caption
    assert "against bSQI" in paper_table(result.iloc[:1].round(4)).caption


def test_the_exports_escape_their_special_characters(result, tmp_path):
    table = paper_table(result)
    latex = table.to_latex(tmp_path / "table.tex")
    assert (tmp_path / "table.tex").read_text("utf-8") == latex and latex.isascii()
    assert r"my\_index \& 5\% &" in latex and not re.search(r"(?<!\\)[%_]", latex)
    rows = [line for line in latex.splitlines() if line.endswith(r"\\")]
    assert [len(re.findall(r"(?<!\\)&", row)) for row in rows] == [6] * 6

    assert r"$\zeta$ score &" in paper_table(result.rename(index={"bSQI": "ζ score"})).to_latex()

    markdown = paper_table(result.rename(index={"bSQI": "a|b"})).to_markdown().splitlines()
    assert [len(re.findall(r"(?<!\\)\|", row)) for row in markdown[:4]] == [8] * 4
    with pytest.raises(eq.ECGError, match="Cannot write"):
        table.to_markdown(tmp_path / "absent/table.md")
    with pytest.raises(eq.ECGError, match="all its columns"):
        paper_table(result[["auroc"]])


def test_the_roc_plot_reads_two_columns_without_names_by_position():
    shuffled = pd.Series(GOOD).sample(frac=1, random_state=0)
    ax = eq.plot.roc(shuffled, pd.Series(shuffled.to_numpy() * 1.0))
    assert ax.get_legend().get_texts()[0].get_text() == "AUROC 1.000"


def test_the_roc_plot_refuses_labels_and_scores_that_it_cannot_use(cohort):
    words = cohort.labels.map({True: "acceptable", False: "unacceptable"})
    for labels, scores, says in [
        (words, judge_all({"mine": weak}, cohort), "as True and False"),
        (words, WEAK, "as True and False"),
        (GOOD + 1, WEAK, "as True and False"),
        (GOOD, np.where(GOOD, WEAK, np.nan), "NaN or infinite"),
    ]:
        with pytest.raises(eq.ECGError, match=says):
            eq.plot.roc(labels, scores)


def test_other_wrong_methods_are_explained(cohort):
    for method, says in [
        (pd.Series(STRONG), "holds no record's name"),
        ("bSQI", r"eq\.sqi\.bsqi"),
        ((weak, KNeighborsClassifier(999)), "'mine' could not be fitted in a fold"),
    ]:
        with pytest.raises(eq.ECGError, match=says):
            eq.compare({"mine": method}, cohort)


@pytest.mark.parametrize("name", ["a", "a very long name for an index, in its worst lead"])
def test_a_legend_of_several_methods_is_whole_and_covers_no_curve(cohort, name):
    ax = eq.plot.roc(judge_all({name: weak, "b": strong}, cohort))
    ax.figure.canvas.draw()
    legend = ax.get_legend().get_window_extent()
    assert ax.get_window_extent().x1 <= legend.x0 and legend.x1 <= ax.figure.bbox.x1
