"""`add_noise`, against the definition and against a published record."""

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib.datasets import Fault, add_fault, add_noise
from ecgqlib.datasets._holter import load_holter
from ecgqlib.datasets._noise import load_noise

TIME_S = np.arange(20 * 250) / 250
HUM = np.sin(2 * np.pi * 25 * TIME_S + 1)


def pulses(height_mv):
    """A simulated beat in the middle of each second."""
    return height_mv * np.exp(-(((TIME_S % 1 - 0.5) / 0.012) ** 2))


@pytest.mark.parametrize("snr_db", [0, 20, -6])
def test_at_0_db_a_sine_wave_is_as_tall_as_each_leads_beats(snr_db):
    record = eq.Record([pulses(1), pulses(-3) + 5], 250)
    added = add_noise(record, [7 * HUM, HUM], snr_db).signal - record.signal
    np.testing.assert_allclose(added, np.outer([0.5, 1.5], HUM) * 10 ** (-snr_db / 20), rtol=1e-4)


def test_one_loud_second_and_one_tall_beat_change_nothing():
    is_odd_second = TIME_S // 1 == 7
    record = eq.Record(pulses(np.where(is_odd_second, 1.8, 1)), 250)
    noise = np.where(is_odd_second, 50, 1) * HUM
    np.testing.assert_allclose(add_noise(record, noise, 0)["ch1"] - record["ch1"], noise / 2, 1e-4)


@pytest.mark.real_data
def test_it_makes_physionets_record_119e06():
    clean = load_holter("mitdb").pick("II").cut(0, 1800)
    motion_mv = load_noise().stretch("motion", 1800, 360)
    added_mv = add_noise(clean, motion_mv, 6)["II"] - clean["II"]
    gain = added_mv.std() / motion_mv.std()
    assert gain == pytest.approx(1.284, rel=0.03) and round(gain, 2) == 1.31
    assert 10 * np.log10(clean["II"].var() / added_mv.var()) == pytest.approx(6 - 11, abs=0.5)


def test_a_lead_without_noise_and_a_gap_stay_as_they_are(clean):
    record = add_fault(add_fault(clean, Fault("flat", "V1", 0, 10)), Fault("gap", "I", 2, 4))
    noise = np.random.default_rng(0).normal(size=clean.signal.shape)
    with pytest.raises(eq.ECGError, match="V1 has no beats"):
        add_noise(record, noise, 6)
    noise[record.leads.index("V1")] = 0
    noisy = add_noise(record, noise, 6)
    assert np.array_equal(noisy["V1"], record["V1"])
    assert np.array_equal(np.isnan(noisy.signal), np.isnan(record.signal))


@pytest.mark.parametrize(
    ("noise", "snr_db", "says"),
    [
        (HUM[:-1], 6, r"shape \(1, 5000\)"),
        ("muscle", 6, "not an array"),
        (np.where(TIME_S < 1, np.nan, HUM), 6, "missing"),
        (np.full(5000, 0.1), 6, "constant"),
        (HUM, np.nan, "finite number of decibels"),
    ],
)
def test_wrong_noise_is_explained(noise, snr_db, says):
    with pytest.raises(eq.ECGError, match=says):
        add_noise(eq.Record(pulses(1), 250), noise, snr_db)
