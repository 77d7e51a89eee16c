"""Public sample files, and exports in layouts that people have reported (docs/data.md)."""

import csv
import os
import tarfile
from pathlib import Path

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib._files.read import find_recordings

pytestmark = pytest.mark.extra_data


@pytest.fixture
def unpacked(tmp_path):
    def unpacked(name):
        folder = Path(os.environ["ECGQ_DATA"], name)
        if folder.is_dir():
            return folder
        with tarfile.open(f"{folder}.tar.gz") as archive:
            archive.extractall(tmp_path, filter="data")
        return tmp_path / name

    return unpacked


def test_the_exports_give_their_stated_values(unpacked):
    folder = unpacked("exports")
    rows = list(csv.DictReader((folder / "expected.csv").read_text().splitlines()))
    assert len(rows) == 14
    for row in rows:
        words = row["options"].replace("--", "").split()
        record = eq.read(folder / row["file"], **dict(zip(words[::2], words[1::2], strict=True)))
        last = record.signal[-1]
        found = (record.fs, *record.signal.shape, np.isnan(record.signal).sum())
        assert found == tuple(int(row[key]) for key in ("fs", "leads", "samples", "missing")), row
        first_mv = [float(value) for value in row["first_mv"].split()]
        assert last[~np.isnan(last)][:3] == pytest.approx(first_mv, abs=0.001), row
        assert eq.assess(record).acceptable, row


def test_the_vendors_files_give_their_stated_values(unpacked):
    found = {}
    for path in find_recordings(unpacked("vendor")):
        record = eq.read(path, **({"fs": 360, "unit": "5uV"} if path.stem == "100m" else {}))
        found[path.name] = record.fs, len(record.leads), round(record.signal[0, 0], 3)
    assert found == {
        "muse.xml": (500, 12, 0.107),
        "philips.xml": (500, 12, 0.165),
        "aecg.xml": (500, 12, -0.005),
        "example.scp": (500, 12, -0.005),
        "ishne.ecg": (200, 3, 0.059),
        "biopac.acq": (1000, 1, 0.349),
        "100m.mat": (360, 1, -0.145),
        "struct.mat": (250, 8, -0.023),
    }


def test_the_sample_files_read_at_the_first_attempt(unpacked):
    folder = unpacked("formats")
    records = {record.name: record for record in map(eq.read, find_recordings(folder))}
    assert {name: (len(record.leads), record.fs) for name, record in records.items()} == {
        "100": (2, 360),
        "a103l": (2, 250),
        "s0010_re": (15, 1000),
        "test_generator_2": (1, 200),
    }
    # Each header states its signals' first counts.
    assert records["100"]["II"][0] == pytest.approx((995 - 1024) / 200)
    assert records["a103l"]["II"][0] == pytest.approx(-171 / 7247)
    assert records["s0010_re"]["vy"][0] == pytest.approx(120 / 2000)
    assert records["a103l"].notes == ("Left out as not ECG: PLETH.",)
