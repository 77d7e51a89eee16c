"""Result files. Every later release must open these: add to them, never edit them."""

import csv
import json

import numpy as np
import pytest

from ecgqlib import Assessment, Finding
from ecgqlib._files.check.brief import brief_of, summarise
from ecgqlib._files.check.formats import CSV_HEADER, from_line, to_line
from ecgqlib._files.check.rows import error_row, result_row
from ecgqlib.cli import main

JSON_LINES = (
    '{"file": "a.hea", "method": "combined", "acceptable": false, "score": 0.25, '
    '"bad_leads": ["I", "V3"], "findings": [{"code": "flat", "lead": "V3", "start": 10.0, '
    '"end": 30.0, "message": "V3 is flat."}, {"code": "swap-ra-la", "lead": null, "start": 0.0, '
    '"end": 10.0, "message": "Swapped, it seems."}], "usable": [[0.0, 10.0]], '
    '"usable_share": 0.25, "longest_usable": [0.0, 10.0], "notes": ["In \\u00b5V."]}\n'
    '{"file": "=b.csv", "error": "It is empty."}\n'
)
CSV = (
    "file,acceptable,score,bad_leads,codes,advice,method,usable_share,"
    "longest_usable_start,longest_usable_end,notes,error,format\n"
    'a.hea,false,0.25,I;V3,flat;swap-ra-la,"V3 is flat. Swapped, it seems.",combined,0.25,'
    "0.0,10.0,In µV.,,1\n"
    "'=b.csv,,,,,,,,,,,It is empty.,1\n"
)
CSV_2 = (
    "file,acceptable,score,bad_leads,codes,advice,method,usable_share,"
    "longest_usable_start,longest_usable_end,notes,error,format,options\n"
    'a.hea,false,0.25,I;V3,flat;swap-ra-la,"V3 is flat. Swapped, it seems.",combined,0.25,'
    "0.0,10.0,In µV.,,2,{}\n"
    "'=b.csv,,,,,,,,,,,It is empty.,2,null\n"
)
FINDINGS = (
    Finding("flat", "V3", 10, 30, "V3 is flat."),
    Finding("swap-ra-la", None, 0, 10, "Swapped, it seems."),
)
RESULT = Assessment(
    method="combined", acceptable=False, score=0.25, bad_leads=("I", "V3"), findings=FINDINGS,
    usable=((0, 10),), usable_share=0.25,
)  # fmt: skip
ROWS = [result_row("a.hea", RESULT, ["In µV."]), error_row("=b.csv", "It is empty.")]


def test_these_are_what_is_written():
    assert "".join(to_line(row, "JSON lines") for row in ROWS) == JSON_LINES
    rows = [ROWS[0] | {"options": {}}, ROWS[1]]
    assert "".join(to_line(row, "CSV of format 1") for row in rows) == CSV.partition("\n")[2]
    assert CSV_HEADER + "".join(to_line(row, "CSV") for row in rows) == CSV_2


@pytest.mark.parametrize(("text", "flag"), [(JSON_LINES, "--json"), (CSV, "--csv")])
def test_format_1_is_continued_with_any_options(tmp_path, monkeypatch, capsys, clean, text, flag):
    monkeypatch.chdir(tmp_path)
    np.save("c.npy", clean["II"])
    (tmp_path / "old").write_bytes(text.encode())
    command = ["check", "c.npy", "--fs", "500", "--output", "old", "--resume", flag]
    for says in ("do not say which --fs", "0 to go"):
        main(command)
        out, err = capsys.readouterr()
        assert out.startswith("3 recordings: 1 acceptable") and says in err
    assert (tmp_path / "old").read_text("utf-8").startswith(text)


@pytest.mark.parametrize(
    "text", [JSON_LINES, CSV, CSV_2, "\ufeff" + CSV.replace("\n", "\r\n").replace("false", "FALSE")]
)
def test_each_format_opens(tmp_path, monkeypatch, capsys, text):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old").write_bytes(text.encode())
    assert main(["check", "a.hea", "=b.csv", "--output", "old", "--resume"]) == 2
    assert capsys.readouterr().out.splitlines() == [
        "2 recordings: 0 acceptable, 1 unacceptable, 1 not judged.",
        "  Findings in the unacceptable: flat 1, swap-ra-la 1.",
        "  Not judged (1 file): It is empty.",
        "  Note (1 file): In µV.",
    ]
    assert (tmp_path / "old").read_bytes() == text.encode()


@pytest.mark.parametrize("line", ["scribble", json.dumps(ROWS[0] | {"format": 2})])
def test_a_line_of_another_format_is_refused(tmp_path, capsys, line):
    (tmp_path / "old").write_text(f"{JSON_LINES}{line}\n")
    assert main(["check", "a.hea", "--output", str(tmp_path / "old"), "--resume"]) == 2
    assert "Line 3" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "a;=1", "'a", '"=1'])
def test_no_cell_is_a_formula_and_names_come_back(name):
    findings = (Finding("flat", name, 0, 1, f"{name} is flat."),)
    result = Assessment(
        method="maan", acceptable=False, score=0, bad_leads=(name, name), findings=findings
    )
    row = result_row(name, result, [name])
    line = to_line(row, "CSV")
    for separator in ",;":
        cells = next(csv.reader([line], delimiter=separator))
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)
    assert from_line(line.encode(), "CSV")[0].file == brief_of(row).file


def test_hundreds_of_findings_take_a_line_a_kind():
    spikes = [Finding("spikes", "I", at, at + 0.1, "I jumps.") for at in range(300)]
    flat = [Finding("flat", "II", 0, 5, "Short."), Finding("flat", "II", 10, 90, "Long.")]
    assert summarise(spikes + flat) == (
        "Long. (1 more like it.)",
        "I jumps. (299 more like it.)",
    )
    everywhere = [Finding("noise", f"ch{lead}", 0, 1, "Noisy.") for lead in range(40)]
    assert summarise(everywhere) == ("Noisy. (39 more like it.)",)
    assert "(6 more like it, in ch1, ch2, " in summarise(everywhere[:7])[0]
