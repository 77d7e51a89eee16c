"""Each term of ζ against a hand calculation or NumPy."""

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib.datasets import Fault, add_fault, simulate
from ecgqlib.methods import martinez
from ecgqlib.methods.martinez import AUTOCORRELATION, PRINTED, WORKING, Thresholds
from ecgqlib.plot import mark_verdicts
from ecgqlib.scoring._metrics import Confusion


@pytest.fixture
def perfect(clean):
    """Mains hum in every lead: every correlation is 1."""
    return clean.with_signal(np.tile(np.sin(2 * np.pi * 50 * clean.time_s), (12, 1)))


def test_the_worked_example_and_the_printed_range():
    assert martinez.zeta(phi=0.95, chi=0.5, sigma=0.4) == pytest.approx(0.325)
    assert martinez.zeta(phi=0.1, chi=0.1, sigma=0.4) == 0


def test_lead_correlations_are_pearsons(clean):
    assert martinez.lead_correlations(clean) == pytest.approx(np.corrcoef(clean.signal)[0])


@pytest.mark.parametrize("level_mv", [0, 0.1, -79.98, 1e7 / 3])
def test_a_constant_record_scores_zero(clean, level_mv):
    result = eq.assess(clean.with_signal(np.full((12, 5000), level_mv)), "martinez")
    assert (result.acceptable, result.score, len(result.bad_leads)) == (False, 0, 12)
    assert result.findings[0].code == "low-correlation"


@pytest.mark.parametrize("fs", [100, 101])
def test_the_fft_agrees_with_trying_every_rotation(fs):
    record = simulate(fs=fs, duration_s=3.5).pick(["II"])
    seconds = record["II"][: 3 * fs].reshape(3, fs)
    rho = np.array(
        [[np.corrcoef(np.roll(seconds[0], lag), x)[0, 1] for lag in range(fs)] for x in seconds]
    )
    assert martinez.pattern_correlations(record)[0] == pytest.approx(rho.max(axis=1))
    assert martinez.pattern_correlations(record, rotate=False)[0] == pytest.approx(rho[:, 0])


@pytest.mark.parametrize("fs", [100, 101])
def test_the_pattern_is_found_at_every_lag(fs):
    pattern = np.random.default_rng(0).normal(size=fs)
    record = eq.Record(np.concatenate([np.roll(pattern, lag) for lag in range(fs)]), fs)
    assert martinez.pattern_correlations(record) == pytest.approx(np.ones((1, fs)))


def test_any_lag_agrees_with_sliding_one_lead_along_the_other():
    record = simulate(fs=100, duration_s=3.5)
    unit = (record.signal - record.signal.mean(axis=1)[:, None]) / record.signal.std(axis=1)[
        :, None
    ]
    slid = [np.correlate(lead, unit[0], "full") / len(lead) for lead in unit]
    expected = [max(each, key=abs) for each in slid]
    backwards = record.pick(record.leads[::-1])
    assert martinez.lead_correlations(backwards, any_lag=True)[::-1] == pytest.approx(expected)
    assert min(expected) < 0


def test_autocorrelation_sees_only_flat_seconds(clean):
    noise = np.random.default_rng(0).normal(size=5000)
    noise[1000:1500] = 0.3
    record = clean.with_signal(np.tile(noise, (12, 1)))
    assert martinez.assess(record, AUTOCORRELATION).score == pytest.approx((0.9 + 1) / 2)


def test_the_default_is_still_the_working_reading(clean):
    released = Thresholds(min_zeta=0.33, rotate=True, absolute=True, sigma_across_leads=True)
    assert eq.assess(clean, "martinez") == martinez.assess(clean, released)
    assert martinez.assess(clean, released) != martinez.assess(clean, AUTOCORRELATION)


def test_hum_is_a_perfect_record(perfect):
    result = martinez.assess(perfect, PRINTED)
    assert (result.acceptable, result.score, result.findings) == (True, pytest.approx(1), ())


@pytest.mark.parametrize(
    ("lead", "gain", "limits", "expected"),
    [
        ("V3", 0, WORKING, 11 / 12 - 11**0.5 / 12),
        ("V3", 0, Thresholds(sigma_across_leads=False), 11 / 12),
        ("I", 0, WORKING, 11 / 24 - 11**0.5 / 12),
        ("aVR", -1, WORKING, 1),
        ("aVR", -1, AUTOCORRELATION, 1),
        ("V3", 0, AUTOCORRELATION, 11 / 12 - 11**0.5 / 12),
        ("aVR", -1, PRINTED, (1 + 10 / 12) / 2),
    ],
)
def test_scores_worked_out_by_hand(perfect, lead, gain, limits, expected):
    record = add_fault(perfect, Fault("amplitude", lead, 0, 10, size=gain))
    assert martinez.assess(record, limits).score == pytest.approx(expected)


def test_a_score_on_the_threshold_is_kept(clean):
    score = martinez.assess(clean).score
    assert martinez.assess(clean, Thresholds(min_zeta=score)).acceptable
    assert not martinez.assess(clean, Thresholds(min_zeta=score + 1e-9)).acceptable


@pytest.mark.parametrize("code", ["flat", "saturated", "drift", "amplitude"])
def test_a_condition_is_reported_and_rejects_on_request(clean, code):
    record = add_fault(clean, Fault(code, "V3", 0, 10))
    result = martinez.assess(record)
    assert (result.acceptable, result.bad_leads) == (True, ("V3",))
    assert code in {finding.code for finding in result.findings}
    assert not martinez.assess(record, Thresholds(conditions_reject=True)).acceptable


def test_langleys_other_rules_are_not_conditions(clean, perfect):
    spiky = add_fault(clean, Fault("spikes", "V3", 0, 10, size=6))
    small = perfect.with_signal(0.15 * perfect.signal)
    for record in (spiky, small):
        assert not eq.assess(record, "langley").acceptable
        assert not eq.assess(record, "martinez").findings


@pytest.mark.parametrize(("fs", "duration_s"), [(100, 3), (257.3, 10), (1000, 30.5)])
def test_clean_records_pass_at_any_rate_and_length(fs, duration_s):
    assert eq.assess(simulate(fs=fs, duration_s=duration_s), "martinez").acceptable


def test_lead_order_and_other_channels_do_not_matter(clean):
    backwards = clean.pick(clean.leads[::-1])
    extra = eq.Record([*clean.signal, np.full(5000, np.nan)], 500, [*clean.leads, "pulse"])
    for record in (backwards, extra):
        assert martinez.assess(record).score == pytest.approx(martinez.assess(clean).score)


@pytest.mark.parametrize(
    ("record", "says"),
    [
        (simulate().pick(["I", "II"]), "lacks III"),
        (simulate(duration_s=2), "at least 3 s"),
        (simulate(fs=50), "at least 100 Hz"),
        (add_fault(simulate(), Fault("gap", "V1", 1, 2)), "NaN"),
    ],
)
def test_what_it_cannot_judge(record, says):
    with pytest.raises(eq.ECGError, match=says):
        eq.assess(record, "martinez")


def test_the_roc_curve_of_four_records():
    ax = eq.plot.roc([False, True, False, True], [1, 2, 3, 4], "four")
    assert ax.lines[-1].get_label() == "four, AUROC 0.750"
    assert [0, 50] in ax.lines[-1].get_xydata().tolist()  # the lowest is caught at no cost
    mark_verdicts(ax, Confusion(good_kept=3, good_rejected=1, bad_kept=0, bad_rejected=2))
    assert ax.lines[-1].get_xydata().tolist() == [[25, 100]]
