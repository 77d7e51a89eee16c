"""The standard indices and Orphanidou's rule, on signals whose answers are known."""

import numpy as np
import pytest
from scipy import signal, stats

import ecgqlib as eq
from ecgqlib import sqi
from ecgqlib.datasets import Fault, Heart, add_fault, simulate

INDICES = ["bsqi", "isqi", "ksqi", "ssqi", "psqi", "bassqi", "template_match"]
TIME_S = np.arange(5000) / 500
STEADY_S = np.arange(0.6, 10, 1.0)


def beats_at(times_s, width_s=0.012):
    """A lead with an R wave of 1 mV at each time."""
    return np.exp(-0.5 * ((TIME_S - np.c_[times_s]) / width_s) ** 2).sum(axis=0)


def sine(hz):
    return np.sin(2 * np.pi * hz * TIME_S)


def record_of(*leads):
    return eq.Record(leads, 500)


def test_the_table_holds_what_each_function_gives(clean):
    record = add_fault(clean, Fault("noise", "V2", 2, 8))
    table = sqi.table(record)
    assert list(table) == INDICES and tuple(table.index) == record.leads
    for name in INDICES:
        assert np.array_equal(table[name], getattr(sqi, name)(record))


def test_noise_lowers_each_index_of_its_own_lead_only(clean):
    before = sqi.table(clean).abs()
    noisy = add_fault(add_fault(clean, Fault("noise", "II", 0, 10, 1)), Fault("drift", "II", 0, 10))
    after = sqi.table(noisy).abs()
    assert (after.loc["II"] < 0.8 * before.loc["II"]).all()
    assert np.allclose(after.drop("II"), before.drop("II"))


def test_the_moments_are_scipys(clean):
    slow = simulate(fs=125)
    high_pass = signal.butter(2, 0.7, "highpass", fs=125, output="sos")
    filtered = signal.sosfiltfilt(high_pass, slow.signal, padtype="even", padlen=100)
    assert sqi.ksqi(slow) == pytest.approx(stats.kurtosis(filtered, axis=1, fisher=False))
    assert sqi.ssqi(slow) == pytest.approx(stats.skew(filtered, axis=1))
    assert sqi.ssqi(clean.with_signal(-clean.signal)) == pytest.approx(-sqi.ssqi(clean))


def test_the_moments_of_a_sine_ignore_slow_wander():
    record = record_of(sine(7) + 2 * np.cos(2 * np.pi * 0.1 * TIME_S))
    assert sqi.ksqi(record) == pytest.approx(1.5, abs=0.02)
    assert sqi.ssqi(record) == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize(
    ("lead", "psqi", "bassqi"),
    [
        (2 * sine(10) + sine(30), 4 / 5, 1),
        (sine(5) + sine(15) + sine(0.9) + sine(1), 1 / 2, 3 / 4),  # the edges of the bands
        (sine(10) + 3 * sine(0.3) + sine(50) + 80, 1, 1 / 10),  # hum and offset do not count
        (sine(10) + sine(115), 1, 1),
        (sine(30) + sine(115), 0, 1),  # at 125 Hz, 115 Hz must not turn into 10 Hz
    ],
)
def test_the_power_ratios_of_sines(lead, psqi, bassqi):
    assert sqi.psqi(record_of(lead)) == pytest.approx(psqi, abs=0.005)
    assert sqi.bassqi(record_of(lead)) == pytest.approx(bassqi, abs=0.005)


def test_isqi_is_the_best_ratio_of_shared_beats_to_all_beats():
    six_shared_two_own = beats_at([*STEADY_S[:6], 7.1, 8.1])
    assert sqi.isqi(record_of(beats_at(STEADY_S), six_shared_two_own)) == pytest.approx(6 / 12)
    three = record_of(beats_at(STEADY_S), six_shared_two_own, beats_at(STEADY_S[:9]))
    assert sqi.isqi(three) == pytest.approx([9 / 10, 6 / 11, 9 / 10])
    assert sqi.isqi(record_of(beats_at(STEADY_S))).tolist() == [0]


@pytest.mark.parametrize(("delay_s", "expected"), [(0.144, 1), (0.152, 0)])
def test_two_beats_are_one_within_150_ms(delay_s, expected):
    record = record_of(beats_at(STEADY_S), beats_at(STEADY_S + delay_s))
    assert sqi.isqi(record).tolist() == [expected, expected]


def test_a_beat_between_two_others_is_shared_once():
    doubled = beats_at([*(STEADY_S - 0.136), *(STEADY_S + 0.136)])
    assert sqi.isqi(record_of(beats_at(STEADY_S), doubled)) == pytest.approx(10 / 20)


def test_bsqi_counts_the_bursts_that_fool_only_the_second_detector():
    bursts = beats_at([2.1, 5.1], width_s=0.04) * sine(30)
    record = record_of(beats_at(STEADY_S), beats_at(STEADY_S) + 0.6 * bursts)
    assert sqi.bsqi(record) == pytest.approx([1, 10 / 12])


def test_the_template_match_is_the_mean_correlation_with_the_average_beat():
    assert sqi.template_match(record_of(beats_at(STEADY_S))) == pytest.approx(1, abs=0.002)
    # The last beat reaches past the end, so nine are compared.
    one_wide = beats_at(np.delete(STEADY_S, 4)) + 1.5 * beats_at([STEADY_S[4]], 0.035)
    high_pass = signal.butter(2, 0.7, "highpass", fs=500, output="sos")
    shapes = signal.sosfiltfilt(high_pass, one_wide)[50:4550].reshape(9, 500)
    expected = np.mean([stats.pearsonr(shape, shapes.mean(axis=0))[0] for shape in shapes])
    assert expected < 0.98
    assert sqi.template_match(record_of(one_wide)) == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize("fs", [100, 128, 257.3, 360, 1000])
def test_the_rate_and_an_offset_hardly_matter(clean, fs):
    record = simulate(fs=fs).pick(["II", "V5"])
    table = sqi.table(record.with_signal(record.signal + 80))
    assert np.allclose(table, sqi.table(clean.pick(["II", "V5"])), rtol=0.1)


@pytest.mark.parametrize("fs", [100, 360, 500])
@pytest.mark.parametrize("duration_s", [1, 10, 45])
def test_a_flat_or_incomplete_lead_gets_zero_from_every_index(fs, duration_s):
    good = simulate(fs=fs, duration_s=duration_s)["II"]
    gappy = np.where(abs(np.arange(len(good)) - 50) < 0.03 * fs, np.nan, good)
    record = eq.Record(
        [good, 0 * good, 0 * good + 80.1, 80 + 1e-13 * good, np.nan * good, gappy], fs
    )
    table = sqi.table(record)
    assert (table.iloc[1:] == 0).all(axis=None) and table["ksqi"].iloc[0] > 5
    codes = {finding.lead: finding.code for finding in sqi.orphanidou(record).findings}
    assert [codes[lead] for lead in record.leads[1:]] == ["flat", "flat", "flat", "gap", "gap"]


@pytest.mark.parametrize("lead", [0.2 * sine(0.2), 80 + 0.1 * TIME_S, 0.003 * sine(9)])
def test_a_lead_with_no_beats_gets_zero_from_the_indices_of_beats(lead):
    table = sqi.table(record_of(lead, lead))
    assert (table[["bsqi", "isqi", "template_match"]] == 0).all(axis=None)
    assert np.isfinite(table).all(axis=None)
    result = sqi.orphanidou(record_of(lead))
    assert [finding.code for finding in result.findings] == ["no-beats", "not-ecg"]
    assert result.bad_leads == ("ch1",) and "needs help" in str(result)


def test_one_beat_does_not_match_itself():
    assert sqi.template_match(record_of(beats_at([5]), beats_at([0.5, 5]))).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("given", "says"),
    [
        (np.zeros((2, 5000)), "needs a Record, and got a ndarray"),
        (eq.Record(np.zeros(100), 500), "at least 1 s"),
        (eq.Record(np.zeros(500), 50), "at least 100 Hz"),
    ],
)
def test_bad_input_is_explained(given, says):
    with pytest.raises(eq.ECGError, match=says):
        sqi.table(given)


def test_a_clean_record_passes_and_scores_its_worst_template_match(clean):
    result = sqi.orphanidou(clean)
    assert result.acceptable and not result.findings and not result.bad_leads
    assert result.score == sqi.template_match(clean).min() > 0.9


@pytest.mark.parametrize(
    ("times_s", "code", "looser"),
    [
        (np.arange(0.6, 10, 1.6), "rate", {"lowest_bpm": 37}),
        (np.arange(0.2, 9.9, 0.32), "rate", {"highest_bpm": 190}),
        (STEADY_S[:7], "pause", {"longest_pause_s": 3.5}),
        (STEADY_S[3:], "pause", {"longest_pause_s": 3.7}),
        ([0.6, 1.6, 2.6, 4.8, 5.8, 6.8, 7.8, 8.8], "intervals", {"interval_ratio": 2.21}),
    ],
)
def test_each_check_of_the_rhythm_rejects_and_can_be_loosened(times_s, code, looser):
    record = record_of(beats_at(STEADY_S), beats_at(times_s))
    result = sqi.orphanidou(record)
    assert (result.acceptable, result.score, result.bad_leads) == (False, 0, ("ch2",))
    assert [finding.code for finding in result.findings] == [code]
    assert sqi.orphanidou(record, sqi.Thresholds(**looser)).acceptable


def test_a_pause_is_located():
    (finding,) = sqi.orphanidou(record_of(beats_at(STEADY_S[:7]))).findings
    assert (finding.start, finding.end) == pytest.approx((6.6, 10))


def test_a_low_template_match_rejects_and_keeps_its_score():
    record = add_fault(simulate(Heart(rate_bpm=60)), Fault("noise", "V5", 0, 10, 0.15)).pick(
        ["II", "V5"]
    )
    match = sqi.template_match(record)[1]
    assert sqi.orphanidou(record, sqi.Thresholds(lowest_match=match)).acceptable
    result = sqi.orphanidou(record, sqi.Thresholds(lowest_match=match + 0.001))
    assert (result.acceptable, result.score, result.bad_leads) == (False, match, ("V5",))
    assert [finding.code for finding in result.findings] == ["template"]


@pytest.mark.parametrize(
    "wrong", [{"lowest_match": np.nan}, {"longest_pause_s": -1}, {"lowest_bpm": 200}]
)
def test_an_impossible_threshold_is_refused(wrong):
    with pytest.raises(eq.ECGError, match=next(iter(wrong))):
        sqi.Thresholds(**wrong)


def test_a_few_missing_samples_hardly_change_an_index(clean):
    samples = clean.signal.copy()
    samples[:, [0, 1000, 1001, 4999]] = np.nan
    np.testing.assert_allclose(
        eq.sqi.table(clean.with_signal(samples)), eq.sqi.table(clean), rtol=0.02
    )


def test_the_shared_work_never_gives_an_old_value(clean):
    record = clean.pick(["II", "V1"])
    before = eq.sqi.table(record)
    for name in before.columns:
        getattr(eq.sqi, name)(record)[:] = -9
    assert eq.sqi.table(record).equals(before)
    record.fs = 250
    changed = eq.sqi.table(record)
    assert changed.equals(eq.sqi.table(eq.Record(record.signal, 250, record.leads)))
    assert not changed.equals(before)
