"""What all formats share: channels, units, limits and folders. Also .npy, the plainest format."""

import os
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ecgqlib as eq
from ecgqlib._files.read import find_recordings, limits, open_recording
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.recording import interpret


def opened(signal, names=None, stated=None, *, fs=None, unit=None, leads=None):
    """A 500 Hz file that holds this signal, under these channel names and this unit."""
    raw = Raw(
        channels=tuple(Channel(name, stated) for name in names or [None] * len(signal)),
        fs=500,
        samples=signal.shape[1],
        read=lambda rows, start, stop: signal[list(rows), start:stop],
    )
    return interpret(raw, Path("r"), fs, unit, leads)


def whole(recording):
    return recording.read(0, recording.samples)


@pytest.mark.parametrize(
    ("names", "asked", "leads"),
    [
        (["avr", "Lead II", "MLIII", "ECG V1", "DI"], None, ("aVR", "II", "III", "V1", "I")),
        (["ECG II-Ref", "Lead I (Einthoven)", "V4R", "vx"], None, ("II", "I", "V4R", "vx")),
        (["ECG", "ECG", "ECG_Rate", "EEG V1", "Resp", "x"], None, ("ECG", "ECG (2)")),
        (["EEG FP1-REF", "EEG EKG1-REF", "ECG R-R"], None, ("EEG EKG1-REF",)),
        (["value", "temperature"], None, ("value",)),
        (["ECG\x1b[2J"], None, ("ECG [2J",)),
        ([None, None], None, ("ch1", "ch2")),
        ([None, None], ["ii", "v5"], ("II", "V5")),
        ([None, None], ["ch2"], ("ch2",)),
        (["ECG", "Pleth"], "II", ("II",)),
        (["I", "II", "chest"], "Chest,i", ("chest", "I")),
    ],
)
def test_choosing_and_naming_leads(clean, names, asked, leads):
    assert opened(clean.signal[: len(names)], names, "V", unit="mV", leads=asked).leads == leads


def test_chosen_leads_bring_their_own_samples(clean):
    recording = opened(clean.signal, clean.leads, "mV", leads=["V2", "I"])
    assert_allclose(whole(recording), clean.pick(["V2", "I"]).signal)
    assert recording.notes[0].startswith("Left out as not asked for: II, III")


@pytest.mark.parametrize(
    ("names", "asked", "says"),
    [
        (["Resp", "Pleth"], None, "no ECG channel. Its channels are: Resp, Pleth"),
        (["I", "II"], ["I", "V1"], "no lead V1"),
        ([None, None], ["I"], "1 names for 2"),
        ([None, None], ["I", "i"], "repeated"),
    ],
)
def test_leads_that_cannot_be_chosen(clean, names, asked, says):
    with pytest.raises(eq.ECGError, match=says):
        opened(clean.signal[:2], names, leads=asked)


@pytest.mark.parametrize(("unit", "per_mv"), [("V", 0.001), ("mV", 1), ("µV", 1000)])
def test_a_clear_unit_is_inferred_and_said(clean, unit, per_mv):
    signal = clean.signal + 30  # an electrode's offset
    signal[:, ::100] = np.nan
    recording = opened(signal * per_mv, clean.leads)
    assert_allclose(whole(recording), signal)
    assert f"inferred {unit}" in recording.notes[0]


def test_an_unclear_unit_is_asked_for(clean):
    noise = np.random.default_rng(0).normal(0, 0.2, clean.signal.shape)
    counts = np.round(clean.signal * 2000)
    for signal in (counts, counts - 0.37, clean.signal * 200.1, clean.signal / 30, noise):
        with pytest.raises(eq.ECGError, match=r"no unit.*--unit"):
            opened(signal)
    assert_allclose(whole(opened(counts, unit="0.5uV")), counts / 2000)


@pytest.mark.parametrize(
    ("stated", "per_mv", "says", "true"), [("mV", 1000, "large", "uV"), ("uV", 1, "small", "mV")]
)
def test_a_thousandfold_error_is_named_and_can_be_corrected(clean, stated, per_mv, says, true):
    signal = clean.signal * per_mv
    for wrong in ({"stated": stated}, {"unit": stated}):
        with pytest.raises(eq.ECGError, match=f"thousand times too {says}.*--unit {true}"):
            opened(signal, **wrong)
    recording = opened(signal, clean.leads, stated, unit=true)
    assert_allclose(whole(recording), clean.signal)
    assert "as asked" in recording.notes[0]


def test_the_file_wins_over_arguments_and_says_so(clean):
    recording = opened(clean.signal, clean.leads, "millivolts", fs=250, unit="uV")
    assert recording.fs == 500
    assert_allclose(whole(recording), clean.signal)
    assert "--fs was not used" in recording.notes[0]
    assert "--unit was not used" in recording.notes[1]


def test_bad_signals_are_left_for_the_methods_to_judge():
    noise = np.random.default_rng(0).normal(size=(2, 5000))
    flicker, railed = (noise > 3) * 0.001, np.sign(noise) * 81.9
    for signal in (noise * 0, noise * np.nan, noise * 0.001, noise * 20, flicker, railed):
        assert_allclose(whole(opened(signal, stated="mV")), signal)
    assert not whole(opened(np.zeros((2, 5000)))).any()


@pytest.mark.parametrize("order", ["False", "True"])
def test_npy_written_by_hand(tmp_path, order):
    header = f"{{'descr': '>i2', 'fortran_order': {order}, 'shape': (3, 2)}}\n".encode()
    counts = (
        [1000, 0, -500, 250, 2000, 100] if order == "False" else [1000, -500, 2000, 0, 250, 100]
    )
    start = b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header
    (tmp_path / "r.npy").write_bytes(start + struct.pack(">6h", *counts))
    record = eq.read(tmp_path / "r.npy", fs=250, unit="uV", leads=["I", "II"])
    assert_allclose(record.signal, [[1, -0.5, 2], [0, 0.25, 0.1]])


def test_npy_is_read_in_blocks_and_without_its_time_column(tmp_path, clean, monkeypatch):
    monkeypatch.setattr(limits, "BLOCK_VALUES", 12_000)
    np.save(tmp_path / "r.npy", np.vstack([clean.time_s, clean.signal]))
    recording = open_recording(tmp_path / "r.npy", fs=500)
    for start, stop in [(0, 700), (700, 1400), (100, 4100), (4900, 6000)]:
        assert_allclose(recording.read(start, stop), clean.signal[:, start:stop])


class MakesAFolder:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(tmp_path / "r.npy", np.array([MakesAFolder(tmp_path / "loaded")]))
    with pytest.raises(eq.ECGError, match="pickle"):
        eq.read(tmp_path / "r.npy", fs=500)
    assert not (tmp_path / "loaded").exists()


@pytest.mark.parametrize(
    ("array", "arguments", "says"),
    [
        (np.zeros(9), {}, "--fs"),
        (np.zeros(9), {"fs": "fast"}, "positive number"),
        (np.zeros(9), {"fs": 0.5}, "lies between"),
        (np.zeros(9), {"fs": 500, "unit": "mmHg"}, "not a unit of voltage"),
        (np.zeros((2, 3, 4)), {}, "shape"),
        (np.zeros(0), {}, "shape"),
        (np.zeros(9, complex), {}, "real numbers"),
        (np.zeros((1025, 1025), np.int8), {}, "limit is 1,024"),
        (np.zeros((50, 99)), {"fs": 100_000}, "a second"),
        (np.zeros(101), {"fs": 500}, "ecgq check"),
    ],
)
def test_arrays_and_arguments_that_are_refused(tmp_path, monkeypatch, array, arguments, says):
    monkeypatch.setattr(limits, "MOST_VALUES_IN_MEMORY", 100)
    np.save(tmp_path / "r.npy", array)
    with pytest.raises(eq.ECGError, match=rf"^r\.npy: .*{says}"):
        eq.read(tmp_path / "r.npy", **arguments)


def test_paths_that_hold_no_recording(tmp_path):
    np.save(tmp_path / "cut.npy", np.zeros(1000))
    os.truncate(tmp_path / "cut.npy", 500)
    (tmp_path / "empty.csv").touch()
    cases = {"cut.npy": "truncated", "empty.csv": "is empty", "lost": "no such file", "": "folder"}
    for name, says in cases.items():
        with pytest.raises(eq.ECGError, match=says):
            eq.read(tmp_path / name)


def test_a_folder_lists_each_recording_once(tmp_path):
    listed = ["a.hea", "b/c.EDF", "b/d.csv", "orphan.dat", "z.xlsx"]
    others = ["a.dat", "a.txt", "a.atr", "RECORDS", "LICENSE.txt", ".git/e.csv", "~$z.xlsx"]
    for name in listed + others:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "b" / "loop").symlink_to(tmp_path)
    assert list(find_recordings(tmp_path)) == [tmp_path / name for name in listed]


def test_only_the_library_for_the_format_is_imported(tmp_path):
    np.save(tmp_path / "r.npy", np.zeros(9))
    code = "import sys, ecgqlib; ecgqlib.read('r.npy', fs=500); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert not {"wfdb", "edfio", "pydicom", "pandas", "scipy"} & set(modules.split())


@pytest.mark.real_data
def test_set_a_is_never_doubted_or_given_a_wrong_unit(set_a):
    inferred = 0
    for record in set_a:
        opened(record.signal, stated="mV")
        try:
            recording = opened(record.signal)
        except eq.ECGError:
            continue
        assert np.array_equal(whole(recording), record.signal)
        inferred += 1
    assert inferred > 900
