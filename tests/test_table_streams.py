"""Laboratory exports and logs that hold more than the ECG. The signals are simulated."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ecgqlib as eq
from ecgqlib.datasets import simulate

MV = simulate(duration_s=4)["II"].round(3)
# Another lead stands in for breathing, so only its name can rule it out.
ROWS = list(zip(np.arange(2000) / 500, MV[::-1], MV, strict=True))
LABCHART = (
    "Interval=\t0.002 s\nExcelDateTime=\t4.5352e+04\t03/01/24 09:15:00\nDateFormat=\t\n"
    "ChannelTitle=\tResp\tECG chest\nRange=\t10.000 V\t2.000 mV\nUnitName=\t*\t*\nTopValue=\t*\t*\n"
)
BIOPAC = "Jane Doe.acq\n2 msec/sample\n2 channels\nRSP100C\nVolts\nECG100C\nmV\n"


def lines(form, per_s=1):
    return "".join(form.format(t * per_s, other, ecg) + "\n" for t, other, ecg in ROWS)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "ecg.txt").write_text(text, encoding="utf-8")
        return eq.read(tmp_path / "ecg.txt", **options)

    return read


EXPORTS = {
    "labchart": LABCHART + lines("{}\t{}\t{}"),
    "labchart with no time": LABCHART + lines("{1}\t{2}"),
    "labchart with commas": (LABCHART + lines("{}\t{}\t{}")).replace(".", ","),
    "labchart with an empty channel": LABCHART.replace("chest", "chest\tChannel 3").replace(
        "2.000 mV", "2.000 mV\t1 V"
    )
    + lines("{}\t{}\t{}\tNaN"),
    "labchart with a date and a marker": LABCHART + lines("{}\t1\t3\t2024\t{}\t{}\t0"),
    "labchart with a comment": LABCHART + lines("{}\t{}\t{}").replace("\n", "\t#* start\n", 1),
    "biopac": f"{BIOPAC}min\tCH1\tCH2\t\n\t2000\t2000\t\n" + lines("{:.3g}\t{}\t{}\t", 1 / 60),
    "biopac through a spreadsheet": f"{BIOPAC}sec,CH1,CH2\n,2000.0,2E+03\n" + lines("{},{},{}"),
    "labchart in quotes": re.sub(r"[^\t\n]+", r'"\g<0>"', LABCHART + lines("{}\t{}\t{}")),
    "biopac with no time": f"{BIOPAC}CH1,CH2,\n2000,2000,\n" + lines("{1},{2},"),
    "biopac cut short": f"{BIOPAC}sec\tCH1\tCH2\n\t0\t9000\n" + lines("{}\t{}\t{}"),
    "biopac with no header": BIOPAC + lines("{}\t{}\t{}"),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_names_and_units_above_the_numbers(read, export):
    record = read(EXPORTS[export])
    assert record.fs == 500 and record.leads[0].startswith("ECG")
    assert_allclose(record.signal, [MV])
    assert re.match("Left out as not ECG: .*(Resp|RSP100C)", record.notes[-1])
    assert "Doe" not in str(vars(record))


def test_a_second_block_is_named_as_the_cause(read):
    with pytest.raises(eq.ECGError, match=r"line 2008.*another block"):
        read(EXPORTS["labchart"] * 2)


@pytest.mark.parametrize(
    ("header", "sample", "other"),
    [
        ("time,source,value", "{0},ECG,{2}", "{},Heart Rate,72"),
        ("type,time,value", "ecg,{0},{2}", "acc,{},1,2,3"),
        ("source,value", "ECG,{2}", "HR,72\nHR,72\nRR,830\nHR,72\nSTATUS,fine"),
        ("time,ecg,hr", "{0},{2},", "{},,72"),
        ("ECG", "{2}", "BPM: 72"),
        ("", "09:15:{0:06.3f} -> {2}", "09:15:{:06.3f} -> BPM: 72"),
        ("sensor,v1,v2,v3" + "\nH10 ACC,1,2,3" * 1500, "Polar H10 ECG,{2}", "H10 HR,72"),
    ],
    ids=lambda text: text[:20],
)
def test_rows_of_other_streams_are_left_out(read, header, sample, other):
    rows = lines(sample).splitlines()
    for row in (1750, 1250, 750, 250):
        rows.insert(row, other.format(row / 500 - 0.0013))
    record = read("\n".join([header, *rows, ""]), fs=500)
    assert record.fs == 500
    assert_allclose(record.signal, [MV])
    assert any("a heart rate" in note for note in record.notes)


def test_an_empty_first_sample_keeps_the_header(read):
    rows = lines("09:15:{0:06.3f},ECG,{2}").replace(f",{MV[0]}\n", ",\n", 1)
    assert_allclose(read(f"time,source,II (mV)\n{rows}")["II"], [np.nan, *MV[1:]])


@pytest.mark.parametrize("heading", ["label", "type"])
@pytest.mark.parametrize("words", [("N", "V"), ("lead ok", "noisy"), ("rest", "breath hold")])
def test_labels_beside_an_ecg_are_no_streams(read, heading, words):
    rows = "".join(f"{t},{ecg},{words[int(1 < t < 2)]}\n" for t, _, ecg in ROWS)
    assert_allclose(read(f"time,ECG,{heading}\n{rows}").signal, [MV])
    assert_allclose(read(rows).signal, [MV])


@pytest.mark.parametrize(
    "title",
    ["Unit: Dr Doe 1980-02-03", "Channel = Jane Doe 1980", "Label: doe", "Label: HR test",
     "Art Doeling", "Lead status: ok"],
)  # fmt: skip
def test_a_title_that_is_not_about_the_channels_changes_nothing(read, title):
    record = read(f"{title}\n{lines('{2}')}", fs=500)
    assert record.leads == ("ch1",) and "doe" not in str(record.notes).lower()


@pytest.mark.parametrize("mark", ["!", "Leads off!", "LEAD OFF"])
@pytest.mark.parametrize("form", ["{1}", "{0:.3f},{1}", "09:15:{0:06.3f} -> {1}"])
@pytest.mark.parametrize("off", [slice(0, 1100), slice(700, 900), slice(1990, None)])
def test_marks_that_the_leads_are_off_become_a_gap(read, mark, form, off):
    expected = MV.copy()
    expected[off] = np.nan
    cells = (mark if np.isnan(value) else value for value in expected)
    text = "".join(form.format(n / 500, cell) + "\n" for n, cell in enumerate(cells))
    record = read(text, fs=500, unit="mV")
    assert_allclose(record.signal, [expected])
    assert "leads were off" in record.notes[0]
