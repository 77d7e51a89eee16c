"""Each step against a hand calculation, scikit-learn, or a number from the paper."""

import subprocess
import sys

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib.datasets import Fault, add_fault, simulate
from ecgqlib.methods import _kuzilek_fit, _refit, kuzilek
from fitting import __main__ as refit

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


def test_plain_arrays_predict_as_scikit_learn_does(simulated_cohort, monkeypatch):
    svm = kuzilek._Svm(**refit.fit_kuzilek(simulated_cohort))
    monkeypatch.setattr(kuzilek, "_shipped_svm", lambda: svm)
    seen = _refit.stack([_kuzilek_fit.measure(record) for record in simulated_cohort])
    fitted = _kuzilek_fit.fit_svm(seen, simulated_cohort.labels.to_numpy())
    expected = fitted.decision_function(seen["features"])
    assert kuzilek.svm_margin(seen["features"]) == pytest.approx(expected, abs=1e-5)


def test_simulated_records_never_become_shipped_weights(no_data, tmp_path):
    with pytest.raises(SystemExit, match="The refit stopped"):
        refit.main(tmp_path / "kuzilek.npz", tmp_path / "weights.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.real_data
def test_the_shipped_weights_match_a_refit(set_a, tmp_path, monkeypatch):
    """By their margins, since identical records may share their weight in any way."""
    features = np.array([kuzilek.features(kuzilek.centred_counts(each), 500) for each in set_a])
    shipped = kuzilek.svm_margin(features)
    np.savez(tmp_path / "kuzilek.npz", **refit.fit_kuzilek(set_a))
    monkeypatch.setattr(kuzilek, "_WEIGHTS", tmp_path / "kuzilek.npz")
    monkeypatch.setattr(kuzilek, "_shipped_svm", kuzilek._shipped_svm.__wrapped__)
    assert kuzilek.svm_margin(features) == pytest.approx(shipped, abs=1e-4)


@pytest.mark.real_data
def test_the_score_follows_the_verdict_on_all_of_set_a(set_a):
    for result in map(kuzilek.assess, set_a):
        assert 0 <= result.score <= 1 and (result.score > 0.5) == result.acceptable
