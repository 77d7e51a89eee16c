"""Notebook 08's file picker, driven from code on simulated files."""

import json
import os
import re
from base64 import b64decode
from datetime import UTC, datetime
from pathlib import Path

import ipywidgets
import numpy as np
import pytest
import wfdb

from ecgqlib._files import read as readers
from ecgqlib.datasets import Fault, add_fault, simulate
from ecgqlib.methods import METHODS
from ecgqlib.widgets._file_boxes import FilePicker, for_boxes


@pytest.fixture
def picker():
    picker = FilePicker()
    picker.widget()
    return picker


def upload(picker, *paths):
    if ipywidgets.__version__.startswith("7."):  # set as its browser side sets it
        picker.upload.metadata = [{"name": path.name} for path in paths]
        picker.upload.data = [path.read_bytes() for path in paths]
        picker.upload._counter += len(paths)
        return
    facts = {"type": "", "size": 0, "last_modified": datetime.now(UTC)}
    picker.upload.value = [{"name": p.name, "content": p.read_bytes(), **facts} for p in paths]


def download(picker):
    lines = b64decode(re.search(r'base64,([^"]+)', picker.summary.value)[1]).splitlines()
    return {row["method"]: row for row in map(json.loads, lines)}


def test_it_opens_on_the_example(picker):
    rows = download(picker)
    assert tuple(rows) == METHODS
    assert (rows["combined"]["file"], rows["combined"]["acceptable"]) == ("waveform_ecg.dcm", True)
    assert len(picker.pictures.children) == 1


def test_an_uploaded_wfdb_pair_and_each_methods_findings(picker, clean, tmp_path):
    spoilt = add_fault(clean, Fault("saturated", "V3", 2, 8, size=4))
    leads = list(clean.leads)
    wfdb.wrsamp("pair", 500, ["mV"] * 12, leads, spoilt.signal.T.copy(), write_dir=str(tmp_path))
    upload(picker, tmp_path / "pair.dat", tmp_path / "pair.hea")
    assert download(picker)["combined"]["bad_leads"] == ["V3"]
    before = bytes(picker.pictures.children[0].value)
    picker.method.value = "redmond"
    assert bytes(picker.pictures.children[0].value) != before


def test_a_typed_path_asks_for_what_is_missing(picker, tmp_path):
    # Windows allows no < in a name.
    name, escaped = ("&lt", "&amp;lt") if os.name == "nt" else ("<b>&lt", "&lt;b&gt;&amp;lt")
    path = tmp_path / f"{name}.csv"
    np.savetxt(path, simulate(duration_s=70)["II"], fmt="%.3f")
    picker.path.value = f'"{path}"'
    assert 'role="alert"' in picker.summary.value and "with the Rate box" in picker.summary.value
    assert (picker.verdicts.value, picker.pictures.children) == ("", ())
    picker.fs.value = "fast"
    assert "not a number" in picker.summary.value
    picker.fs.value, picker.unit.value, picker.leads.value = "500", "mV", "II"
    assert f"<h3>{escaped}.csv: acceptable" in picker.summary.value
    assert "70 s at 500 Hz, with leads II" in picker.summary.value
    assert "does not apply" in picker.verdicts.value
    assert "lacks I" in download(picker)["maan"]["error"]
    assert len(picker.pictures.children) == 2  # one stretch, and a timeline


def test_the_verdict_and_the_caution_come_before_the_picture(picker, tmp_path):
    np.savetxt(tmp_path / "flat.csv", np.zeros(5000), header="II (mV)", comments="")
    picker.fs.value, picker.path.value = "500", str(tmp_path / "flat.csv")
    assert re.search("flat.csv: unacceptable.*dangerous rhythm.*Read as", picker.summary.value)
    parts = list(picker.widget().children)
    assert parts.index(picker.summary) < parts.index(picker.pictures) < parts.index(picker.verdicts)


def test_it_zooms_in_time_and_lead(picker):
    seen = [bytes(picker.pictures.children[0].value)]
    for box, value in (
        (picker.length, 2),
        (picker.start, 3.5),
        (picker.start, 9),
        (picker.lead, "V1"),
    ):
        box.value = value
        seen.append(bytes(picker.pictures.children[0].value))
    assert len(set(seen)) == 5 and "alert" not in picker.summary.value


def test_a_long_recording_opens_at_its_worst_stretch(picker, tmp_path):
    record = add_fault(simulate(duration_s=90).pick(["II"]), Fault("flat", "II", 60, 70))
    np.savetxt(tmp_path / "long.csv", record["II"], header="II (mV)", comments="")
    picker.fs.value, picker.path.value = "500", str(tmp_path / "long.csv")
    assert (picker.start.value, picker.length.value) == (60, 10)


@pytest.mark.parametrize(
    ("message", "in_boxes"),
    [
        ("Give it with --fs (fs= in Python).", "Give it with the Rate box."),
        ("If so, give --unit uV.", "If so, give uV in the Unit box."),
        ("a.csv: --leads gives 3 names.", "a.csv: The Leads box gives 3 names."),
        ("It is in mV, so --unit was not used.", "It is in mV, so the Unit box was not used."),
    ],
)
def test_messages_name_the_boxes(message, in_boxes):
    assert for_boxes(message) == in_boxes


def test_no_option_that_a_reader_names_is_left():
    sources = [path.read_text("utf-8") for path in Path(readers.__file__).parent.rglob("*.py")]
    options = re.compile(r"--[a-z]+|in Python\)")
    assert options.search("".join(sources)) and not options.search(for_boxes("".join(sources)))
