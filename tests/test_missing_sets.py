"""When only some data sets are missing, only the notebooks and tests that need them go without."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

from ecgqlib.cli import main
from ecgqlib.datasets import _cache, _catalogue
from ecgqlib.datasets._handheld import HANDHELD_SET

ROOT = Path(__file__).parent.parent


def cache_tiny_sets(*names):
    """Put a few simulated samples into the cache, where they count as the real set."""
    for name in names:
        _cache.write(name, {"counts": np.ones((1, 2, 500), np.int16)}, "")


@pytest.fixture
def course(one_cell):
    """Two notebooks. Each needs one set, and saves a ledger of one row."""
    for name, data_set in {"00_first": "mitdb", "01_second": "vfdb"}.items():
        source = (
            f"(record,) = eq.notebook.start({data_set!r})\n"
            "from ecgqlib.scoring import ledger\n"
            "row = ledger.stand_in('seconds', '1', f'{record.duration_s:.0f}', 'A note.')\n"
            f"ledger.table({name[3:]!r}, [row], simulated='simulated' in record.name)"
        )
        one_cell(source, ["save:ledger"], name)


def verdicts(folder):
    ledger = pd.read_csv(folder / "figures/ledger.csv", keep_default_na=False)
    return list(zip(ledger["paper"], ledger["verdict"], strict=True))


def notebooks_in(folder):
    return sorted(path.stem for path in folder.glob("notebooks/*.ipynb"))


def test_only_the_notebook_that_lacks_its_set_is_saved_as_simulated(course, tmp_path, capsys):
    cache_tiny_sets("mitdb")
    out = tmp_path / "out"
    assert main(["reproduce", "--out", str(out)]) == 0
    assert (notebooks_in(out), verdicts(out)) == (["00_first"], [("first", "stand-in")])
    simulated = out / "simulated"
    assert (notebooks_in(simulated), verdicts(simulated)) == (["01_second"], [("second", "")])
    assert not (out / "figures/01_second").exists()
    printed = capsys.readouterr().out
    assert f"{out / 'figures'}.\n  On real data: 00_first.\n" in printed
    assert f"{simulated / 'figures'}.\n  On simulated data: 01_second.\n" in printed
    assert "Simulated data stood in" in printed  # .ci/check_install.sh looks for these words
    assert "folder vfdb" in printed and "mitdb" not in printed


def test_earlier_real_results_and_their_ledger_rows_are_kept(course, tmp_path, no_data):
    cache_tiny_sets("mitdb", "vfdb")
    out = tmp_path / "out"
    assert main(["reproduce", "--out", str(out)]) == 0
    assert not (out / "simulated").exists()
    assert verdicts(out) == [("first", "stand-in"), ("second", "stand-in")]
    kept = [out / "notebooks/00_first.ipynb", *out.rglob("*.csv")]
    before = [path.read_bytes() for path in kept]

    for lost in ("mitdb", "vfdb"):
        (no_data / f"v1/{lost}.npy").unlink()
        assert main(["reproduce", "--out", str(out)]) == 0
        assert [path.read_bytes() for path in kept] == before
    assert verdicts(out / "simulated") == [("first", ""), ("second", "")]


def test_a_run_with_no_data_uses_a_new_folder_and_its_rows_are_not_kept(course, tmp_path, capsys):
    out = tmp_path / "out"
    assert main(["reproduce", "--out", str(out)]) == 0
    assert verdicts(out) == [("first", ""), ("second", "")] and not (out / "simulated").exists()
    assert "On simulated data: 00_first, 01_second." in capsys.readouterr().out
    cache_tiny_sets("mitdb")
    assert main(["reproduce", "--out", str(out)]) == 0
    assert verdicts(out) == [("first", "stand-in")]


def test_a_ledger_that_cannot_be_read_may_be_real_and_is_kept(course, tmp_path):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures/ledger.csv").write_bytes(b"paper;verdict\n\xb5;close\n")
    assert main(["reproduce", "--out", str(tmp_path)]) == 0
    assert (tmp_path / "figures/ledger.csv").read_bytes().endswith(b"close\n")
    assert notebooks_in(tmp_path / "simulated") == ["00_first", "01_second"]


def test_a_cohort_that_load_challenge_simulates_counts_too(one_cell, tmp_path):
    cache_tiny_sets("mitdb")
    one_cell("eq.load_challenge('b')")
    assert main(["reproduce", "--out", str(tmp_path / "out")]) == 0
    assert notebooks_in(tmp_path / "out/simulated") == ["00_x"]
    assert notebooks_in(tmp_path / "out") == []


def test_another_extract_in_ecgq_data_stops_no_notebook(one_cell, tmp_path, monkeypatch):
    cache_tiny_sets("mitdb")
    (tmp_path / "data/cinc2017").mkdir(parents=True)
    (tmp_path / "data/cinc2017/labels.csv").write_text("record,class\nA00002,N\n")
    monkeypatch.setenv("ECGQ_DATA", str(tmp_path / "data"))
    one_cell("eq.notebook.start('mitdb')", name="00_first")
    one_cell("eq.notebook.start('cinc2017')", name="11_devices")
    assert main(["reproduce", "--out", str(tmp_path / "out")]) == 0
    assert notebooks_in(tmp_path / "out") == ["00_first"]
    (cell,) = nbformat.read(tmp_path / "out/simulated/notebooks/11_devices.ipynb", 4).cells
    assert "labels.csv gives other records" in cell.outputs[0]["data"]["text/markdown"]


def test_a_device_set_that_the_cache_cannot_keep_stops_no_notebook(
    one_cell, mirror, no_data, tmp_path, monkeypatch, capsys
):
    small = replace(HANDHELD_SET, parse=lambda _: {"n": np.array(1)}, build=len)
    monkeypatch.setattr(_catalogue, "REAL", {"cinc2017": small})
    mirror.files["/training2017.zip"] = b"anything"
    no_data.write_text("a file where the folder should be")
    one_cell("1 + 1")
    with pytest.warns(UserWarning, match="Could not write the cache"):
        assert main(["reproduce", "--out", str(tmp_path / "out")]) == 0
    last_line = capsys.readouterr().out.splitlines()[-1]
    assert "could not keep cinc2017" in last_line and "network" not in last_line


@pytest.mark.real_data
def test_without_the_device_sets_pytest_skips_only_what_needs_them(tmp_path):
    (tmp_path / "cache/v1").mkdir(parents=True)
    for name, data_set in _catalogue.REAL.items():
        if not data_set.is_optional:
            shutil.copy(_cache.path_of(name), tmp_path / "cache/v1")
    shutil.copy(ROOT / "conftest.py", tmp_path)
    for name in ("01_rules", "11_other_devices"):
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("x = 1")])
        nbformat.write(notebook, tmp_path / f"{name}.ipynb")
    (tmp_path / "test_marks.py").write_text(
        "import pytest\n"
        "@pytest.mark.real_data\ndef test_real(): pass\n"
        "@pytest.mark.device_data\ndef test_device(): pass\n"
    )
    command = [sys.executable, "-m", "pytest", "-v", "--nbval", "--nbval-current-env"]
    environment = os.environ | {"ECGQ_DATA": "", "ECGQ_CACHE": str(tmp_path / "cache")}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    passed = [line for line in done.stdout.splitlines() if "PASSED" in line]
    assert "2 passed, 2 skipped" in done.stdout
    assert "01_rules" in passed[0] and "test_real" in passed[1]
    assert "for want of cinc2017, wearable" in done.stdout
