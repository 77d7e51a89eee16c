"""The combined detector's parts, and its fit."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.special import expit

import ecgqlib as eq
from benchmarks import faults
from ecgqlib._detector import bands as _bands
from ecgqlib._detector import model as _model
from ecgqlib._detector import ramp_fit
from ecgqlib._detector import rows as _rows
from ecgqlib._detector.fit import REFIT, fit_spoils
from ecgqlib.methods import combined
from ecgqlib.methods._refit import stack
from fitting import extracts
from fitting.combined import fit_detector
from fitting.examples import all_examples


@pytest.mark.parametrize("fs", [250, 1000])
@pytest.mark.parametrize(
    ("hz", "band"), [(0.2, "baseline"), (3, "wave"), (13, "qrs"), (70, "hiss")]
)
def test_a_sine_comes_out_in_its_band(fs, hz, band):
    sine = np.sin(2 * np.pi * hz * np.arange(10 * fs) / fs)[None]
    level = _rows.rms(getattr(_bands.split_bands(sine, fs), band))
    assert level[0] == pytest.approx(2**-0.5, rel=0.11)


@pytest.mark.parametrize("name", _model.RAMP_MODELS)
def test_the_quick_log_odds_are_the_sum_of_the_terms_that_explain_them(name):
    model = getattr(_model.shipped(), name)
    low, high = model.knots[:, :1], model.knots[:, -1:]
    values = low + (high - low) * np.random.default_rng(0).uniform(-0.5, 1.5, (len(low), 200))
    features = dict(zip(model.names, values, strict=True))
    assert model.log_odds(features) == pytest.approx(model.bias + model.terms(features).sum(-1))


def test_ramps_and_pooling_by_hand():
    knots = np.array([[0.0, 1, 3]])
    assert _model.ramps(np.array([[-1], [2], [9]]), knots).tolist() == [
        [[0, 0]],
        [[1, 0.5]],
        [[1, 1]],
    ]
    risks, beating = np.array([0.8] + [0.01] * 11), {"no heartbeat": np.zeros(12)}
    assert _model.chance_acceptable(risks, beating) == pytest.approx(0.2 * 0.99**11)
    doubtful = {"no heartbeat": np.full(2, 0.5)}
    assert _model.chance_acceptable(risks[:2], doubtful) == pytest.approx(0.2 * 0.99**11 / 2)


@pytest.mark.parametrize(
    ("log_odds", "lost", "chance"),
    [([2, -2], [0, 0], 0.5), ([2, -9], [0, 1], expit(2)), ([9, -9, -9], [0, 1, 1], 0)],
)
def test_the_leads_vote_on_the_rhythm(log_odds, lost, chance):
    features = {"ventricular": np.array(log_odds), "lost share": np.array(lost)}
    assert _model.chance_of_rhythm(features) == pytest.approx(chance)


@pytest.mark.parametrize("loss", [ramp_fit.any_lead_loss, ramp_fit.mean_window_loss])
def test_each_loss_gives_its_true_slope(loss):
    log_odds, record = np.array([-2, 1, 0.5, -1, -3]), np.array([0, 0, 1, 1, 1])
    bad = np.array([True, False])
    numeric = approx_fprime(log_odds, lambda z: loss(z, record, bad)[0])
    assert loss(log_odds, record, bad)[1] == pytest.approx(numeric, abs=1e-5)


@pytest.mark.parametrize("leads", [None, ["II"]])
def test_the_sums_of_explain_give_the_score(clean, leads):
    record = eq.datasets.add_fault(clean, eq.datasets.Fault("noise", "II", 2, 6))
    record = record.pick(leads or record.leads)
    table = combined.explain(record)
    chances = expit(table[["spoils", "no heartbeat"]].groupby("lead").sum())
    beats = 1 if leads else 1 - chances["no heartbeat"].min()
    assert (1 - chances["spoils"]).prod() * beats == pytest.approx(eq.assess(record).score)
    assert table.loc[("II", "loudest hiss"), "idea"] == "noise"


def test_explain_takes_one_whole_window(clean):
    for record in (eq.datasets.simulate(duration_s=15), clean.with_signal(clean.signal * np.nan)):
        with pytest.raises(eq.ECGError, match=r"one window.*record\.cut"):
            combined.explain(record)
    with pytest.raises(eq.ECGError, match="needs a Record"):
        combined.explain(clean.signal)
    assert np.isfinite(combined.explain(clean.with_signal(clean.signal * 1e30))["spoils"].sum())


def test_overlap_by_hand():
    findings = (eq.Finding("noise", "I", 3, 5, ""), eq.Finding("noise", "II", 0, 9, ""))
    result = eq.Assessment(method="", acceptable=True, score=1, findings=findings)
    assert faults.overlap(result, "I", 4, 6) == pytest.approx(1 / 3)


@pytest.fixture(scope="module")
def measured(set_a):
    return stack([REFIT.measure(set_a[name]) for name in set_a.labels.index])


@pytest.mark.real_data
def test_assess_is_the_model_that_is_scored(set_a, measured):
    _, chances = REFIT.judge(measured, set_a.labels.to_numpy(), measured)
    for name, chance in zip(set_a.labels.index[::5], chances[::5], strict=True):
        result = eq.assess(set_a[name])
        if all(finding.code != "swap-ra-rl" for finding in result.findings):
            assert result.score == pytest.approx(chance, abs=0.01)


@pytest.mark.real_data
def test_the_weights_that_set_a_teaches_match_a_refit(set_a, measured):
    refit = fit_spoils(measured, ~set_a.labels.to_numpy())
    difference = refit.probability(measured) - _model.shipped().spoils.probability(measured)
    assert np.abs(difference).mean() < 0.002


@pytest.mark.thorough
@pytest.mark.extra_data
def test_the_shipped_weights_match_a_refit(set_a, measured):
    refit, shipped = fit_detector(set_a), _model.shipped()
    for model in _model.RAMP_MODELS:
        leads = all_examples().ventricular if model == "rhythm" else measured
        chances = [getattr(each, model).probability(leads) for each in (refit, shipped)]
        assert np.abs(chances[0] - chances[1]).mean() < 0.002, model
    assert refit.wiring == pytest.approx(shipped.wiring, abs=0.02)


@pytest.mark.thorough
@pytest.mark.extra_data
def test_a_fold_leaves_out_every_window_and_copy_of_its_recordings():
    everything = all_examples()
    rest = everything.without(["119", "426", "a103l"])
    for name, gone in {"holter": "119", "ventricular": "426", "other_signals": "a103l"}.items():
        before, after = (set(getattr(each, name)["record"]) for each in (everything, rest))
        assert before - after == {gone} and "" not in after


@pytest.mark.extra_data
def test_clinical_ecgs_pass_and_their_swaps_are_found():
    records = extracts.load_clinical()
    assert np.mean([eq.assess(record).acceptable for record in records]) >= 0.98
    found = faults.swaps_found(records)
    assert found.loc["as recorded"].sum() <= 0.02
    assert min(found.loc[code, code] for code in list(found)[:3]) >= 0.97
