"""Which channels are read, and under what names. The signals are simulated."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from test_read import opened, whole

import ecgqlib as eq
from ecgqlib._leads import CHEST_LEADS, STANDARD_LEADS

TIME_S = np.arange(5000) / 500
BREATH, SWITCH = np.sin(1.5 * TIME_S), 5.0 * (TIME_S % 2 < 0.5)
NOISE = np.random.default_rng(0).normal(0, 0.2, 5000)


@pytest.mark.parametrize(
    "other", [BREATH, 40 * np.sin(7 * TIME_S) ** 4 + 80, SWITCH, TIME_S * 20 % 1]
)
@pytest.mark.parametrize("names", [[None, None], ["belt", "chest"]])
def test_an_unnamed_channel_is_decided_by_what_it_holds(clean, other, names):
    signal = np.array([other, clean["II"]])
    recording = opened(signal, names)
    assert_allclose(whole(recording), [clean["II"]])
    assert f"Left out as not ECG: {names[0] or 'ch1'}." in recording.notes
    assert opened(signal, names, leads=["V1"]).leads == ("V1",)


@pytest.mark.parametrize("lost", [0 * TIME_S, NOISE, 0.005 * (NOISE > 0)])
def test_an_unnamed_lead_that_came_off_is_kept_to_be_judged(clean, lost):
    assert opened(np.array([lost, clean["II"]]), stated="mV").leads == ("ch1", "ch2")
    assert opened(np.array([lost, BREATH]), stated="mV").leads == ("ch1", "ch2")


def test_twelve_unnamed_leads_stay_together(clean):
    assert len(opened(np.vstack([clean.signal[:11], BREATH]), stated="mV").leads) == 12


@pytest.mark.parametrize(
    "names", [["F7", "Fp1"], ["value", "SpO2"], ["ch1", "EEG C3"], ["Thorax", "Belly"]]
)
def test_no_ecg_is_found_in_a_file_of_other_things(names):
    with pytest.raises(eq.ECGError, match=f"{', '.join(names)}.*no ECG found"):
        opened(np.array([BREATH if "Belly" in names else NOISE, BREATH]), names, "mV")


def test_an_ecg_on_an_eeg_input_is_found(clean):
    assert opened(np.array([NOISE, clean["II"]]), ["Fp1", "F7"], "mV").leads == ("F7",)


def test_a_name_goes_to_the_channel_with_the_heartbeat_and_never_to_another_s(clean):
    signal = np.array([BREATH, clean["II"]])
    assert_allclose(whole(opened(signal, ["signal", "X1"], leads=["II"])), signal[1:])
    with pytest.raises(eq.ECGError, match="no lead ECG3"):
        opened(signal, ["ECG1", "ECG2"], "mV", leads=["ECG2", "ECG3"])


def test_names_that_are_leads_only_beside_standard_ones(clean):
    names = ["I", "C1", "D3", "mod.V1", "ECG_LeadOff", "Lead I-cal"]
    assert opened(clean.signal[:6], names, "mV").leads == tuple(names[:4])
    assert opened(clean.signal[:3], ["I", "C3", "Fp1"], "mV").leads == ("I",)


def test_every_channel_that_a_message_lists_can_be_chosen(clean):
    names = ["EDA filtered, raw", "Resp", "resp", "EEG \x1b", "Resp " + "x" * 80, "-Temp"]
    with pytest.raises(eq.ECGError) as error:
        opened(clean.signal[:6], names, "mV")
    listed = re.search(r"are: (.*?)\. By", str(error.value))[1].split(", ")
    for row, name in [*enumerate(listed), (0, names[0])]:
        assert_allclose(
            whole(opened(clean.signal[:6], names, "mV", leads=name))[0], clean.signal[row]
        )
    assert len(listed) == 6


@pytest.mark.parametrize(
    "name", ["-aVR", "ECG -aVR", "Lead −AVR", "MDC_ECG_LEAD_aVRneg", "minus aVR"]
)
@pytest.mark.parametrize("leads", [None, ["aVR"]])
def test_minus_avr_is_turned_over(clean, name, leads):
    recording = opened(-clean.pick("aVR").signal, [name], "mV", leads=leads)
    assert (recording.leads, recording.notes) == (("aVR",), ("Turned -aVR over, to give aVR.",))
    assert_allclose(whole(recording)[0], clean["aVR"])


@pytest.mark.parametrize("name", ["ECG-aVR", "ECG - aVR", "lead_aVR"])
def test_a_hyphen_is_no_minus(clean, name):
    assert_allclose(whole(opened(clean.signal[3:4], [name], "mV"))[0], clean["aVR"])


def test_eight_leads_become_twelve_and_keep_their_rows(clean):
    eight = clean.pick(["I", "II", *CHEST_LEADS])
    recording = opened(eight.signal, eight.leads, "mV")
    assert recording.leads == (*eight.leads, "III", "aVR", "aVL", "aVF")
    assert_allclose(whole(recording), clean.pick(recording.leads).signal, atol=0.011)
    assert recording.notes == ("Worked out III, aVR, aVL, aVF from leads I and II.",)
    assert opened(eight.signal, eight.leads, "mV", leads=eight.leads).leads == eight.leads
    assert len(opened(eight.signal[:7], eight.leads[:7], "mV").leads) == 7


@pytest.mark.parametrize("is_in_turn", [True, False])
def test_a_printed_layout_is_told_from_leads_that_were_lost(clean, is_in_turn):
    column = np.arange(12)[:, None] // 3
    kept = (column == TIME_S // 2.5) if is_in_turn else (column >= TIME_S // 2.5)
    recording = opened(np.where(kept, clean.signal, np.nan), STANDARD_LEADS, "mV")
    assert recording.turns.get("V1") == (((5, 7.5),) if is_in_turn else None)
