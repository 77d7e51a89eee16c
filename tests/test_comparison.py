"""Notebook 06: the intervals, the protocol, the stress test, and what its pictures claim."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import ecgqlib as eq
from ecgqlib._evaluation import comparison, stress
from ecgqlib._evaluation import comparison_tables as tables
from ecgqlib._lesson import Lesson
from ecgqlib._views import comparison as draw
from ecgqlib.datasets import simulate_cohort
from ecgqlib.datasets._noise import load_noise, simulate_noise
from ecgqlib.notebook import _FIGURES_VARIABLE
from ecgqlib.scoring._intervals import Bootstrap, mcnemar

GOOD = np.arange(400) % 4 > 0


@pytest.fixture(scope="module")
def results(simulated_cohort):
    return comparison.compare(simulated_cohort)


@pytest.fixture(scope="module")
def noise():
    return simulate_noise()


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


def test_a_model_that_memorises_earns_nothing(simulated_cohort):
    def memorise(train):
        seen = np.isin(np.arange(len(simulated_cohort)), train)
        return seen, seen.astype(float)

    verdicts = comparison._cross_validated(simulated_cohort, memorise)
    assert verdicts.accepted.shape == (5, len(simulated_cohort))
    assert not verdicts.accepted.any() and not verdicts.scores.any()


def test_tuning_counts_only_the_training_records(simulated_cohort):
    wrong_outside = simulated_cohort.labels.to_numpy() ^ (np.arange(len(simulated_cohort)) >= 30)
    assert comparison._errors_on(simulated_cohort, np.arange(32))(wrong_outside) == 2


def test_tuning_moves_only_the_thresholds_that_help():
    @dataclass(frozen=True)
    class Limits:
        a: int = 1
        b: int = 1
        idle: int = 1

    options = dict.fromkeys(("a", "b", "idle"), range(5))
    found = comparison.tune(Limits(), options, lambda at: abs(at.a - 3) + abs(at.b - 4))
    assert found == Limits(3, 4, 1)


@pytest.mark.parametrize("method", ["langley", "redmond", "maan"])
def test_a_printed_row_is_what_assess_gives(simulated_cohort, results, method):
    assessed = [eq.assess(record, method) for record in simulated_cohort]
    assert results[method].accepted.tolist() == [[each.acceptable for each in assessed]]
    assert results[method].scores[0] == pytest.approx([each.score for each in assessed])


def test_every_fitted_row_is_cross_validated(results):
    fitted = {name for name, verdicts in results.items() if len(verdicts.accepted) == 5}
    tuned = {f"{name} tuned" for name in (*comparison.PAPERS, "flat line")}
    assert fitted == {"martinez", "kuzilek", "combined"} | tuned


def test_sensitivity_is_about_the_unacceptable(simulated_cohort, results):
    row = tables.scores(simulated_cohort, results).loc["accept everything"]
    assert list(row[["accuracy", "auroc", "sensitivity", "specificity"]]) == [0.75, 0.5, 0, 1]


def test_the_table_lands_in_figures_marked_as_simulated(
    simulated_cohort, results, no_data, tmp_path, monkeypatch
):
    monkeypatch.setenv(_FIGURES_VARIABLE, str(tmp_path))
    table = tables.rounded(tables.scores(simulated_cohort, results))
    Lesson("06_comparison").keep(table, "../comparison")
    written = pd.read_csv(tmp_path / "comparison.csv")
    assert list(written)[:3] == ["method", "accuracy", "auroc"]
    assert set(written["method"]) >= set(comparison.JUDGES)
    assert set(written["data"]) == {"simulated"}


def test_every_split_vote_is_in_one_group(simulated_cohort, results):
    rejected = tables.rejections(simulated_cohort, results)
    against = rejected[list(comparison.PAPERS)].sum(axis=1)
    grouped = [name for names in tables.disputed(rejected).values() for name in names]
    assert sorted(grouped) == list(against.index[against.between(1, 4)])
    differ = (rejected["maan"] != rejected["langley"]).sum()
    assert tables.disagreements(rejected).loc["maan", "langley"] == differ > 0


def test_a_flipped_label_is_doubted():
    cohort = simulate_cohort(32)
    rejected = pd.DataFrame(dict.fromkeys(comparison.JUDGES, ~cohort.labels))
    first, noisy, dead = cohort.names[0], cohort.names[23], cohort.names[31]
    cohort.labels[[first, noisy, dead]] = [False, True, True]
    assert list(tables.evidence(cohort, rejected)["record"]) == [dead, noisy, first]


@pytest.mark.parametrize("kind", stress.KINDS)
def test_noise_has_the_asked_ratio_and_keeps_the_limb_identities(clean, noise, kind):
    noisy = stress.with_noise(clean, stress.electrode_noise(noise, kind, clean, 0), -6)
    ratio = clean.signal.var(axis=1).sum() / (noisy.signal - clean.signal).var(axis=1).sum()
    assert 10 * np.log10(ratio) == pytest.approx(-6)
    assert np.allclose(noisy["III"], noisy["II"] - noisy["I"])
    assert np.allclose(noisy["aVR"], -(noisy["I"] + noisy["II"]) / 2)


def test_every_control_changes_its_picture(simulated_cohort, results, noise, move_every_control):
    rejected = tables.rejections(simulated_cohort, results)
    groups = {"some": simulated_cohort.names[:3], "none": [], "others": simulated_cohort.names[3:5]}
    browser = draw.browser(simulated_cohort, groups, rejected)
    browser._picker.group.value = "others"
    title = browser.figure().axes[0].get_title("left")
    assert title.startswith(simulated_cohort.names[3]) and " by " in title
    move_every_control(draw.stress_explorer(stress.clean_records(simulated_cohort, 2), noise))


@pytest.mark.real_data
def test_what_the_roc_curves_claim(set_a):
    results = comparison._baselines_and_langley(set_a)
    for among in (None, tables.no_flat_lead(results)):
        table = tables.scores(set_a, results, among)
        assert table["auroc_low"]["langley"] > table["auroc_high"][comparison.BASELINE]
        assert table["gain_high"]["langley"] < 0 < table["gain_high"]["langley tuned"]


@pytest.mark.real_data
def test_what_the_stress_curves_claim():
    rates = stress.rejection_rates(stress.clean_records(eq.load_challenge("b"), 8), load_noise())
    assert rates.xs(12, level="snr_db").max(axis=None) == 0
    assert rates.loc["muscle"].sum().idxmax() == "redmond"
    drowned = rates.xs(-24, level="snr_db").loc[["muscle", "motion"]]
    assert drowned[["maan", "martinez"]].max(axis=None) < 50
    assert drowned[["langley", "kuzilek", "combined"]].min(axis=None) > 80
