"""The combined detector's parts, and its fit."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.special import expit

import ecgqlib as eq
from benchmarks import faults
from ecgqlib._detector import (
    assess_record,
    decide,
    measure_for_refit,
    models,
    ramp_fit,
    refit_and_decide,
)
from ecgqlib._detector.fit import refitted_detector
from ecgqlib._detector.measure import bands, rows
from ecgqlib.methods import combined
from ecgqlib.methods._refit import stack
from fitting import extracts
from fitting.combined import fit_detector
from fitting.examples import all_examples
from fitting.lookalikes import fibrillation


@pytest.mark.parametrize("fs", [250, 1000])
@pytest.mark.parametrize(
    ("hz", "band"), [(0.2, "baseline"), (3, "wave"), (13, "qrs"), (70, "hiss")]
)
def test_a_sine_comes_out_in_its_band(fs, hz, band):
    sine = np.sin(2 * np.pi * hz * np.arange(10 * fs) / fs)[None]
    level = rows.rms(getattr(bands.split_bands(sine, fs), band))
    assert level[0] == pytest.approx(2**-0.5, rel=0.11)


@pytest.mark.parametrize("name", models.RAMP_MODELS)
def test_the_quick_log_odds_are_the_sum_of_the_terms_that_explain_them(name):
    model = getattr(models.shipped_detector(), name)
    low, high = model.knots[:, :1], model.knots[:, -1:]
    values = low + (high - low) * np.random.default_rng(0).uniform(-0.5, 1.5, (len(low), 200))
    features = dict(zip(model.names, values, strict=True))
    assert model.log_odds(features) == pytest.approx(model.bias + model.terms(features).sum(-1))


def test_ramps_and_pooling_by_hand():
    knots = np.array([[0.0, 1, 3]])
    assert models.ramps(np.array([[-1], [2], [9]]), knots).tolist() == [
        [[0, 0]],
        [[1, 0.5]],
        [[1, 1]],
    ]
    risks, beating = np.array([0.8] + [0.01] * 11), np.zeros(12)
    assert decide.chance_acceptable(risks, beating) == pytest.approx(0.2 * 0.99**11)
    doubtful = np.full(2, 0.5)
    assert decide.chance_acceptable(risks[:2], doubtful) == pytest.approx(0.2 * 0.99**11 / 2)


@pytest.mark.parametrize(
    ("log_odds", "lost", "chance"),
    [([2, -2], [0, 0], 0.5), ([2, -9], [0, 1], expit(2)), ([9, -9, -9], [0, 1, 1], 0)],
)
def test_the_leads_vote_on_the_rhythm(log_odds, lost, chance):
    assert decide.chance_of_rhythm(np.array(log_odds), np.array(lost, bool)) == pytest.approx(
        chance
    )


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
    return stack([measure_for_refit(set_a[name]) for name in set_a.labels.index])


@pytest.mark.real_data
def test_assess_is_the_model_that_is_scored(set_a, measured):
    """On every record, also those with a swapped neutral wire, and with the very same fit."""
    good = set_a.labels.to_numpy()
    accepted, chances = refit_and_decide(measured, good, measured)
    detector = refitted_detector(measured, good)
    results = [assess_record(set_a[name], detector) for name in set_a.labels.index]
    assert any(found.code == "swap-ra-rl" for result in results for found in result.findings)
    assert [result.acceptable for result in results] == accepted.tolist()
    assert [result.score for result in results] == pytest.approx(chances, abs=1e-9)


def test_one_decision_serves_a_window_and_a_table_of_records(clean):
    twelve_fibrillating = np.tile(fibrillation(1).signal, (12, 1))
    unusual = eq.Record(twelve_fibrillating, fibrillation(1).fs, clean.leads)
    absent = clean.signal.copy()
    absent[7] = np.nan
    records = {
        None: clean,
        "swap-ra-rl": eq.electrodes.swap_ra_rl(clean),
        "rhythm": unusual,
        "amplitude": unusual.with_signal(unusual.signal * 1000),
        "gap": clean.with_signal(absent),
    }
    features = stack([measure_for_refit(record) for record in records.values()])
    decision = decide.decide(features, models.shipped_detector())
    assert decision.acceptable.tolist() == [True, True, True, False, False]
    for row, (code, record) in enumerate(records.items()):
        result = eq.assess(record)
        assert code in ({found.code for found in result.findings} or {None})
        assert result.score == pytest.approx(decision.chance[row], abs=1e-9)
        assert list(result.bad_leads) == np.array(record.leads)[decision.is_bad_lead[row]].tolist()


@pytest.mark.real_data
def test_the_weights_that_set_a_teaches_match_a_refit(set_a, measured):
    refit = refitted_detector(measured, set_a.labels.to_numpy()).lead_risk_model
    shipped = models.shipped_detector().lead_risk_model
    difference = refit.probability(measured) - shipped.probability(measured)
    assert np.abs(difference).mean() < 0.002


@pytest.mark.extra_data
def test_the_shipped_weights_match_a_refit(set_a, measured):
    refit, shipped = fit_detector(set_a), models.shipped_detector()
    for model in models.RAMP_MODELS:
        leads = all_examples().ventricular if model == "rhythm_model" else measured
        chances = [getattr(each, model).probability(leads) for each in (refit, shipped)]
        assert np.abs(chances[0] - chances[1]).mean() < 0.002, model
    assert refit.wiring_weights == pytest.approx(shipped.wiring_weights, abs=0.02)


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
