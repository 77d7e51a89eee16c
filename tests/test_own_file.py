"""Notebook 08's file picker, driven from code on simulated files."""

import json
import re
from base64 import b64decode
from datetime import UTC, datetime

import numpy as np
import pytest
import wfdb

from ecgqlib._views.own_file import FilePicker
from ecgqlib.datasets import Fault, add_fault, simulate
from ecgqlib.methods import METHODS


@pytest.fixture
def picker():
    picker = FilePicker()
    picker.widget()
    return picker


def upload(picker, *paths):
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
    path = tmp_path / "<b>.csv"
    np.savetxt(path, simulate(duration_s=70)["II"], fmt="%.3f")
    picker.path.value = f'"{path}"'
    assert 'role="alert"' in picker.summary.value
    assert (picker.verdicts.value, picker.pictures.children) == ("", ())
    picker.fs.value = "fast"
    assert "not a number" in picker.summary.value
    picker.fs.value, picker.unit.value, picker.leads.value = "500", "mV", "II"
    assert "&lt;b&gt;.csv: 70 s at 500 Hz, leads II" in picker.summary.value
    assert "does not apply" in picker.verdicts.value
    assert "lacks I" in download(picker)["maan"]["error"]
    assert len(picker.pictures.children) == 2  # a timeline, and one stretch
