"""Laboratory exports and logs that hold more than the ECG. The signals are simulated."""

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
    "labchart with a comment": LABCHART + lines("{}\t{}\t{}").replace("\n", "\t#* start\n", 1),
    "biopac": f"{BIOPAC}min\tCH1\tCH2\t\n\t2000\t2000\t\n" + lines("{:.3g}\t{}\t{}\t", 1 / 60),
    "biopac with no time": f"{BIOPAC}CH1,CH2,\n2000,2000,\n" + lines("{1},{2},"),
    "biopac cut short": f"{BIOPAC}sec\tCH1\tCH2\n\t9000\t9000\n" + lines("{}\t{}\t{}"),
    "biopac with no header": BIOPAC + lines("{}\t{}\t{}"),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_names_and_units_above_the_numbers(read, export):
    record = read(EXPORTS[export])
    assert record.fs == 500 and record.leads[0].startswith("ECG")
    assert_allclose(record.signal, [MV])
    assert record.notes[-1] in ("Left out as not ECG: Resp.", "Left out as not ECG: RSP100C.")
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
    ],
)
def test_rows_of_other_streams_are_left_out(read, header, sample, other):
    rows = lines(sample).splitlines()
    for row in (1750, 1250, 750, 250):
        rows.insert(row, other.format(row / 500 - 0.0013))
    record = read("\n".join([header, *rows, ""]), fs=500)
    assert record.fs == 500
    assert_allclose(record.signal, [MV])
    assert any("other streams" in note for note in record.notes)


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
