"""WFDB records whose bytes are written out here, so that their millivolts are known."""

import struct
import sys
from itertools import product

import numpy as np
import pytest
import wfdb
from numpy import nan
from numpy.testing import assert_allclose

import ecgqlib as eq
from ecgqlib._files.read import find_recordings, limits, open_recording
from ecgqlib._files.read.wfdb_record import open_wfdb


def int16(*counts):
    return struct.pack(f"<{len(counts)}h", *counts)


@pytest.fixture
def write(tmp_path):
    """`write(r_hea=text, r_dat=bytes)` makes r.hea and r.dat, and gives the record's bare name."""

    def write_files(**files):
        for name, content in files.items():
            data = content.encode() if isinstance(content, str) else content
            (tmp_path / name.replace("_", ".")).write_bytes(data)
        return tmp_path / "r"

    return write_files


@pytest.mark.parametrize("suffix", ["", ".hea", ".dat"])
def test_gain_baseline_and_invalid_samples(write, suffix):
    path = write(
        r_hea="r 2 360 3\nr.dat 16 200(10)/mV 16 0 0 0 0 MLII\nr.dat 16 2/uV 16 100 0 0 0 v5\n",
        r_dat=int16(210, 2100, -90, 100, -32768, -900),
    )
    record = eq.read(f"{path}{suffix}")
    assert (record.name, record.fs, record.leads, record.notes) == ("r", 360, ("II", "V5"), ())
    assert_allclose(record.signal, [[1, -0.5, nan], [1, 0, -0.5]])


@pytest.mark.parametrize(
    ("storage", "content"),
    [
        ("212", bytes([0x64, 0xF0, 0xCE, 0x19, 0x00])),
        ("80", bytes([228, 78, 153])),
        ("61", struct.pack(">3h", 100, -50, 25)),
        ("24", bytes([100, 0, 0, 0xCE, 0xFF, 0xFF, 25, 0, 0])),
        ("32", struct.pack("<3i", 100, -50, 25)),
        ("16+24", bytes(24) + int16(100, -50, 25)),
    ],
)
def test_storage_formats(write, storage, content):
    path = write(r_hea=f"r 1 250 3\nr.mat {storage} 100\n", r_mat=content)
    assert_allclose(eq.read(f"{path}.mat").signal, [[1, -0.5, 0.25]])


@pytest.mark.parametrize("storage", ["508", "516", "524"])
def test_flac(tmp_path, storage):
    counts = np.array([[100, 1], [-50, 2], [25, 3]])
    layout = {"fmt": [storage] * 2, "adc_gain": [100] * 2, "baseline": [0] * 2}
    wfdb.wrsamp("r", 250, ["mV"] * 2, ["I", "II"], d_signal=counts, write_dir=tmp_path, **layout)
    assert_allclose(eq.read(tmp_path / "r").signal, counts.T / 100)
    assert_allclose(open_wfdb(tmp_path / "r.hea").read([1], 1, 3), [[0.02, 0.03]])


@pytest.mark.parametrize(
    ("header", "content"),
    [
        ("r 1 250 5\nr.dat 8 10 8 0 0 0 0 I\n", bytes([1] * 5)),
        ("r 1 250\nr.dat 16 10\n", int16(1, 2, 3, 4, 5)),
    ],
    ids=["differences", "no length"],
)
def test_a_part_of_a_record_that_hides_where_it_starts(write, header, content):
    recording = open_recording(write(r_hea=header, r_dat=content))
    assert_allclose(recording.read(3, 5), [[0.4, 0.5]])


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_a_micro_sign_is_not_dropped(write, encoding):
    header = "r 1 250 2\nr.dat 16 1/µV 16 0 0 0 0 I\n".encode(encoding)
    assert_allclose(eq.read(write(r_hea=header, r_dat=int16(500, -250))).signal, [[0.5, -0.25]])


def test_defaults_are_never_silent(write):
    path = write(r_hea="r 1\nr.dat 16\n", r_dat=int16(200, 100))
    with pytest.raises(eq.ECGError, match="--fs"):
        eq.read(path)
    record = eq.read(path, fs=128)
    assert_allclose(record.signal, [[1, 0.5]])
    assert "default of 200" in record.notes[0]


def test_several_files_and_rates(write, tmp_path):
    path = write(
        r_hea="r 3 100 2\na.dat 16x2 10 16 0 0 0 0 I\na.dat 16 1/mmHg 16 0 0 0 0 ABP\n"
        "b.dat 16 10 16 0 0 0 0 II\n",
        a_dat=int16(1, 2, 90, 3, 4, 95),
        b_dat=int16(10, 20),
    )
    record = eq.read(tmp_path / "b.dat")
    assert record.fs == 200
    assert_allclose(record.signal, [[0.1, 0.2, 0.3, 0.4], [1, 1.5, 2, 2]])
    assert "Interpolated to 200 Hz" in record.notes[1]
    assert record.pick(["II"]).notes == record.notes
    assert eq.read(path, leads=["II"]).fs == 100
    assert [found.name for found in find_recordings(tmp_path)] == ["r.hea"]


@pytest.mark.parametrize("block", [2, 6, 1000])
def test_segments_with_gaps_and_changing_channels(write, tmp_path, monkeypatch, block):
    monkeypatch.setattr(limits, "BLOCK_VALUES", block)
    path = write(
        r_hea="r/4 2 250 5\nlayout 0\na 2\n~ 1\nb 2\n",
        layout_hea="layout 2 250 0\n~ 0 100/mV 16 0 0 0 0 II\n~ 0 100/mV 16 0 0 0 0 V\n",
        a_hea="a 2 250 2\na.dat 16 100/mV 16 0 0 0 0 V\na.dat 16 200/mV 16 0 0 0 0 II\n",
        a_dat=int16(100, 100, 200, 200),
        b_hea="b 1 250 2\nb.dat 16 1/uV 16 0 0 0 0 II\n",
        b_dat=int16(300, 400),
    )
    assert_allclose(eq.read(path).signal, [[0.5, 1, nan, 0.3, 0.4], [1, 2, nan, nan, nan]])
    assert [found.name for found in find_recordings(tmp_path)] == ["r.hea"]


def test_segments_of_one_layout(write):
    segment = {"a_hea": "a 1 250 2\na.dat 16 100\n", "a_dat": int16(100, 50)}
    path = write(r_hea="r/2 1 250 4\na 2\na 2\n", **segment)
    assert_allclose(eq.read(path).signal, [[1, 0.5, 1, 0.5]])


@pytest.mark.parametrize(
    ("header", "says"),
    [
        ("", "empty"),
        ("Ada Example, born 1961\n", "not a valid WFDB header"),
        ("r 1 250 2\nr.dat 16\nr.dat 16\n", "not a valid WFDB header"),
        ("r 2 250 2\nr.dat 16\n", "not a valid WFDB header"),
        ("r 1 250 2\nr.dat 16:999999999999\n", "not a valid WFDB header"),
        ("r 1 fast 2\nr.dat 16\n", "plain number"),
        ("r 1 0 2\nr.dat 16\n", "sampling rate"),
        ("r 1 250 2\nr.dat 16 lots\n", "gain"),
        ("r 1 250 2\nr.dat 17\n", "format 17"),
        ("r 1 250 2\nr.dat 516\n", "FLAC"),
        ("r 0 250\n", "no signals"),
        ("r 99999 250 2\nr.dat 16\n", "limit is 1,024"),
        ("r 1 250 2\nlost.dat 16\n", "lost.dat is missing"),
        (
            "r 1 250 9000000000000\nr.dat 16\n",
            "claims 9,000,000,000,000 samples, but r.dat holds 2",
        ),
        ("r/1 1 250 2\nr 2\n", "segments of its own"),
        ("r/1 1 250 2\nlost 2\n", "lost.hea is missing"),
        ("r 1 250 2\n../r.dat 16\n", "outside its own folder"),
        ("r 1 250 2\nmemory://r.dat 16\n", "outside its own folder"),
        ("r/1 1 250 2\n../r 2\n", "outside its own folder"),
    ],
)
def test_damaged_headers(write, header, says):
    with pytest.raises(eq.ECGError, match=says) as caught:
        eq.read(write(r_hea=header, r_dat=int16(1, 2)).with_suffix(".hea"))
    assert str(caught.value).startswith("r.hea: ")
    assert "Ada" not in str(caught.value)
    assert "1961" not in str(caught.value)


def test_a_signal_file_needs_its_header(write):
    with pytest.raises(eq.ECGError, match=r"r\.dat: .* r\.hea is missing"):
        eq.read(write(r_dat=int16(1, 2)).with_suffix(".dat"))


def test_a_path_is_never_taken_for_a_url(tmp_path):
    folder = tmp_path / ("a" if sys.platform == "win32" else "a::memory::b")
    folder.mkdir()
    (folder / "r.hea").write_text("r 1 250 2\nr.dat 16\n")
    (folder / "r.dat").write_bytes(int16(200, 100))
    assert_allclose(eq.read(folder / "r").signal, [[1, 0.5]])
    with pytest.raises(eq.ECGError, match="only local files"):
        eq.read("memory://folder/r.hea")


@pytest.mark.parametrize(
    "header",
    [
        "r.mat 1 250 2 05-May-2020 09:49:17\nr.dat 16 100/mV 16 0 0 0 0 I\n",
        "r 1 250 2 0:0:0 0/0/0\nr.dat 16 100/mv 16 0 0 0 0 I\n",
        "r 1 250.0/24000(7) 2.0 25:61:00\nr.dat 16x1 1e+02(0.0)/mV 16 0 1.5 nan 0 I\n",
        "r 1 2.5e2 0\r\n./r.dat\t16 100.(0)/mV 16 0 0 0 0 I\r\nAge: 61\r\n\x1a",
        "r 1 250 2\nR.DAT 16 100 16 0 0 0 0 I\n",
        "old 1 250 2\nold.dat 16 100 16 0 0 0 0 I\n",
        "r 2 250 2\nr.dat 16 100 16 0 0 0 0 I\n~ 0 ?/mmHg 16 0 0 0 0 ABP\n",
    ],
)
def test_oddities_in_fields_that_are_not_needed(write, header):
    record = eq.read(write(r_hea=header, r_dat=int16(100, 50)))
    assert (record.fs, record.leads) == (250, ("I",))
    assert_allclose(record.signal, [[1, 0.5]])


def test_a_length_that_is_slightly_off_is_noted(write):
    record = eq.read(write(r_hea="r 1 250 1001\nr.dat 16 100\n", r_dat=int16(*[100] * 1000)))
    assert_allclose(record.signal, np.ones((1, 1000)))
    assert "1,000 of the 1,001" in record.notes[0]


def test_segments_keep_signals_of_one_name_apart_and_lose_none(write):
    lines = "{0} 100/mV 16 0 0 0 0 ECG\n" * 2
    path = write(
        r_hea="r/2 2 250 3\nlayout 0\na 3\n",
        layout_hea="layout 2 250 0\n" + lines.format("~ 0"),
        a_hea="a 3 250 3\na.dat 16 100/mV 16 0 0 0 0 V\n" + lines.format("a.dat 16"),
        a_dat=int16(*[300, 100, 200] * 3),
    )
    record = eq.read(path)
    assert record.leads == ("ECG", "ECG (2)", "V")
    assert_allclose(record.signal[:, 0], [1, 2, 3])


@pytest.mark.parametrize(
    ("storage", "layout"),
    [(8, "{}"), *product([16, 24, 32, 61, 80, 160, 212, 310, 311], ["{}", "{}x2", "{}:3", "{}+5"])],
)
def test_any_bytes_decode_as_in_the_wfdb_package(write, storage, layout):
    lines = [
        f"r.dat {layout.format(storage)} 1e12({row})/mV 12 0 9 0 0 V{row}\n" for row in (1, 2, 3)
    ]
    content = np.random.default_rng(storage).integers(0, 256, 1700, np.uint8)
    content[0 if "+" in layout else 3 :: 4] &= 0x3F if storage == 311 else 0xFF  # its unused bits
    path = write(r_hea="".join(["r 3 250 60\n", *lines]), r_dat=content.tobytes())
    expected = np.array(wfdb.rdrecord(str(path), smooth_frames=False).e_p_signal)
    raw = open_wfdb(path.with_suffix(".hea"))
    for start, stop in [(0, 57), (1, 8), (2, 3), (31, 50)]:
        assert_allclose(raw.read([2, 0], start, stop), expected[[2, 0], start:stop])
