"""Each mask against a hand calculation or a filter's measured response."""

import numpy as np
import pytest
from scipy.signal import butter, sosfiltfilt

import ecgqlib as eq
from ecgqlib.datasets import Fault, add_fault, simulate
from ecgqlib.dsp import runs
from ecgqlib.methods import redmond
from ecgqlib.methods._zero_phase import ZeroPhaseFilter
from ecgqlib.methods.redmond import PRINTED, Thresholds

TIME_S = np.arange(12500) / 500
MIDDLE = slice(5000, 7500)
COUNT_MV = 10 / 4096


def sine(hz, rms_counts=100):
    return rms_counts * COUNT_MV * 2**0.5 * np.sin(2 * np.pi * hz * TIME_S)


def masks(lead, **limits):
    return redmond.masks(eq.Record(lead, 500), Thresholds(**limits))


def spans(mask):
    return list(zip(*runs(mask)[1:], strict=True))


def gains_db(hz, limits=PRINTED):
    """Of the high band and the ECG's band, for one of the two passes."""
    wave = sine(hz)
    bands = redmond._filtered(eq.Record(wave, 500), limits)
    return [10 * np.log10(band[0, MIDDLE].std() / wave[MIDDLE].std()) for band in bands]


def decided(high_at=(), low_during=slice(0), length=12500):
    high, band = np.zeros((1, length)), np.full((1, length), 100.0)
    high[0, list(high_at)], band[0, low_during] = 31, 9
    return redmond.decide(redmond.Measurements(high < 0, high, band, 500), PRINTED)


@pytest.mark.parametrize(
    ("mv", "sample", "expected"),
    [
        (4.95, 3000, [(2500, 3501)]),
        (-80, 100, [(0, 601)]),
        (5, 12499, [(11999, 12500)]),
        (4.949, 3000, []),
    ],
)
def test_the_rail_mask_reaches_1_s_either_way(mv, sample, expected):
    lead = sine(10)
    lead[sample] = mv
    assert spans(masks(lead).rail) == expected


@pytest.mark.parametrize("samples", [0, 1, 7])
def test_dilation_is_convolution_with_a_box(samples):
    mask = np.random.default_rng(0).random((3, 300)) < 0.06
    expected = [np.convolve(row, np.ones(2 * samples + 1), "same") > 0 for row in mask]
    assert np.array_equal(redmond._dilate(mask, samples), expected)


def test_the_high_pass_is_as_printed():
    assert gains_db(40)[0] == pytest.approx(-0.5, abs=0.05)
    assert all(-0.55 < gains_db(hz)[0] < 0.01 for hz in (60, 80, 120, 200))
    assert all(gains_db(hz)[0] < -79.9 for hz in (1, 4, 7, 10))


@pytest.mark.parametrize(("mains_hz", "other_hz"), [(50, 60), (60, 50)])
def test_the_notch_takes_out_only_its_own_mains(mains_hz, other_hz):
    limits = Thresholds(mains_hz=mains_hz)
    assert gains_db(mains_hz, limits)[0] < -40
    assert gains_db(other_hz, limits)[0] > -0.6


def test_the_band_pass_is_as_printed():
    assert [gains_db(hz)[1] for hz in (0.7, 10, 33)] == pytest.approx([-3, 0, -3], abs=0.1)
    assert all(gains_db(hz)[1] < -59.9 for hz in (50, 60, 100, 200))


def test_the_envelope_of_an_impulse_is_the_root_of_a_centred_hamming_window():
    impulse = np.zeros((1, 101))
    impulse[0, 50] = COUNT_MV
    window = 0.54 - 0.46 * np.cos(2 * np.pi * np.arange(25) / 24)
    expected = np.pad(np.sqrt(window / 13.04), 38)  # 25 × 0.54 − 0.46
    np.testing.assert_allclose(redmond._envelope_counts(impulse, 500)[0], expected)


@pytest.mark.parametrize(("counts", "share"), [(29, 0), (31, 1)])
def test_the_high_frequency_threshold_is_30_counts(counts, share):
    passed = 10 ** (gains_db(100)[0] / 10)
    assert masks(sine(100, counts / passed)).high_frequency[0, MIDDLE].mean() == share


@pytest.mark.parametrize(("counts", "share"), [(9.5, 1), (10.5, 0)])
def test_the_low_power_threshold_is_10_counts(counts, share):
    assert masks(sine(20, counts), min_low_s=0).low_power[0, MIDDLE].mean() == share


@pytest.mark.parametrize(("samples", "expected"), [(1499, []), (1500, [(0, 1500)])])
def test_low_power_under_3_s_is_trimmed(samples, expected):
    assert spans(decided(low_during=slice(samples)).low_power) == expected


def test_clean_stretches_under_5_s_are_masked_even_at_the_ends():
    final = decided(high_at=[2499, 5000, 7500, 10001]).final
    assert spans(~final) == [(2500, 5000), (7501, 10001)]


def test_the_five_measures_by_hand():
    marked = decided(high_at=range(3000, 3250), low_during=slice(9000, 11000))
    measures = [values[0] for values in vars(redmond.quality(marked)).values()]
    assert measures == pytest.approx([100 * (3000 + 5750) / 12500, 2, 0, 16, 11.5])


@pytest.mark.parametrize(
    ("code", "start", "end"), [("saturated", 0, 4.5), ("noise", 0, 3.5), ("flat", 0, 3.5)]
)
def test_findings_give_the_time(clean, code, start, end):
    result = eq.assess(add_fault(clean, Fault(code, "I", 0, 3.5)), "redmond")
    (found,) = [finding for finding in result.findings if finding.code == code]
    assert (found.start, found.end) == pytest.approx((start, end), abs=0.3)
    assert (found.lead, result.acceptable, result.bad_leads) == ("I", True, ())
    assert result.score == pytest.approx(1 - end / 10, abs=0.03)


def test_one_spike_in_the_middle_loses_ten_seconds(clean):
    result = eq.assess(add_fault(clean, Fault("spikes", "I", 4.999, 5.001)), "redmond")
    assert (result.acceptable, result.score, result.bad_leads) == (False, 0, ("I",))
    assert [finding.code for finding in result.findings] == ["short", "noise", "short"]


def test_it_judges_lead_i_or_the_only_lead(clean):
    spoilt = add_fault(add_fault(clean, Fault("flat", "V1", 0, 10)), Fault("gap", "V2", 0, 1))
    assert eq.assess(spoilt, "redmond").score == 1
    assert eq.assess(spoilt.pick(["V1"]), "redmond").bad_leads == ("V1",)


@pytest.mark.parametrize("fs", [125, 130, 300, 512.414, 1000])
def test_clean_records_are_wholly_useful_at_any_rate(fs):
    assert eq.assess(simulate(fs=fs), "redmond").score == 1


def test_the_exercise_on_60_hz_hum(clean):
    humming = clean.with_signal(clean.signal + 0.3 * np.sin(2 * np.pi * 60 * clean.time_s))
    assert redmond.assess(humming).score == 0
    assert 0.9 < redmond.assess(humming, Thresholds(mains_hz=60)).score < 1


@pytest.mark.parametrize(
    ("record", "says"),
    [
        (eq.Record(np.ones(2000), 500), "at least 5 s"),
        (eq.Record(np.ones(2000), 100), "at least 125 Hz"),
        (eq.Record(np.append(sine(10), np.nan), 500), "NaN"),
        (eq.Record(np.ones((2, 5000)), 500, ["II", "V5"]), r"record.pick\(\['II'\]\)"),
    ],
)
def test_what_it_cannot_judge(record, says):
    with pytest.raises(eq.ECGError, match=says):
        eq.assess(record, "redmond")


@pytest.mark.parametrize("limits", [{"mains_hz": 400}, {"dilation_s": -1}, {"rail_mv": np.nan}])
def test_impossible_thresholds_are_named(limits):
    with pytest.raises(eq.ECGError, match=next(iter(limits))):
        Thresholds(**limits)


@pytest.mark.parametrize("order", [4, 5])
def test_the_quick_zero_phase_filter_is_scipys(clean, order):
    sos, signal = butter(order, 0.7, "highpass", fs=500, output="sos"), clean.signal + 3
    assert np.allclose(ZeroPhaseFilter(sos)(signal), sosfiltfilt(sos, signal), 0, 1e-12)
