"""The combined detector's parts, its fit, and the figures that the docs give for it."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime

import ecgqlib as eq
from ecgqlib import _fit
from ecgqlib._evaluation import combined as study
from ecgqlib._evaluation import combined_faults
from ecgqlib._views import combined as draw
from ecgqlib.datasets import _external
from ecgqlib.methods.combined import _bands, _model
from ecgqlib.methods.combined import _fit as combined_fit
from ecgqlib.methods.combined import _ramp_fit as ramp_fit


@pytest.mark.parametrize("fs", [250, 1000])
@pytest.mark.parametrize(
    ("hz", "band"), [(0.2, "baseline"), (3, "wave"), (13, "qrs"), (70, "hiss")]
)
def test_a_sine_comes_out_in_its_band(fs, hz, band):
    sine = np.sin(2 * np.pi * hz * np.arange(10 * fs) / fs)[None]
    level = _bands.rms(getattr(_bands.split_bands(sine, fs), band))
    assert level[0] == pytest.approx(2**-0.5, rel=0.11)


def test_ramps_and_pooling_by_hand():
    knots = np.array([[0.0, 1, 3]])
    assert _model.ramps(np.array([[-1], [2], [9]]), knots).tolist() == [
        [[0, 0]],
        [[1, 0.5]],
        [[1, 1]],
    ]
    risks = np.array([0.8] + [0.01] * 11)
    assert _model.chance_acceptable(risks, np.zeros(12)) == pytest.approx(0.2 * 0.99**11)
    assert _model.chance_acceptable(np.full(3, 0.1), np.full(3, 0.5)) == pytest.approx(0.9**12 / 2)


@pytest.mark.parametrize("loss", [ramp_fit.any_lead_loss, ramp_fit.mean_window_loss])
def test_each_loss_gives_its_true_slope(loss):
    log_odds, record = np.array([-2, 1, 0.5, -1, -3]), np.array([0, 0, 1, 1, 1])
    bad = np.array([True, False])
    numeric = approx_fprime(log_odds, lambda z: loss(z, record, bad)[0])
    assert loss(log_odds, record, bad)[1] == pytest.approx(numeric, abs=1e-5)


def test_a_held_out_risk_does_not_depend_on_its_own_label(simulated_cohort):
    measured = study.Measured(simulated_cohort)
    before = measured.held_out_risks(0)
    measured.good = measured.good ^ (np.arange(len(measured.good)) == 3)
    after = measured.held_out_risks(0)
    assert np.array_equal(before[3], after[3])
    assert not np.allclose(before, after)


def test_overlap_by_hand():
    findings = (eq.Finding("noise", "I", 3, 5, ""), eq.Finding("noise", "II", 0, 9, ""))
    result = eq.Assessment(method="", acceptable=True, score=1, findings=findings)
    assert combined_faults.overlap(result, "I", 4, 6) == pytest.approx(1 / 3)


def test_every_control(simulated_cohort, clean, move_every_control):
    move_every_control(draw.fault_explorer(simulated_cohort, clean))
    move_every_control(draw.cut_off_explorer(simulated_cohort, np.linspace(0, 1, 64)))


@pytest.fixture(scope="module")
def measured(set_a):
    return study.Measured(set_a)


@pytest.mark.real_data
def test_set_a_meets_its_targets_and_is_calibrated(measured):
    mean = study.scores_by_seed(measured).loc["mean"]
    assert mean["accuracy"] >= 0.93
    assert mean["AUROC"] >= 0.98
    assert mean["accuracy on the surest 90%"] >= 0.97
    chance = measured.chances(measured.risks_by_seed[0])
    for members in (chance < 0.3, (chance >= 0.3) & (chance < 0.9), chance >= 0.9):
        said = chance[members]
        standard_error = np.sqrt((said * (1 - said)).sum())
        assert abs(said.sum() - measured.good[members].sum()) < 2.5 * standard_error


@pytest.mark.real_data
def test_assess_is_the_model_that_is_scored(measured):
    risks = _model.shipped().spoils.probability(measured.features)
    chances = measured.chances(_model.at_least_lost(risks, measured.features))
    for name, chance in zip(measured.cohort.labels.index[:100], chances, strict=False):
        result = eq.assess(measured.cohort[name])
        if all(finding.code != "swap-ra-rl" for finding in result.findings):
            assert result.score == pytest.approx(chance, abs=1e-6)


@pytest.mark.extra_data
def test_the_shipped_weights_match_a_refit(measured):
    refit, shipped = _fit.fit_combined(measured.cohort), _model.shipped()
    for model in ("no_beat", "spoils", "handheld"):
        chances = [getattr(each, model).probability(measured.features) for each in (refit, shipped)]
        assert np.abs(chances[0] - chances[1]).mean() < 0.002, model
    assert refit.wiring == pytest.approx(shipped.wiring, abs=0.02)


@pytest.mark.extra_data
def test_clinical_ecgs_pass_and_their_swaps_are_found():
    records = _external.load_clinical()
    assert np.mean([eq.assess(record).acceptable for record in records]) >= 0.98
    found = combined_faults.swaps_found(records)
    assert found.loc["as recorded"].sum() <= 0.02
    assert min(found.loc[code, code] for code in list(found)[:3]) >= 0.97


@pytest.mark.extra_data
def test_a_handheld_recording_is_scored_as_it_was_fitted():
    for record in _external.load_handheld()[0][:30]:
        risks, _ = _model.shipped().lead_chances(combined_fit.measure(record), alone=True)
        assert eq.assess(record).score == pytest.approx(1 - risks.mean())
