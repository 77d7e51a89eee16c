"""Tables as people save them. The signal is simulated."""

import datetime as dt
import re
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ecgqlib as eq
from ecgqlib._files.read import tables, units
from ecgqlib._files.read.tables import blocks, excel
from ecgqlib.datasets import simulate

MV = simulate(duration_s=3).pick(["I", "II"]).signal.round(4)
ROWS = [f"{n / 500:.3f},{one:.4f},{two:.4f}" for n, (one, two) in enumerate(MV.T)]
HEADER = "time,I (mV),II (mV)"
BODY = "\n".join(ROWS) + "\n"
CLEAN = f"{HEADER}\n{BODY}"
UNTIMED = re.sub(r"(?m)^[^,]*,", "", BODY)
SINGLE = re.sub(r"(?m)^.*,", "", BODY)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "ecg.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return eq.read(path, **options)

    return read


def with_row(number, row):
    return "\n".join([HEADER, *ROWS[:number], row, *ROWS[number + 1 :], ""])


def on_its_side(text):
    return "\n".join(
        map(",".join, zip(*(row.split(",") for row in text.splitlines()), strict=True))
    )


SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page": f"Größe\n{CLEAN}".encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "double spaced": CLEAN.replace("\n", "\r\r\n"),
    "zero padding": CLEAN + "\0" * 99,
    "no last line end": CLEAN.rstrip(),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": re.sub(r"[^;\n]+", r'"\g<0>"', EUROPEAN).replace(";", ","),
    "spaces and decimal commas": EUROPEAN.replace(";", " "),
    "two decimal marks": re.sub(r"(?m)^(\d+),", r"\1.", EUROPEAN),
    "tabs": CLEAN.replace(",", "\t"),
    "comma and tab": CLEAN.replace(",", ",\t"),
    "aligned": "  " + CLEAN.replace(",", "   ").replace("\n", "\n  "),
    "true minus": CLEAN.replace("-", "−"),
    "capitals": CLEAN.upper(),
    "titles": f"Ward 5,,\nAge,44,\n2024\n,,\n{CLEAN}",
    "numpy comment": f"# {CLEAN}",
    "comment among rows": with_row(700, f"# lead moved\n{ROWS[700]}"),
    "footer": f"{CLEAN}\nMean,0.1,0.2\nEnd of export\n",
    "empty rows": with_row(9, f",,\n\n{ROWS[9]}") + ",,\n" * 30,
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "units row": f"time,I,II\ns,mV,mV\n{BODY}",
    "bracketed units row": f"'Elapsed time','I','II'\n(sec),[mV],[mV]\n{BODY}",
    "range row": f"time,I,II\nRange,10 mV,10 mV\nUnit,mV,mV\n{BODY}",
    "unit suffixes": f"time_s,lead_I_mV,MLII / mV\n{BODY}",
    "unit in title": f"Units: mV\ntime,I,II\n{BODY}",
    "rate in title": f"Filter: 150 Hz\nSampling rate: 500 Hz\nI (mV),II (mV)\n{UNTIMED}",
    "rate in cells": f"fs,500\nunit,mV\nI,II\n{UNTIMED}",
    "both in one title": f"ECG at 0.5 kHz in mV\nI,II\n{UNTIMED}",
    "interval in title": f"Sample interval: 2 ms\nI (mV),II (mV)\n{UNTIMED}",
    "time called offset": CLEAN.replace("time", "Offset (s)"),
    "dashes": f"{HEADER}\n{'-' * 20}\n{BODY}",
    "names in a title": f"Channel names = I, II\nUnits = mV, mV\n=====\n{BODY}",
    "all names in a title": f"# Columns: time, I (mV), II (mV)\n{BODY}",
    "biosppy": f"# Sampling Rate (Hz):= 500.00\n# Labels:= I\tII\n{UNTIMED}",
    "row of counts": f"{HEADER}\n,1500,1500\n{BODY}",
    "row of counts in words": f"{HEADER}\n,1500 samples,1500 samples\n{BODY}",
    "rate in a column": "I (mV),II (mV),fs\n" + UNTIMED.replace("\n", ",500\n"),
    "index": f",{HEADER}\n" + "".join(f"{n},{row}\n" for n, row in enumerate(ROWS)),
    "remarks": f"{HEADER},remark\n" + BODY.replace("\n", ',"fine, so far"\n'),
    "one late remark": with_row(1400, f"{ROWS[1400]},cough").replace(HEADER, f"{HEADER},remark"),
    "leads as rows": on_its_side(CLEAN),
    "leads as rows with spaces": on_its_side(CLEAN).replace(",", " "),
    "leads as rows with a title": f"Ward 5\n{on_its_side(CLEAN)}\n",
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_record(read, form):
    record = read(SAME[form])
    assert (record.fs, record.leads) == (500, ("I", "II"))
    np.testing.assert_allclose(record.signal, MV, atol=1e-12)


@pytest.mark.parametrize(
    "content",
    [
        UNTIMED,
        on_its_side(UNTIMED),
        pd.DataFrame(MV.T).to_csv(),
        pd.DataFrame(MV.T).to_csv(index=False),
        pd.DataFrame(MV).to_csv(),
        f"Low-pass 150 Hz\n{UNTIMED}",
    ],
    ids=["bare", "rows", "pandas", "pandas without index", "pandas rows", "filter"],
)
def test_a_table_with_no_names_or_times_needs_a_rate(read, content):
    with pytest.raises(eq.ECGError, match="--fs"):
        read(content)
    np.testing.assert_allclose(read(content, fs=500).signal, MV, atol=1e-12)


def test_a_rate_just_above_two_columns_is_not_their_header(read):
    record = read(f"Sampling rate,500\n{UNTIMED}")
    assert (record.fs, record.leads) == (500, ("ch1", "ch2"))


@pytest.mark.parametrize("missing", [slice(0, 10), slice(0, 1200), slice(300, None)])
def test_an_unnamed_lead_may_start_late_or_end_early(read, missing):
    signal = MV.copy()
    signal[1, missing] = np.nan
    record = read(pd.DataFrame(signal.T).to_csv(header=False, index=False), fs=500, unit="mV")
    np.testing.assert_allclose(record.signal, signal)


def test_an_unnamed_time_column_is_used_with_a_note(read):
    record = read(BODY)
    assert (record.fs, len(record.leads)) == (500, 2)
    assert any("column 1 to be the time in seconds" in note for note in record.notes)


def test_microvolts_in_a_windows_code_page(read):
    rows = "".join(f"{value * 1000:.1f}\n" for value in MV[1])
    np.testing.assert_allclose(read(f"II (µV)\n{rows}".encode("cp1252"), fs=500)["II"], MV[1])


@pytest.mark.parametrize("header", ["", "ECG\n", "II (mV)\n", "Unit,mV\n"])
def test_one_column_with_decimal_commas(read, header):
    record = read(header + SINGLE.replace(".", ","), fs=500)
    np.testing.assert_allclose(record.signal, MV[1:], atol=1e-12)


def test_two_columns_of_counts_are_not_one_with_decimal_commas(read):
    counts = np.round(MV * 200 + 512)
    record = read("".join(f"{a:.0f},{b:.0f}\n" for a, b in counts.T), fs=500, unit="5uV")
    np.testing.assert_allclose(record.signal, counts / 200)


def test_thousands_separators_are_read_when_the_decimals_settle_them(read):
    rows = "".join(f'{n / 500},"{value * 2000:,.1f}"\n' for n, value in enumerate(MV[1]))
    np.testing.assert_allclose(read(f"t,II (uV)\n{rows}")["II"], 2 * MV[1], atol=1e-9)


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "#DIV/0!", "inf"])
def test_a_missing_cell_is_a_gap_in_its_own_lead(read, cell):
    signal = read(with_row(5, f"0.010,{cell},0.5")).signal
    assert np.argwhere(np.isnan(signal)).tolist() == [[0, 5]]


def test_a_row_with_too_few_cells_is_not_shifted_into_the_wrong_lead(read):
    record = read(with_row(5, "0.010,0.5"))
    assert np.argwhere(np.isnan(record.signal)).tolist() == [[0, 5], [1, 5]]
    assert any("too few cells" in note and "line 7" in note for note in record.notes)


def test_many_empty_rows_with_no_time_column_are_a_gap(read):
    signal = MV.copy()
    signal[:, 100:150] = np.nan
    content = pd.DataFrame(signal.T, columns=["I", "II"]).to_csv(index=False)
    np.testing.assert_allclose(read(content, fs=500).signal, signal)


@pytest.mark.parametrize("cut", range(2, len(ROWS[-1]) + 1, 2))
def test_a_last_line_cut_anywhere_is_left_out_with_a_note(read, cut):
    record = read(CLEAN[:-cut])
    np.testing.assert_allclose(record.signal, MV[:, :-1], atol=1e-12)
    assert any("truncated" in note for note in record.notes)


GROUPED = "".join(f"{n / 500}\t{value * 2000:,.0f}\n" for n, value in enumerate(MV[1]))
REFUSED = {
    "empty": (" \n,,\n", "empty"),
    "binary": (bytes(range(256)), "binary"),
    "prose": ("Dear reader,\nthis is a letter.\n", "no rows of numbers"),
    "header only": (HEADER, "no rows of numbers"),
    "word in the first row": (with_row(0, "0.000,about 1,0.5"), "line 2, column 2 is not a num"),
    "word in a later row": (with_row(1200, "2.400,1,Doe"), "line 1202, column 3 is not a num"),
    "words in the first row": (f"t,I,II\n0,?!,Doe\n{BODY}", "line 2, column 2 is not a num"),
    "bad first cell of one column": (f"ECG\n0.1x\n{SINGLE}", "line 2, column 1 is not a num"),
    "word under one heading": (f"II (mV)\nDoe\n{SINGLE}", "line 2, column 1 is not a num"),
    "line break in the first row": (with_row(0, '0.000,"0.1\n",0.5'), "line 2, column 2.*line br"),
    "line break in a first cell": (with_row(0, '"0.000\nx",0.1,0.5'), "line 2, column 1.*line br"),
    "errors in the first row": (with_row(0, "ERR,x,y"), "line 2, column 1 is not a num"),
    "line break in a remark": (
        f'time,I,II,note\n0,1,2,"a\nb"\n{BODY}',
        "line 2, column 4.*line br",
    ),
    "second block": (CLEAN + CLEAN, "line 1502.*another block"),
    "extra cell": (with_row(1200, "2.400,1,2,3"), "line 1202 has more cells"),
    "open quote": (with_row(1200, '2.400,"1,2'), "line 1202.*quotation"),
    "commas for both": (CLEAN.replace(".", ","), "names 3 columns, but its rows have 6"),
    "one or two columns": ("12,5\n11,25\n12,75\n", "decimal comma, or two whole numbers"),
    "thousands or decimals": (f"t\tII (uV)\n{GROUPED}", "thousands or decimals"),
    "thousands points": (f"t\tII (uV)\n{GROUPED.replace(',', '.')}", "thousands or decimals"),
    "minus behind": (re.sub(r"-([\d.]+)", r"\1-", CLEAN), "column 2 is not a number"),
    "unit in every cell": (HEADER + "\n" + BODY.replace("\n", " mV\n"), "Column 3.*holds text"),
    "two rates": (f"Sample rate: 250 Hz\n{CLEAN}", "250 Hz, but its time column gives 500"),
    "stacked leads": ("lead,mV\n" + "I,0.1\nII,0.2\n" * 50, "one under another"),
    "no ecg": (f"time,temperature,humidity\n{BODY}", "temperature, humidity"),
    "no ecg stream": ("type,value\n" + "HR,70\nACC,0.2\n" * 50, "several streams"),
    "broken workbook": (b"PK\x03\x04 and no more", "not a workbook"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(read, case):
    content, cause = REFUSED[case]
    with pytest.raises(eq.ECGError, match=f"ecg.csv: .*{cause}") as error:
        read(content)
    assert "Doe" not in str(error.value)


@pytest.mark.parametrize("rows", [SINGLE, UNTIMED, BODY], ids=["one", "two", "three"])
@pytest.mark.parametrize(
    "title",
    [
        "Jane Doe",
        "Doe,Jane",
        "Name,Jane Doe",
        "ECG of Jane Doe",
        "Jane,Doe,1980-02-03",
        "DOE",
        "Label = Jane Doe",
    ],
)
def test_a_name_above_the_samples_is_not_taken_for_a_heading(read, title, rows):
    record = read(f"{title}\n{rows}", fs=500)
    assert not re.search("(?i)jane|doe|1980", f"{record.leads} {record.notes}")
    np.testing.assert_allclose(record.signal[-1], MV[1], atol=1e-12)


def test_blocks_join_without_a_seam_and_keep_count_of_lines(read, monkeypatch):
    monkeypatch.setattr(blocks, "_BLOCK_BYTES", 5000)
    np.testing.assert_allclose(read(CLEAN).signal, MV, atol=1e-12)
    with pytest.raises(eq.ECGError, match="line 1202, column 2"):
        read(with_row(1200, "2.400,x,1"))


def test_a_table_over_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(tables, "MOST_MIB", 0)
    with pytest.raises(eq.ECGError, match="MiB for a table"):
        read(CLEAN)


@pytest.mark.parametrize(
    "stamp",
    [
        lambda n: n / 500,
        lambda n: dt.timedelta(milliseconds=2 * n),
        lambda n: dt.datetime(2024, 3, 1, 23, 59, 59) + dt.timedelta(milliseconds=2 * n),
    ],
    ids=["seconds", "durations", "dates"],
)
def test_excel_reads_the_largest_sheet(tmp_path, stamp):
    book = openpyxl.Workbook()
    book.active.append(["Name", "Jane Doe"])
    book.active["Z2000"] = "stray"
    sheet = book.create_sheet("Jane Doe")
    for row in [["Resting ECG"], [], [None, *HEADER.split(",")]]:
        sheet.append(row)
    for n, pair in enumerate(MV.T.tolist()):
        sheet.append([None, stamp(n), *pair])
    book.save(tmp_path / "ecg.xlsx")
    record = eq.read(tmp_path / "ecg.xlsx")
    assert (record.fs, record.leads) == (500, ("I", "II"))
    np.testing.assert_allclose(record.signal, MV, atol=1e-12)
    assert "sheet 2" in record.notes[0]
    assert "Doe" not in str(record.notes)


@pytest.mark.parametrize("stray", ["CV1000000", "XFD1048576"])
def test_excel_with_a_stray_far_cell_is_refused_before_memory_is_taken(tmp_path, stray):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[stray] = 1
    book.save(tmp_path / "whole.xlsx")
    with ZipFile(tmp_path / "whole.xlsx") as whole, ZipFile(tmp_path / "ecg.xlsx", "w") as bare:
        for name in whole.namelist():
            bare.writestr(name, re.sub(rb"<dimension[^>]*>", b"", whole.read(name)))
    with pytest.raises(eq.ECGError, match="stray cells"):
        eq.read(tmp_path / "ecg.xlsx")


def test_a_workbooks_memory_is_limited_where_the_system_has_no_limit(tmp_path, monkeypatch):
    """As on Windows and macOS. This converter takes 1 GiB, and ends only if it is killed."""
    program = tmp_path / "greedy.py"
    program.write_text("import time; taken = b'x' * 2**30; time.sleep(300); exit(1)")
    monkeypatch.setattr(excel, "_PROGRAM", program)
    openpyxl.Workbook().save(tmp_path / "ecg.xlsx")
    with pytest.raises(eq.ECGError, match="stray cells"):
        eq.read(tmp_path / "ecg.xlsx")


@pytest.mark.parametrize("line", ["''", '""', "''" * 2])
def test_a_line_of_empty_quotes_above_the_samples(read, line):
    """It is an empty line or one missing sample, and the rest is read."""
    (lead,) = read(f"{line}\n{SINGLE}", fs=500, unit="mV").signal
    np.testing.assert_allclose(lead[~np.isnan(lead)], MV[1])
    assert np.isnan(lead).sum() <= 1


def test_a_very_long_text_is_no_unit():
    assert units.millivolts_in("0" * 10 + "1 mV") == 1
    assert units.millivolts_in("0" * 200_000 + "1 mV") is None
