"""The rate and the gaps that a table's time column gives."""

import numpy as np
import pandas as pd
import pytest

import ecgqlib as eq
from ecgqlib._files.read.tables import open_table

COUNT = 3000
SAMPLES = np.arange(COUNT)
DROPPED = [400, *range(1000, 1100), 2000, 2001]
KEPT = np.delete(SAMPLES, DROPPED)


@pytest.fixture
def timed(tmp_path):
    """The rate, and the missing samples, of a table with these times."""

    def timed(times, heading="time (s)"):
        path = tmp_path / "ecg.csv"
        rows = [f"{time},{row % 7 - 3}.5\n" for row, time in enumerate(times)]
        path.write_text("".join([f"{heading},II\n" if heading else "", *rows]), "utf-8")
        raw = open_table(path)
        assert len(raw.channels) == 1
        return raw.fs, np.flatnonzero(np.isnan(raw.read([0], 0, raw.samples))).tolist()

    return timed


@pytest.mark.parametrize("decimals", [3, 4, 6])
@pytest.mark.parametrize("fs", [100, 128, 130, 250, 256, 300, 360, 400, 499, 500, 512, 1000])
def test_rounded_times_give_the_rate_and_only_true_gaps(timed, fs, decimals):
    assert timed(np.round(SAMPLES / fs, decimals)) == (fs, [])
    assert timed(np.round(KEPT / fs, decimals)) == (fs, DROPPED)


@pytest.mark.parametrize(
    ("fs", "decimals"), [(750, 3), (900, 3), (1024, 3), (2000, 3), (360, 2), (500, 2), (250, 0)]
)
def test_a_clock_as_coarse_as_the_samples_gives_no_false_gaps(timed, fs, decimals):
    assert timed(np.round(SAMPLES / fs, decimals)) == (fs, [])


def test_an_uneven_rate_is_not_rounded_away(timed):
    assert timed(np.round(SAMPLES / 512.414, 6)) == (512.414, [])


@pytest.mark.parametrize("seed", range(5))
def test_jitter_is_not_a_gap_and_hides_none(timed, seed):
    times = (SAMPLES + np.random.default_rng(seed).uniform(-1, 1, COUNT) * [[0.45], [0.2]]) / 250
    assert timed(times[0]) == (250, [])
    assert timed(times[1, KEPT]) == (250, DROPPED)


@pytest.mark.parametrize("fs", [360, 500, 1000])
def test_many_dropped_samples_leave_the_rate_as_it_is(timed, fs):
    lost = np.sort(np.random.default_rng(0).choice(SAMPLES[5:-5], COUNT // 10, replace=False))
    assert timed(np.round(np.delete(SAMPLES, lost) / fs, 3)) == (fs, lost.tolist())


@pytest.mark.parametrize(
    ("heading", "step", "fs"),
    [
        ("time (ms)", 1, 1000),
        ("TimeMs", 1, 1000),
        ("ms", 4, 250),
        ("Zeit [µs]", 2000, 500),
        ("time", 2, 500),
        ("timestamp", 4_000_000, 250),
        ("", 4, 250),
        ("time", 1, None),
        ("sample", 1, None),
        ("index", 2, None),
        ("", 1, None),
    ],
)
def test_an_index_is_told_from_a_time_in_whole_units(timed, heading, step, fs):
    assert timed(KEPT * step, heading) == (fs, DROPPED)


@pytest.mark.parametrize(("start", "step"), [(1.7e9, 0.004), (1_700_000_000_000, 4)])
def test_times_since_1970(timed, start, step):
    assert timed(start + KEPT * step, "timestamp") == (250, DROPPED)


@pytest.mark.parametrize(
    "form",
    [
        "%H:%M:%S.%f",
        '"%H:%M:%S,%f"',
        "'[%H:%M:%S.%f]'",
        "%M:%S.%f",
        "%I:%M:%S.%f %p",
        "%Y-%m-%d %H:%M:%S.%f",
        "%Y-%m-%dT%H:%M:%S.%f+01:00",
        "%d %b %Y %H:%M:%S.%f",
        "%d/%m/%Y %H:%M:%S.%f",
    ],
)
def test_clock_times_run_on_across_midnight(timed, form):
    stamps = pd.Timestamp("2024-03-01 23:59:57") + pd.to_timedelta(KEPT * 4, "ms")
    assert timed(stamps.strftime(form), "when") == (250, DROPPED)


def test_rows_without_a_time_keep_their_samples(timed):
    assert timed([n / 500 if n % 10 == 1 else "" for n in SAMPLES]) == (500, [])


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (np.r_[0:100, 50:200] / 500, "go backwards at line 102"),
        (SAMPLES[::-1] / 500, "go backwards at line 3"),
        (np.r_[0:100, 99:200] / 500, "repeat at line 102"),
        (np.r_[0:1000, 999:2000] / 1000, "repeat at line 1002"),
        (np.r_[SAMPLES / 500, 6 + SAMPLES / 400], "change pace"),
        (np.r_[0:100, 10**12 : 10**12 + 100] / 500, "jumps by 1e.12 samples at line 102"),
    ],
)
def test_times_that_cannot_be_right_are_refused(timed, times, cause):
    with pytest.raises(eq.ECGError, match=cause):
        timed(times)


@pytest.mark.parametrize("start_s", [0, 8000, 16_380, 20_000, 40_000])
def test_times_in_single_precision_never_give_a_wrong_rate(timed, start_s):
    try:
        rate_hz, _ = timed([repr(float(t)) for t in np.float32(start_s + SAMPLES / 360)])
    except eq.ECGError as error:
        assert "time" in str(error)
    else:
        assert rate_hz == pytest.approx(360, rel=0.01)
