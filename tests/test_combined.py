"""What users of the combined detector rely on. Signals are simulated unless marked real_data."""

import numpy as np
import pytest
from scipy import signal as waves

import ecgqlib as eq
from benchmarks.faults import SWAPS, overlap
from ecgqlib.datasets import Fault, Heart, add_fault, simulate

TIME_S = np.arange(5000) / 500
RNG = np.random.default_rng(0)


def codes(result):
    return {finding.code for finding in result.findings}


def with_nan(record, rows, start, stop):
    signal = record.signal.copy()
    signal[rows, start:stop] = np.nan
    return record.with_signal(signal)


def test_a_clean_record(clean):
    result = eq.assess(clean)
    assert (result.method, result.acceptable, result.score > 0.95) == ("combined", True, True)
    assert result.bad_leads == result.findings == ()
    assert (result.usable_share, result.longest_usable) == (1, (0, 10))


@pytest.mark.parametrize("leads", [1, 3, 12])
@pytest.mark.parametrize("level_mv", [0, 0.7, -80, 1e30])
def test_a_constant_is_flat(leads, level_mv):
    result = eq.assess(eq.Record(np.full((leads, 5000), level_mv), 500))
    assert (result.acceptable, codes(result), len(result.bad_leads)) == (False, {"flat"}, leads)


NO_HEART = {
    "white noise": RNG.normal(0, 0.3, 5000),
    "random walk": RNG.normal(0, 0.02, 5000).cumsum(),
    "50 Hz": np.sin(2 * np.pi * 50 * TIME_S),
    "60 Hz": np.sin(2 * np.pi * 60 * TIME_S),
    "1.2 Hz": np.sin(2 * np.pi * 1.2 * TIME_S),
    "square": waves.square(2 * np.pi * TIME_S),
    "sawtooth": waves.sawtooth(2 * np.pi * 1.2 * TIME_S),
    "chirp": waves.chirp(TIME_S, 0.5, 10, 40),
    "impulses": (np.arange(5000) % 500 == 250) * 1.0,
    "ramp": TIME_S / 10,
    "overflowing": RNG.normal(0, 1e200, 5000),
}


@pytest.mark.parametrize("leads", [1, 12])
@pytest.mark.parametrize("name", NO_HEART)
def test_no_heartbeat(name, leads):
    result = eq.assess(eq.Record([NO_HEART[name]] * leads, 500))
    assert not result.acceptable
    assert "not-ecg" in codes(result)


@pytest.mark.parametrize("leads", [["II"], ["I", "II", "V5"], None])
@pytest.mark.parametrize(
    "heart",
    [
        Heart(rate_bpm=30),
        Heart(rate_bpm=220),
        Heart(paced=True, qrs_s=0.16, axis_deg=-60),
        Heart(fibrillating=True, rate_bpm=130),
        Heart(qrs_s=0.15),
        Heart(size=0.35),
    ],
    ids=["slow", "fast", "paced", "fibrillating", "wide", "small"],
)
def test_a_sick_heart_is_not_a_bad_signal(heart, leads):
    record = simulate(heart, seed=11)
    assert eq.assess(record.pick(leads or record.leads)).acceptable


def test_the_pauses_of_a_noiseless_slow_heart_are_not_flat():
    pulses = np.exp(-0.5 * (((TIME_S % 2) - 1) / 0.012) ** 2)
    result = eq.assess(eq.Record(pulses, 500))
    assert result.acceptable
    assert "flat" not in codes(result)


def test_one_nan_changes_nothing(clean):
    result = eq.assess(with_nan(clean, 3, 777, 778))
    assert result.score == pytest.approx(eq.assess(clean).score, abs=1e-3)
    assert result.findings == ()


@pytest.mark.parametrize("rows", [[8], slice(None)])
def test_a_gap_is_reported_and_the_rest_is_judged(clean, rows):
    result = eq.assess(with_nan(clean, rows, 1000, 2500))
    assert result.acceptable
    assert {(f.code, f.start, f.end) for f in result.findings} == {("gap", 2, 5)}
    spoilt = eq.assess(with_nan(add_fault(clean, Fault("flat", "V3", 6, 8)), rows, 1000, 2500))
    assert [(f.start, f.end) for f in spoilt.findings if f.code == "flat"] == [(6, 8)]


def test_nothing_but_gaps(clean):
    result = eq.assess(with_nan(clean, slice(None), 0, 5000))
    assert (result.acceptable, codes(result), result.usable_share) == (False, {"gap"}, 0)
    assert eq.assess(with_nan(clean, 8, 0, 5000)).bad_leads == ("V3",)


def test_an_inverted_lead_and_a_strip_of_three_beats(clean):
    lead = clean.pick(["II"])
    assert eq.assess(lead.with_signal(-lead.signal)).score == pytest.approx(eq.assess(lead).score)
    assert eq.assess(simulate(Heart(rate_bpm=40), duration_s=5).pick(["II"])).acceptable


def test_too_short_or_too_slow():
    with pytest.raises(eq.ECGError, match=r"at least 5 s.*2\.4 s"):
        eq.assess(simulate(duration_s=2.4))
    with pytest.raises(eq.ECGError, match="at least 100 Hz"):
        eq.assess(simulate(fs=99))


@pytest.mark.parametrize("fs", [100, 130, 250, 512.414, 1000, 2000])
def test_any_rate(fs):
    record = simulate(fs=fs, duration_s=7.3)
    assert (eq.assess(record).acceptable, eq.assess(record).usable_share) == (True, 1)
    assert eq.assess(add_fault(record, Fault("flat", "V2", 0, 7.2))).bad_leads == ("V2",)


@pytest.mark.parametrize("gain", [1000, 200, 0.001])
def test_a_wrong_unit_is_the_first_thing_said(clean, gain):
    result = eq.assess(clean.with_signal(clean.signal * gain))
    assert not result.acceptable
    assert any("check that the unit" in found.message for found in result.findings[:2])


@pytest.mark.real_data
def test_the_neutral_swap_is_found_when_lead_iii_is_small(set_a):
    result = eq.assess(SWAPS["swap-ra-rl"](set_a["1005639"]))
    assert result.acceptable
    assert "swap-ra-rl" in codes(result)


def test_more_than_twelve_unnamed_leads(clean):
    assert eq.assess(eq.Record(np.vstack([clean.signal, simulate().signal[:5]]), 500)).acceptable


@pytest.mark.parametrize("code", ["flat", "saturated", "noise", "mains", "drift", "gap"])
def test_a_fault_is_named_and_placed(clean, code):
    result = eq.assess(add_fault(clean, Fault(code, "V3", 4, 6.1)))
    assert {(finding.code, finding.lead) for finding in result.findings} == {(code, "V3")}
    assert overlap(result, "V3", 4, 6.1) > 0.6


def test_late_times_are_worded_as_a_clock():
    record = add_fault(simulate(duration_s=700, fs=100).pick(["V1"]), Fault("flat", "V1", 661, 664))
    assert "flat from 0:11:01 to 0:11:04:" in eq.assess(record).findings[0].message


def test_the_wording(clean):
    (finding,) = eq.assess(add_fault(clean, Fault("flat", "V3", 4, 6.1))).findings
    assert finding.message == "V3 is flat from 4.0 to 6.1 s: check that electrode."


@pytest.mark.parametrize(
    ("leads", "advice"),
    [
        (["I", "II"], "right arm (RA)"),
        (["I", "III"], "left arm (LA)"),
        (["II", "III"], "left leg (LL)"),
        (["I", "II", "III"], "limb electrodes"),
        (["I"], "limb electrodes"),
    ],
)
@pytest.mark.parametrize("code", ["noise", "saturated"])
def test_the_limb_electrode_is_named(clean, leads, advice, code):
    for lead in leads:
        clean = add_fault(clean, Fault(code, lead, 3, 7))
    messages = [finding.message for finding in eq.assess(clean).findings]
    assert messages
    assert all(advice in message for message in messages)


def test_a_noisy_limb_electrode_is_not_blamed_for_a_flat_chest_lead(clean):
    for fault in (
        Fault("noise", "I", 3, 7),
        Fault("noise", "III", 3, 7),
        Fault("flat", "V3", 3, 7),
    ):
        clean = add_fault(clean, fault)
    assert eq.assess(clean).findings[-1].message.endswith("check that electrode.")


@pytest.mark.parametrize("code", ["swap-ra-la", "swap-ra-ll", "swap-ra-rl"])
def test_a_swap_is_found_and_does_not_reject(clean, code):
    result = eq.assess(SWAPS[code](clean))
    assert (result.acceptable, codes(result)) == (True, {code})


def test_a_dead_lead_ii_is_not_excused_as_a_swap(clean):
    result = eq.assess(add_fault(clean, Fault("flat", "II", 0, 10)))
    assert (result.acceptable, codes(result)) == (False, {"flat"})


def test_a_long_recording_is_judged_in_windows():
    record = add_fault(simulate(duration_s=100).pick(["II"]), Fault("flat", "II", 20, 40))
    result = eq.assess(record)
    assert result.usable == ((0, 20), (40, 100))
    assert (result.usable_share, result.longest_usable) == (0.8, (40, 100))
    assert [(f.code, f.start, f.end) for f in result.findings] == [("flat", 20, 40)]
    assert "80% usable" in str(result)


@pytest.mark.real_data
def test_real_records_at_other_rates_offsets_and_orders(set_a):
    for name in set_a.names[:80]:
        record = set_a[name]
        result = eq.assess(record)
        assert result.acceptable or (result.findings and result.bad_leads)
        others = [record.with_signal(record.signal + 0.4), record.pick(record.leads[::-1])]
        for fs in (250, 1000):
            resampled = waves.resample_poly(record.signal, fs, 500, axis=1, padtype="line")
            others.append(eq.Record(resampled, fs, record.leads))
        assert {eq.assess(other).acceptable for other in others} == {result.acceptable}, name
