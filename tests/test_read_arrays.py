"""MATLAB, .npz and .gz files, and formats that are only named. The signals are simulated."""

import gc
import gzip
import tempfile

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat
from test_read import MakesAFolder

import ecgqlib as eq
from ecgqlib._files.read import find_recordings, limits, open_recording
from ecgqlib.datasets import simulate

RECORD = simulate(duration_s=4).pick(["I", "II"])
MV, TIME_S = RECORD.signal, RECORD.time_s
BREATH = np.sin(TIME_S)
HEADER = {"desc": ["Resp", "I", "II"], "freq": 500, "units": ["V", "uV", "uV"], "name": "Jane Doe"}
LAYOUTS = {
    "matrix": {"x": MV.T, "Fs": 500, "peaks": np.arange(40)},
    "named after a person": {"Jane_Doe": MV, "sampling_rate": 500.0},
    "vectors": {"t": TIME_S, "I": MV[0], "II": MV[1], "resp": BREATH, "hr_Doe": BREATH},
    "ecg among larger arrays": {"eeg": np.ones((9, 2000)), "ecg_uV": MV * 1000, "fs": 500},
    "a heart rate and a mean beat": {"rate": 72, "fs": 500, "x": MV, "ecg_mean": MV[0, :200]},
    "names of people": {"x": MV, "fs": 500, "desc": ["ECG (Doe)", "ECG of Doe"]},
    "acqknowledge": {"data": MV.T, "isi": 2, "isi_units": "ms", "labels": ["I", "II"]},
    "header": {"signal": np.vstack([BREATH, MV * 1000]).T, **HEADER},
    "counts": {"d": MV * 200 + 9, "gain": [200, 200], "adczero": [9, 9], "fs": 500, "units": "mV"},
    "labchart": {
        "data": np.r_[MV[0, :50], MV[1, :50], MV[0], MV[1]] / 1000,
        "datastart": [[1, 101], [51, 2101]],
        "dataend": [[50, 2100], [100, 4100]],
        "samplerate": np.full((2, 2), 500),
        "titles": ["I", "II"],
        "unittext": "V",
        "unittextmap": np.ones((2, 2)),
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("suffix", [".mat", ".npz"])
def test_the_ecg_among_named_arrays(tmp_path, layout, suffix):
    path = tmp_path / f"r{suffix}"
    if suffix == ".mat":
        savemat(path, LAYOUTS[layout], do_compression=True)
    else:
        np.savez_compressed(path, **LAYOUTS[layout])
    record = eq.read(path)
    assert record.fs == 500
    assert_allclose(record.signal, MV, atol=1e-9)
    assert "Doe" not in str(vars(record))
    assert list(find_recordings(tmp_path)) == [path]


def test_a_header_in_a_struct(tmp_path):
    savemat(tmp_path / "r.mat", {"rec": {"data": LAYOUTS["header"]["signal"], "about": HEADER}})
    record = eq.read(tmp_path / "r.mat")
    assert (record.fs, record.leads) == (500, ("I", "II"))
    assert_allclose(record.signal, MV)


def test_another_signal_s_struct_does_not_describe_the_ecg(tmp_path):
    other = {"fs": 250, "unit": "V", "label": "Resp", "data": BREATH[::2]}
    savemat(tmp_path / "r.mat", {"belt": other, "ecg": {"data": MV[1], "fs": 500}})
    record = eq.read(tmp_path / "r.mat")
    assert (record.fs, record.leads) == (500, ("ECG",))
    assert_allclose(record.signal, MV[1:])


def test_leads_in_cells_or_of_nearly_one_length(tmp_path):
    cells = np.empty(2, object)
    cells[:] = MV[0], MV[1, :-1]
    savemat(tmp_path / "r.mat", {"ecg": cells, "fs": 500})
    assert_allclose(eq.read(tmp_path / "r.mat").signal[:, :-1], MV[:, :-1])


def test_the_labels_of_a_stack_of_ecgs_are_not_read_in_its_place(tmp_path):
    np.savez(tmp_path / "r.npz", X=np.ones((40, 2, 99)), y=np.arange(40) % 2)
    with pytest.raises(eq.ECGError, match="many ECGs"):
        eq.read(tmp_path / "r.npz", fs=500, unit="mV")


@pytest.mark.parametrize("zero", [0, 1024])
def test_physionet_s_export_without_its_header(tmp_path, zero):
    counts = np.round(MV * 200).astype(np.int16)
    savemat(tmp_path / "100m.mat", {"val": counts + zero}, format="4")
    record = eq.read(tmp_path / "100m.mat", fs=500, unit="5uV")
    assert_allclose(record.signal, counts / 200)
    assert ("1024" in record.notes[0]) == bool(zero)


def test_a_pickle_in_an_npz_is_never_loaded(tmp_path):
    np.savez(tmp_path / "r.npz", ecg=MV, about=np.array([MakesAFolder(tmp_path / "loaded")]))
    assert "never loaded" in eq.read(tmp_path / "r.npz", fs=500).notes[0]
    assert not (tmp_path / "loaded").exists()


def test_a_gz_is_read_as_what_it_holds_and_leaves_nothing_behind(tmp_path, monkeypatch):
    (scratch := tmp_path / ".scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    np.savetxt(tmp_path / "a.csv.gz", MV.T, delimiter=",")
    with gzip.open(tmp_path / "b.npy.gz", "wb") as file:
        np.save(file, MV)
    for name, path in zip("ab", find_recordings(tmp_path), strict=True):
        recording = open_recording(path, fs=500)
        gc.collect()
        assert recording.name == name
        assert_allclose(recording.read(0, 2000), MV)
    del recording
    (tmp_path / "cut.csv.gz").write_bytes((tmp_path / "a.csv.gz").read_bytes()[:999])
    with pytest.raises(eq.ECGError, match=r"^cut\.csv\.gz: .*truncated"):
        eq.read(tmp_path / "cut.csv.gz")
    gc.collect()
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("name", ["r.csv.gz", "r.npz", "r.mat"])
def test_a_small_file_cannot_unpack_to_a_huge_one(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "_FREELY_UNPACKED_BYTES", 2**20)
    (tmp_path / "r.csv.gz").write_bytes(gzip.compress(b"0\n" * 2**20))
    np.savez_compressed(tmp_path / "r.npz", np.zeros(2**18))
    savemat(tmp_path / "r.mat", {"rec": {"ecg": np.zeros(2**18)}}, do_compression=True)
    with pytest.raises(eq.ECGError, match="unpacks to more than 1 MiB"):
        eq.read(tmp_path / name, fs=500)


NUMBERS = b"\n0.1,0.2" * 99


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("r.vhdr", b"Brain Vision Data Exchange Header File" + NUMBERS, "BrainVision"),
        ("r.dat", NUMBERS, "BrainVision"),
        ("r.txt", b"\x89HDF\r\n\x1a\n", "HDF5"),
        ("r.mat", b"MATLAB 7.3 MAT-file", "HDF5.*-v7"),
        ("r.atc", b"ALIVE\0\0\0", "Kardia"),
        ("r.json", b'{"data": {"raw": {"amplitudeResolution": 500,' + NUMBERS, "Kardia"),
        ("r.json", b"[" + NUMBERS, "JSON"),
        ("r.txt", b'<?xml version="1.0"?><JaneDoe>' + NUMBERS, "XML of another vendor"),
        ("r.csv", "<CardiologyXML>1,2</a>".encode("utf-16"), "CardioSoft"),
        ("r.pdf", b"%PDF-1.4" + NUMBERS, "PDF"),
        ("r.tar.gz", gzip.compress(bytes(257) + b"ustar"), "archive"),
        ("r.mat", b"Jane Doe" * 99, r"not a MATLAB file.*r\.hea"),
        ("r.npz", b"Jane Doe", "not a .npz file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named(tmp_path, name, content, says):
    (tmp_path / "r.vhdr").touch()
    (tmp_path / name).write_bytes(content)
    with pytest.raises(eq.ECGError, match=says) as error:
        eq.read(tmp_path / name, fs=500, unit="mV")
    assert "Doe" not in str(error.value)
