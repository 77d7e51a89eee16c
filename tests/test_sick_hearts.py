"""An abnormal heart is not a bad signal, and a pulse is no ECG. Simulated unless marked."""

import hashlib
from collections import Counter

import numpy as np
import pytest
import wfdb
from scipy.signal import butter, sosfiltfilt
from test_check import save_wfdb

import ecgqlib as eq
from benchmarks import sick_hearts
from ecgqlib._detector.models import shipped_detector
from ecgqlib.cli import main
from ecgqlib.datasets import Fault, _catalogue, _holter, add_fault
from ecgqlib.datasets._holter import load_holter, simulate_holter
from fitting.lookalikes import fibrillation
from fitting.windows import all_windows

UNSEEN = range(10_000, 10_040)  # seeds that are in no fit


def codes(result):
    return {finding.code for finding in result.findings}


def test_fibrillation_is_kept_and_gets_no_advice():
    results = [eq.assess(fibrillation(seed)) for seed in UNSEEN]
    called = [result for result in results if "rhythm" in codes(result)]
    assert len(called) >= 36
    for result in called:
        assert (codes(result), result.usable_share, result.bad_leads) == ({"rhythm"}, 1, ())
        assert result.acceptable and "may be the heart" in str(result)
        assert not [word for word in ("electrode", "unit", "still") if word in str(result)]
    assert all("dangerous" in str(result) for result in results if not result.acceptable)


@pytest.fixture(scope="module")
def quivering():
    return simulate_holter("vfdb").cut(700, 710)


def test_a_rhythm_is_placed_in_a_long_recording():
    result = eq.assess(simulate_holter("vfdb").cut(605, 705))
    assert [(f.code, f.lead, f.start, f.end) for f in result.findings] == [
        ("rhythm", None, 40, 100)
    ]
    assert result.usable == ((0, 100),)


def test_a_dead_lead_or_a_gap_does_not_hide_a_rhythm(quivering):
    dead = eq.assess(add_fault(quivering, Fault("flat", "ch2", 0, 10)))
    assert (codes(dead), dead.bad_leads, dead.acceptable) == ({"rhythm"}, ("ch2",), True)
    gapped = eq.assess(add_fault(quivering.pick(["ch1"]), Fault("gap", "ch1", 4, 5)))
    assert (codes(gapped), gapped.usable) == ({"rhythm", "gap"}, ((0, 4), (5, 10)))


def test_a_flat_line_after_a_rhythm_keeps_its_finding(quivering):
    result = eq.assess(add_fault(quivering.pick(["ch1"]), Fault("flat", "ch1", 8, 10)))
    assert [(f.code, f.start, f.end) for f in result.findings] == [
        ("rhythm", 0, 8),
        ("flat", 8, 10),
    ]
    assert "dangerous rhythm" in str(result)


def test_a_batch_tells_of_a_rhythm_and_draws_it_first(clean, quivering, tmp_path, capsys):
    save_wfdb(tmp_path / "quivering", quivering)
    save_wfdb(tmp_path / "dead", add_fault(clean, Fault("flat", "V3", 0, 10)))
    main(["check", str(tmp_path), "--report", str(tmp_path / "report.html")])
    assert "unusual in 1 recording, which may be the heart" in capsys.readouterr().out
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.index("quivering.hea</h3>") < page.index("dead.hea</h3>")


def test_one_quivering_lead_among_beating_ones_is_no_rhythm(clean, quivering):
    signal = clean.signal[:, ::2].copy()
    signal[8] = quivering["ch1"]
    result = eq.assess(eq.Record(signal, 250, clean.leads))
    assert "rhythm" not in codes(result) and result.bad_leads == ("V3",)


@pytest.mark.parametrize("hz", [2, 3, 4, 5, 6, 8])
def test_a_steady_sine_is_no_rhythm(clean, hz):
    result = eq.assess(np.sin(2 * np.pi * hz * clean.time_s), fs=500)
    assert "not-ecg" in codes(result) and not result.acceptable


@pytest.mark.parametrize("leads", [["II"], ["II", "V1"]])
def test_premature_beats_are_not_noise(leads):
    result = eq.assess(simulate_holter("mitdb").cut(0, 60).pick(leads))
    assert (result.findings, result.usable_share) == ((), 1)


def test_one_tiny_lead_of_two_does_not_reject(clean):
    two = clean.pick(["II", "V1"])
    assert eq.assess(two.with_signal(two.signal * [[1], [0.08]])).acceptable


@pytest.mark.parametrize("band_hz", [(5, 45), (20, 150), (5, 240)])
def test_steady_noise_is_named(clean, band_hz):
    white = np.random.default_rng(0).normal(size=5000)
    noise = sosfiltfilt(butter(4, band_hz, "bandpass", fs=500, output="sos"), white)
    (finding,) = eq.assess(clean["II"] + 0.1 * noise / noise.std(), fs=500).findings
    assert (finding.code, finding.start, finding.end) == ("noise", 0, 10)


@pytest.mark.real_data
def test_the_recordings_that_were_once_blamed(set_a):
    assert codes(eq.assess(load_holter("vfdb").cut(720, 1100))) == {"rhythm"}
    holter = load_holter("mitdb")
    for record in (holter.cut(820, 830), holter.cut(570, 580).pick(["II"])):
        assert eq.assess(record).findings == ()
    assert "noise" in codes(eq.assess(set_a["1707186"].pick(["II"])))


@pytest.mark.extra_data
def test_the_shipped_detector_on_every_tenth_marked_window(monkeypatch):
    """These were in its fit, so this only guards the rules and weights against going wrong."""
    kinds = Counter(window.kind for window in all_windows())
    assert (kinds["clean"], kinds["noisy"], kinds["ventricular"]) == (3867, 24, 456)
    some = all_windows()[::10]
    monkeypatch.setattr(sick_hearts, "all_windows", lambda: some)
    detectors = {window.record.name: shipped_detector() for window in some}
    shares = {title: share for title, share, _ in sick_hearts.rows(detectors)}
    for title, share in shares.items():
        wanted = title.startswith(("Ventricular", "Noisy", "The same"))
        assert share > 0.75 if wanted else share < 0.1, title


@pytest.mark.parametrize(("database", "name", "zero"), [("mitdb", "119", 1024), ("vfdb", "426", 0)])
def test_a_recording_is_downloaded_checked_and_cached(
    mirror, tmp_path, monkeypatch, database, name, zero
):
    counts = np.arange(2000).reshape(1000, 2) % 400 + zero
    wfdb.wrsamp(
        name, 360, ["mV"] * 2, ["a", "b"], d_signal=counts, fmt=["212"] * 2, adc_gain=[200] * 2,
        baseline=[zero] * 2, write_dir=str(tmp_path),
    )  # fmt: skip
    for path in tmp_path.glob(f"{name}.*"):
        mirror.files[f"/{database}/1.0.0/{path.name}"] = path.read_bytes()
    with pytest.raises(eq.ECGError, match="digest"):
        load_holter(database)
    digest = hashlib.sha256(counts.T.astype("<i4").tobytes()).hexdigest()
    monkeypatch.setitem(_holter._SHA256, database, digest)
    assert np.array_equal(load_holter(database).signal, (counts.T - zero) / 200)
    monkeypatch.setenv("ECGQ_OFFLINE", "1")
    assert database not in _catalogue.missing()
