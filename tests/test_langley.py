"""Each rule just either side of its printed threshold. The numbers here are the paper's."""

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib.datasets import Fault, Heart, add_fault, simulate
from ecgqlib.methods import langley

TIME_S = np.arange(5000) / 500


def wave(peak_mv=0.3):
    """12.5 Hz: no baseline, no steep step, and peaks that fall on samples. It fades in."""
    return peak_mv * np.sin(2 * np.pi * 12.5 * TIME_S) * np.minimum(TIME_S, 1)


def breaks(rule, *leads):
    record = eq.Record(leads, 500)
    broken = langley.broken_rules(langley.measure(record))
    result = langley.assess(record)
    assert result.acceptable == (not result.findings)
    assert result.score >= 0.5 if result.acceptable else result.score <= 0.5
    return broken[rule].any()


@pytest.mark.parametrize(("steps", "fires"), [(499, False), (500, True)])
def test_flat_line(steps, fires):
    lead = wave()
    lead[1000 : 1001 + steps] = 0.123
    assert breaks("flat line", lead) == fires


@pytest.mark.parametrize(
    ("level_mv", "samples", "fires"),
    [(2.005, 101, True), (-2.005, 101, True), (2.0, 101, False), (2.005, 100, False)],
)
def test_saturation(level_mv, samples, fires):
    lead = wave()
    lead[1000 : 1000 + samples] = level_mv
    assert breaks("saturation", lead) == fires


@pytest.mark.parametrize(("peak_mv", "fires"), [(2.49, False), (2.51, True), (-2.51, True)])
def test_drift(peak_mv, fires):
    assert breaks("baseline drift", wave() + peak_mv * np.hanning(5000)) == fires


def test_drift_ignores_exactly_the_first_two_seconds():
    baseline = np.zeros((2, 5000))
    baseline[0, 999] = baseline[1, 1000] = 9
    assert langley.drift_mv(baseline, 500, langley.PRINTED.settle_s).tolist() == [0, 9]


@pytest.mark.parametrize(("hz", "gain"), [(1, 2**-0.5), (2, (1 + 2**12) ** -0.5)])
def test_the_baseline_filter_is_a_sixth_order_butterworth_at_1_hz(hz, gain):
    sine = eq.Record(np.sin(2 * np.pi * hz * np.arange(20000) / 500), 500)
    assert langley.baseline_mv(sine)[0, -2000:].max() == pytest.approx(gain, rel=0.002)


@pytest.mark.parametrize(
    ("peaks_mv", "fires"),
    [
        ([0.124, 1, 1], True),
        ([0.126, 1, 1], False),
        ([0.174, 0.174, 0.174], True),
        ([0.174, 0.174, 0.176], False),
    ],
)
def test_low_amplitude(peaks_mv, fires):
    assert breaks("low amplitude", *map(wave, peaks_mv)) == fires


@pytest.mark.parametrize(("peak_mv", "fires"), [(3.74, False), (3.76, True)])
def test_high_amplitude(peak_mv, fires):
    assert breaks("high amplitude", wave(peak_mv)) == fires


@pytest.mark.parametrize(
    ("first_mv", "later", "second_mv", "fires"),
    [
        (0.255, 75, 1.005, True),
        (0.255, 75, 1.0, False),
        (0.25, 75, 3, False),  # the first step starts no trimming, so the second is trimmed
        (0.255, 49, 3, False),  # inside the window
        (0.255, 51, 3, True),  # the refractory time begins
        (0.255, 99, 3, True),  # and ends
        (0.255, 100, 3, False),  # its falling edge counts as another pacing pulse
    ],
)
def test_steep_slope(first_mv, later, second_mv, fires):
    lead = np.full(5000, 0.1)
    lead[1000] += first_mv
    lead[1000 + later] += second_mv
    assert breaks("steep slope", lead) == fires


@pytest.mark.parametrize(("pulse", "first", "last"), [(1000, 960, 1050), (10, 0, 60)])
def test_trimming_holds_from_80_ms_before_to_100_ms_after(pulse, first, last):
    lead = TIME_S.copy()
    lead[pulse] += 2
    expected = TIME_S.copy()
    expected[first : last + 1] = TIME_S[first]
    assert np.array_equal(langley.trim_pacemaker(eq.Record(lead, 500))[0], expected)


@pytest.mark.parametrize("code", ["flat", "saturated", "drift", "spikes"])
def test_findings_give_the_lead_and_time(clean, code):
    result = eq.assess(add_fault(clean, Fault(code, "V3", 3, 8)), "langley")
    found = [finding for finding in result.findings if finding.code == code]
    assert result.bad_leads == ("V3",)
    assert found
    assert all(2.8 <= finding.start < finding.end <= 8.2 for finding in found)


def test_amplitude_findings(clean):
    small = eq.assess(add_fault(clean, Fault("amplitude", "V3", 0, 10)), "langley")
    assert [finding.message for finding in small.findings] == [
        "V3 is too small from 0.0 to 10.0 s."
    ]
    large = eq.assess(add_fault(clean, Fault("mains", "V3", 4, 6, size=5)), "langley").findings[0]
    assert (large.code, round(large.start), round(large.end)) == ("amplitude", 4, 6)


@pytest.mark.parametrize("fs", [250, 500, 1000])
def test_clean_records_pass_at_any_rate(fs):
    assert eq.assess(simulate(Heart(size=1.2), fs=fs), "langley").acceptable


@pytest.mark.parametrize(
    ("record", "says"),
    [
        (eq.Record(np.ones(1000), 500), "at least 3 s"),
        (eq.Record(np.ones(1000), 50), "at least 100 Hz"),
        (eq.Record(np.append(wave(), np.nan), 500), "NaN"),
    ],
)
def test_what_it_cannot_judge(record, says):
    with pytest.raises(eq.ECGError, match=says):
        eq.assess(record, "langley")


def test_a_high_rate_does_not_turn_noise_into_steep_slopes():
    fast = simulate(fs=2000)
    hiss = np.random.default_rng(0).normal(0, 0.02, fast.signal.shape)
    assert eq.assess(fast.with_signal(fast.signal + hiss), "langley").acceptable


def test_a_flat_run_of_exactly_the_limit_has_its_finding():
    record = add_fault(simulate(fs=100), Fault("flat", "V1", 2, 3.105))
    assert langley.assess(record, langley.Thresholds(flat_s=1.1)).bad_leads == ("V1",)
