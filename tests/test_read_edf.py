"""EDF and BDF files whose bytes are written out here, so that their millivolts are known."""

import tracemalloc

import numpy as np
import pytest
from numpy import nan
from numpy.testing import assert_allclose

import ecgqlib as eq
from ecgqlib._files.read import limits, open_recording


def edf(signals, *, bdf=False, onsets=None, claimed=None, top=5000):
    """Signals are (label, unit, counts by data record of 0.1 s). A count is 2 µV, from 1000 µV."""
    width = 3 if bdf else 2
    columns = [
        (label, unit, [b"".join(n.to_bytes(width, "little", signed=True) for n in r) for r in rows])
        for label, unit, rows in signals
    ]
    kind = "BDF" if bdf else "EDF"
    if onsets:
        times = [f"+{onset}\x14\x14".encode().ljust(12, b"\0") for onset in onsets]
        columns.insert(0, (f"{kind} Annotations", "", times))
    labels, units, data = zip(*columns, strict=True)
    count = len(columns)
    fields = [
        (["\xffBIOSEMI" if bdf else "0"], 8),
        (["X F 02-MAY-1961 Ada_Example", "Startdate X X X X"], 80),
        (["01.01.24", "09.00.00", 256 * (count + 1)], 8),
        ([f"{kind}+D" if onsets else ""], 44),
        ([claimed or len(data[0]), 0.1], 8),
        ([count], 4),
        (labels, 16),
        ([""] * count, 80),
        ([*units, *np.repeat([-3000, top, -2000, 2000], count)], 8),
        ([""] * count, 80),
        ([len(rows[0]) // width for rows in data], 8),
        ([""] * count, 32),
    ]
    header = "".join(str(value).ljust(size) for values, size in fields for value in values)
    return header.encode("latin-1") + b"".join(map(b"".join, zip(*data, strict=True)))


LEAD = ("ECG II", "uV", [[0, 500], [-500, -1000]])
MILLIVOLTS = [1, 2, 0, -1]


@pytest.fixture
def read(tmp_path):
    def read_bytes(content, name="r.edf", **arguments):
        (tmp_path / name).write_bytes(content)
        return eq.read(tmp_path / name, **arguments)

    return read_bytes


@pytest.mark.parametrize("name", ["r.edf", "R.BDF", "r.rec"])
@pytest.mark.parametrize("bdf", [False, True])
def test_the_ecg_keeps_its_own_rate_among_other_signals(read, bdf, name):
    record = read(edf([("EEG C3", "uV", [[1] * 5] * 2), LEAD], bdf=bdf), name)
    assert (record.fs, record.leads) == (20, ("II",))
    assert_allclose(record.signal, [MILLIVOLTS])
    assert record.notes == ("Left out as not ECG: EEG C3.",)


@pytest.mark.parametrize("unit", ["\xb5V", "\xc2\xb5V", "\xce\xbcV"])
def test_micro_signs(read, unit):
    assert_allclose(read(edf([("EKG", unit, LEAD[2])])).signal, [MILLIVOLTS])


def test_a_broken_unit_is_asked_for(read):
    content = edf([("ECG", "\xb0V", LEAD[2])])
    with pytest.raises(eq.ECGError, match="not a known voltage"):
        read(content)
    assert_allclose(read(content, unit="uV").signal, [MILLIVOLTS])


@pytest.mark.parametrize("block", [1, 3, 1000])
@pytest.mark.parametrize("bdf", [False, True])
def test_pauses_become_gaps(read, monkeypatch, bdf, block):
    monkeypatch.setattr(limits, "BLOCK_VALUES", block)
    record = read(edf([LEAD], bdf=bdf, onsets=[0.5, 0.75]))
    assert_allclose(record.signal, [[1, 2, nan, nan, nan, 0, -1]])
    assert record.notes == ("The recording pauses for 0.15 s in all.",)


def test_an_unfinished_header_takes_its_length_from_the_file(read):
    record = read(edf([LEAD], claimed=-1))
    assert_allclose(record.signal, [MILLIVOLTS])
    assert "no length" in record.notes[0]


@pytest.mark.parametrize("bdf", [False, True])
@pytest.mark.parametrize("claimed", [2, 99_999_999])
def test_a_file_cut_short_gives_its_whole_records(read, bdf, claimed):
    record = read(edf([LEAD], bdf=bdf, claimed=claimed)[:-1])
    assert_allclose(record.signal, [MILLIVOLTS[:2]])
    assert f"cut short: read the 1 whole data records of the {claimed:,}" in record.notes[0]


@pytest.mark.parametrize(
    ("usual", "odd"),
    [(b"512 ", b"999 "), (b"0.1 ", b"0,1 "), (b"5000  ", b"5000,0"), (b" ", b"\0")],
)
def test_oddities_that_leave_the_samples_certain(read, usual, odd):
    record = read(edf([LEAD]).replace(usual, odd))
    assert record.fs == 20
    assert_allclose(record.signal, [MILLIVOLTS])


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (b"Ada Example,1961\n" * 50, "not an EDF"),
        (edf([LEAD])[:100], "damaged"),
        (edf([LEAD])[:300], "truncated"),
        (edf([LEAD])[:-5], "cut short before its first samples"),
        (edf([LEAD], top=-3000), "voltages are unknown"),
        (edf([LEAD], onsets=[1, 0]), "out of order"),
        (edf([LEAD], onsets=[0, 99_999_999]), "limit is 62"),
        (edf([("Fp1", "uV", LEAD[2]), ("SpO2", "%", LEAD[2])]), "no ECG channel.*Fp1, SpO2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damaged_files(read, content, says):
    with pytest.raises(eq.ECGError, match=says) as caught:
        read(content)
    assert str(caught.value).startswith("r.edf: ")
    assert "Ada" not in str(caught.value)
    assert "1961" not in str(caught.value)


@pytest.mark.parametrize("bdf", [False, True])
def test_a_week_stays_on_disk(tmp_path, bdf):
    records = 7 * 864_000
    path = tmp_path / "week.edf"
    with path.open("wb") as file:
        file.write(edf([("II", "uV", [[0] * 25])], bdf=bdf, claimed=records))
        file.truncate(512 + records * 25 * (3 if bdf else 2))
    tracemalloc.start()
    recording = open_recording(path)
    last = recording.read(recording.samples - 2500, recording.samples)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert recording.samples == 7 * 86_400 * 250
    assert_allclose(last, np.ones((1, 2500)))
    assert peak_bytes < 50e6
