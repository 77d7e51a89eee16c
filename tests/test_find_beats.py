"""The two beat detectors, on beats at known times and against cardiologists' marks."""

import subprocess
import sys

import numpy as np
import pytest

import ecgqlib as eq
from benchmarks import beats as benchmark
from ecgqlib.datasets import Heart, simulate
from ecgqlib.dsp import find_beats
from fitting.extracts import load_holter


def lead_with_beats(times_s, fs, duration_s):
    """R waves of 1 mV on the given samples, each with a T wave of 0.4 mV."""
    peaks = np.rint(np.asarray(times_s) * fs).astype(int)
    time_s = np.arange(-round(0.5 * fs), round(0.5 * fs) + 1) / fs
    beat = np.exp(-0.5 * (time_s / 0.012) ** 2) + 0.4 * np.exp(-0.5 * ((time_s - 0.25) / 0.05) ** 2)
    is_peak = np.zeros(round(duration_s * fs))
    is_peak[peaks] = 1
    return np.convolve(is_peak, beat)[len(beat) // 2 :][: len(is_peak)], peaks


@pytest.mark.parametrize("fs", [100, 125, 128, 199.7, 360, 500, 512.35, 2000])
@pytest.mark.parametrize(("gain", "offset_mv"), [(1, 0), (-1, 80), (0.1, -80)])
def test_each_r_peak_is_found_on_its_own_sample(fs, gain, offset_mv):
    lead, peaks = lead_with_beats([0.4, 1.2, 1.7, 3.1, 3.9, 5, 6.2, 7, 8.1, 9.5], fs, 10)
    assert find_beats(gain * lead + offset_mv, fs).tolist() == peaks.tolist()


def test_one_second_is_enough():
    lead, peaks = lead_with_beats([0.5], 250.4, 1.003)
    assert find_beats(lead, 250.4).tolist() == peaks.tolist()


def test_hours_at_an_odd_rate_keep_their_timing_while_the_size_changes():
    lead, peaks = lead_with_beats(np.arange(0.5, 7199, 0.83), 128.3, 7200)
    assert np.array_equal(find_beats(lead * np.geomspace(3, 0.15, len(lead)), 128.3), peaks)


@pytest.mark.parametrize(
    "heart", [Heart(rate_bpm=32), Heart(rate_bpm=200), Heart(rate_bpm=150, qrs_s=0.16)]
)
def test_slow_fast_and_wide_beats_give_their_rate(heart):
    intervals_s = np.diff(find_beats(simulate(heart, duration_s=20)["II"], 500)) / 500
    assert 60 / intervals_s == pytest.approx(heart.rate_bpm, rel=0.15)


@pytest.mark.parametrize("value", [0, 80.1, np.nan, np.inf])
def test_a_flat_or_empty_lead_has_no_beats(value):
    beats = find_beats(np.full(3600, value), 360)
    assert beats.shape == (0,) and beats.dtype == np.intp


def test_the_last_digit_of_a_recorder_makes_no_beats():
    assert len(find_beats(0.005 * np.random.default_rng(0).integers(2, size=5000), 500)) == 0


def test_gaps_lose_only_the_beats_inside_them():
    lead, peaks = lead_with_beats(np.arange(0.5, 20), 500, 20)
    lead[5000:] += 30  # the lead comes back at another level
    lead[1500:8000] = lead[:10] = lead[8400:8450] = lead[9250] = np.nan
    given = lead.copy()
    expected = [250, 750, 1250, 8250, 8750, 9249, 9750]
    assert find_beats(lead, 500) == pytest.approx(expected, abs=2)
    assert np.isfinite(lead[find_beats(lead, 500)]).all() and 9250 in peaks
    assert np.array_equal(lead, given, equal_nan=True)
    masked = np.ma.array(np.nan_to_num(lead, nan=99), mask=np.isnan(lead))
    assert np.array_equal(find_beats(masked, 500), find_beats(lead, 500))


@pytest.mark.parametrize(
    ("samples", "fs", "says"),
    [
        (np.zeros((12, 5000)), 500, r"shape \(12, 5000\). Give one lead"),
        (simulate(), 500, "Give one lead"),
        (["a", "b"], 500, "not an array of real numbers"),
        (np.zeros(500, complex), 500, "complex"),
        ([], 500, "at least 1 s"),
        (np.zeros(5000), 50, "at least 100 Hz"),
        (np.zeros(5000), None, "positive number of hertz"),
        (np.zeros(5000), np.nan, "positive number of hertz"),
    ],
)
def test_bad_input_is_explained(samples, fs, says):
    with pytest.raises(eq.ECGError, match=says):
        find_beats(samples, fs)


def test_importing_dsp_does_not_import_scipy():
    code = "import sys, ecgqlib.dsp; assert 'scipy' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_benchmark_pairs_each_detection_once():
    assert benchmark.count_pairs(np.array([10, 14, 50, 90]), np.array([12, 30, 55, 96]), 5) == 2


@pytest.fixture(scope="module")
def holter():
    return load_holter("mitdb")


@pytest.mark.extra_data
@pytest.mark.parametrize("name", benchmark.DETECTORS)
@pytest.mark.parametrize("windowed", [False, True])
def test_each_detector_finds_the_marked_beats_of_every_holter_record(holter, name, windowed):
    detector = benchmark.DETECTORS[name]
    counts = benchmark.counts(holter, benchmark.in_windows(detector) if windowed else detector)
    assert len(counts) == 24
    assert (counts["paired"] / counts["marked"]).min() >= 0.97
    assert (counts["paired"] / counts["found"]).min() >= 0.97


@pytest.mark.extra_data
@pytest.mark.parametrize("kind", benchmark.NOISES)
def test_noise_fools_the_second_detector_more_often(holter, kind):
    noisy = benchmark.with_noise(holter, kind)
    first, second = (benchmark.counts(noisy, each).sum() for each in benchmark.DETECTORS.values())
    assert second["found"] - second["paired"] > 1.25 * (first["found"] - first["paired"])
