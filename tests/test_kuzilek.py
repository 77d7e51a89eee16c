"""Each step against a hand calculation, scikit-learn, or a number from the paper."""

import subprocess
import sys
from dataclasses import fields, replace

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

import ecgqlib as eq
from ecgqlib import _fit
from ecgqlib._evaluation import kuzilek as study
from ecgqlib._evaluation import kuzilek_tables as tables
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib._views import kuzilek as draw
from ecgqlib.datasets import Cohort, Fault, add_fault, simulate
from ecgqlib.methods import kuzilek
from ecgqlib.methods._kuzilek_fit import RAW, SCALED
from ecgqlib.scoring._folds import folds
from ecgqlib.scoring._metrics import labelled_rows

SQUARE = np.resize([1.0, -1.0], 5000)  # mean 0, variance 1
RULES_ONLY = kuzilek.Thresholds(rule_weight=1)


def record_with(lead, counts):
    """Quiet leads of variance 100 on a large offset, but for one."""
    signal = np.tile(10 * SQUARE, (12, 1))
    signal[STANDARD_LEADS.index(lead)] = counts
    return eq.Record((signal + 3001) / 200, 500, STANDARD_LEADS)


def pulse(up, down):
    """Mean 0, with its extremes at +up and −down."""
    counts = np.zeros(5000)
    counts[1000], counts[2000] = up, -down
    counts[3000:4000] = (down - up) / 1000
    return counts


@pytest.mark.parametrize(
    ("rule", "lead", "counts", "fires"),
    [
        ("flat chest lead", "V2", 3.16 * SQUARE, True),
        ("flat chest lead", "V2", 3.17 * SQUARE, False),
        ("flat chest lead", "I", 0 * SQUARE, False),
        ("energy", "I", 317 * SQUARE, True),  # 5000 · 317² is just over 5e8
        ("energy", "I", 316 * SQUARE, False),
        ("chest peak", "V1", pulse(0, 1201), True),
        ("chest peak", "V1", pulse(1200, 1200), False),
        ("chest peak", "aVL", pulse(1201, 0), True),
        ("chest peak", "aVF", pulse(1201, 0), False),
        ("peak", "II", pulse(601, 0), True),
        ("peak", "II", pulse(600, 900), False),
        ("range", "II", pulse(500, 501), True),
        ("range", "II", pulse(500, 500), False),
        ("mean variance", "I", 243 * SQUARE, True),  # (243² + 11 · 100) / 12 is just over 5000
        ("mean variance", "I", 242 * SQUARE, False),
    ],
)
def test_each_rule_either_side_of_its_threshold(rule, lead, counts, fires):
    record = record_with(lead, counts)
    broken = kuzilek.broken_rules(kuzilek.measure(kuzilek.centred_counts(record)))
    assert broken[rule].any() == fires
    result = kuzilek.assess(record, RULES_ONLY)
    assert result.acceptable == (not any(leads.any() for leads in broken.values()))
    assert result.acceptable == (not result.findings) == (result.score > 0.5)


def test_covariance_by_hand():
    counts = np.array([[1.0, 2, -3], [0, 1, -1]])
    assert kuzilek.covariance(counts) == pytest.approx(np.array([[14, 5], [5, 2]]) / 3)
    assert kuzilek.covariance(counts, 1) == pytest.approx(np.array([[-4, -3], [-1, -1]]) / 2)


@pytest.mark.parametrize("fs", [200, 500, 1000])
def test_the_lag_is_10_ms_at_any_rate(fs):
    sine = np.sin(2 * np.pi * 50 * np.arange(10 * fs) / fs)  # 10 ms is half a period
    features = kuzilek.features(np.tile(sine, (12, 1)), fs)
    assert features == pytest.approx([0.5] * 78 + [-0.5] * 144, abs=0.001)


@pytest.mark.parametrize(
    ("points", "margin", "rule_weight", "total"),
    [(0, 2, 0.1, 0), (1, 2, 0.1, 1), (6, -2, 0.1, -0.3), (6, -2, 1 / 7, 0), (3, -0.1, 0.5, 1)],
)
def test_weighted_sum_by_hand(points, margin, rule_weight, total):
    assert kuzilek.weighted_sum(np.array(points), np.array(margin), rule_weight) == total


def test_findings_give_the_lead_and_time():
    result = kuzilek.assess(record_with("II", pulse(700, 0)), RULES_ONLY)
    assert result.bad_leads == ("II",)
    assert result.findings[0].message == "II is over 3 mV above its mean at 2.0 s."


def test_a_constant_record_is_rejected():
    result = eq.assess(eq.Record(np.zeros((12, 5000)), 500, STANDARD_LEADS), "kuzilek")
    assert not result.acceptable
    assert result.bad_leads == STANDARD_LEADS[6:]
    assert {finding.code for finding in result.findings} == {"flat", "noise"}


def test_lead_order_does_not_matter(clean):
    record = add_fault(clean, Fault("saturated", "V3", 3, 8))
    assert kuzilek.assess(record.pick(record.leads[::-1])) == kuzilek.assess(record)


@pytest.mark.parametrize("fs", [250, 500, 1000])
def test_clean_records_pass_at_any_rate(fs):
    assert eq.assess(simulate(fs=fs), "kuzilek").acceptable


@pytest.mark.parametrize(
    ("signal", "fs", "says"),
    [
        (np.ones((8, 5000)), 500, "lacks V3"),
        (np.ones((12, 999)), 500, "at least 2 s"),
        (np.ones((12, 999)), 50, "at least 100 Hz"),
        (np.full((12, 5000), np.nan), 500, "NaN"),
    ],
)
def test_what_it_cannot_judge(signal, fs, says):
    with pytest.raises(eq.ECGError, match=says):
        eq.assess(eq.Record(signal, fs, STANDARD_LEADS[: len(signal)]), "kuzilek")


def test_a_weight_is_a_share():
    with pytest.raises(eq.ECGError, match="from 0 to 1"):
        kuzilek.Thresholds(rule_weight=1.5)


def test_assess_needs_no_data_and_no_scikit_learn(no_data):
    code = (
        "import sys, ecgqlib as eq; from ecgqlib.datasets import simulate;"
        "eq.assess(simulate(), 'kuzilek'); sys.exit('sklearn' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.fixture(scope="module")
def measured(simulated_cohort):
    return study.Measured(simulated_cohort)


@pytest.mark.parametrize("limits", [kuzilek.PRINTED, replace(RULES_ONLY, peak_counts=250)])
def test_rescoring_agrees_with_assess(measured, limits):
    results = [kuzilek.assess(record, limits) for record in measured.cohort]
    assert measured.accepted(limits).tolist() == [result.acceptable for result in results]
    assert measured.scores(limits) == pytest.approx([result.score for result in results])


def test_plain_arrays_predict_as_scikit_learn_does(measured, monkeypatch):
    svm = kuzilek._Svm(**_fit.fit_kuzilek(measured.cohort))
    monkeypatch.setattr(kuzilek, "_shipped_svm", lambda: svm)
    expected = measured.refitted().margin
    assert kuzilek.svm_margin(measured.features) == pytest.approx(expected, abs=1e-5)


def test_a_refit_ignores_the_labels_of_other_records(measured):
    cohort, train = measured.cohort, np.arange(48)
    labels = cohort.labels ^ (np.arange(len(cohort)) >= 48)
    flipped = study.Measured(Cohort(cohort._counts, cohort.names, labels.to_dict()))
    assert np.array_equal(flipped.refitted(train).margin, measured.refitted(train).margin)
    assert not np.allclose(flipped.refitted().margin, measured.refitted().margin)


def test_simulated_records_never_become_shipped_weights(no_data, tmp_path):
    with pytest.raises(SystemExit, match="The refit stopped"):
        _fit.main(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def real(set_a):
    return study.Measured(set_a)


@pytest.mark.real_data
def test_the_shipped_weights_match_a_refit(real, tmp_path, monkeypatch):
    """By their margins, since identical records may share their weight in any way."""
    shipped = real.margin
    np.savez(tmp_path / "kuzilek.npz", **_fit.fit_kuzilek(real.cohort))
    monkeypatch.setattr(kuzilek, "_WEIGHTS", tmp_path / "kuzilek.npz")
    monkeypatch.setattr(kuzilek, "_shipped_svm", kuzilek._shipped_svm.__wrapped__)
    assert kuzilek.svm_margin(real.features) == pytest.approx(shipped, abs=1e-4)


@pytest.mark.real_data
def test_table_1_totals_are_the_papers(real):
    assert tables.table_1(real)["total, ours"].tolist() == [139, 123, 178, 216, 225, 187]


@pytest.mark.real_data
def test_every_record_of_set_a_is_judged(real):
    scores = np.array([kuzilek.assess(record).score for record in real.cohort])
    assert np.array_equal(scores > 0.5, real.accepted())
    assert ((scores >= 0) & (scores <= 1)).all()


@pytest.mark.real_data
def test_held_out_records_are_judged_without_their_fold(real):
    rows, held_out = np.array(labelled_rows(real.cohort)), real.held_out()
    train, test = folds(real.cohort, 0)[3]
    assert held_out.margin[rows[test]] == pytest.approx(real.refitted(train).margin[rows[test]])
    assert roc_auc_score(real.cohort.labels, held_out.scores()[rows]) > 0.94


@pytest.mark.real_data
def test_narrow_kernels_overfit_and_wide_ones_underfit(real):
    raw, scaled = (tables._both_scores(real, recipe) for recipe in (RAW, SCALED))
    wide = tables._both_scores(real, replace(SCALED, width=300))
    assert raw["training"] > 0.98 > scaled["training"] > 0.85 > wide["training"]
    assert scaled["cross-validated"] > 0.9 > 0.85 > raw["cross-validated"]


@pytest.mark.real_data
@pytest.mark.parametrize(("name", "low", "high"), [("1015620", 0.8, 1), ("1034914", 0, 0.4)])
def test_noise_fades_from_the_lagged_picture(set_a, name, low, high):
    panels = draw.covariances(set_a[name], "V3", "").axes[1:3]
    still, lagged = (np.trace(ax.images[0].get_array()) for ax in panels)
    assert low < lagged / still < high


@pytest.mark.real_data
def test_every_threshold_has_a_slider_that_moves(real, move_every_control):
    view = draw.cohort_explorer(real.held_out())
    assert set(view.controls) == {field.name for field in fields(kuzilek.Thresholds)}
    move_every_control(view)
