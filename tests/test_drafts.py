"""A full disk or a locked file costs none of the user's files."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import ecgqlib as eq
from ecgqlib._course import notebook_files
from ecgqlib._drafts import Drafts
from ecgqlib.cli import main

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX's limits and links")
LEDGER = "pd.DataFrame([list('abcdef')], columns=eq.scoring.ledger._COLUMNS)"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def on_a_full_disk(*arguments):
    """Run ecgq where no file may grow beyond 100 kB."""
    program = (
        "import resource, sys, pathlib, ecgqlib.cli, ecgqlib._course.notebook_files as files;"
        f"files.HOME = pathlib.Path({str(notebook_files.HOME)!r});"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000));"
        "sys.exit(ecgqlib.cli.main())"
    )
    command = [sys.executable, "-B", "-c", program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


@pytest.fixture
def lock(monkeypatch):
    """Makes a file behave as one does on Windows while Excel has it open."""
    locked = []

    def refusing(real):
        def move(source, target):
            if source in locked or target in locked:
                raise PermissionError(errno.EACCES, "Access is denied", str(source))
            return real(source, target)

        return move

    monkeypatch.setattr(Path, "replace", refusing(Path.replace))
    monkeypatch.setattr(Path, "rename", refusing(Path.rename))
    return locked.append


@posix_only
def test_reproduce_on_a_full_disk_leaves_an_edited_notebook_whole(one_cell, tmp_path):
    one_cell("print('a small one')", name="00_small")
    one_cell("print(*['my edit'] * 30_000, sep=chr(10))", name="01_edited")
    clone = tmp_path / "shipped"
    (clone / "figures").mkdir()
    (clone / "figures/ledger.csv").write_text("verdict\nreproduced\n")
    before = contents(clone)
    (clone / "simulated").symlink_to(clone)  # so that this run without data writes in place
    done = on_a_full_disk("reproduce", "--out", clone)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "01_edited.ipynb (File too large). Free some disk space" in done.stderr
    assert contents(clone) == before


@posix_only
def test_lab_on_a_full_disk_leaves_no_cut_file_and_names_its_own(tmp_path):
    done = on_a_full_disk("lab", tmp_path / "course")
    assert done.returncode == 2
    assert done.stderr.startswith(f"ecgq: Cannot write {tmp_path}/course/notebooks/00_")
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("name", ["figures/ledger.csv", "notebooks/00_x.ipynb"])
def test_a_locked_file_gets_one_line_and_the_others_are_written(
    one_cell, tmp_path, lock, capsys, name
):
    one_cell(LEDGER, ["save:ledger"])
    path = tmp_path.resolve() / "out" / name
    path.parent.mkdir(parents=True)
    path.write_text("verdict,my notes\n")
    lock(path)
    assert main(["reproduce", "--out", str(path.parent.parent)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"ecgq: Cannot replace {path} (Access is denied).") and "Excel" in line
    assert path.read_text() == "verdict,my notes\n"
    assert (tmp_path / "out/figures/00_x/ledger.csv").exists()
    assert not list(tmp_path.rglob("*.draft"))


def test_a_ledger_that_a_spreadsheet_saved_is_not_replaced_by_a_simulated_one(one_cell, tmp_path):
    one_cell("1")
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures/ledger.csv").write_bytes(b"paper;verdict\n\xb5;close\n")
    assert main(["reproduce", "--out", str(tmp_path)]) == 0
    assert (tmp_path / "figures/ledger.csv").read_bytes().endswith(b"close\n")


def test_a_locked_file_with_the_same_content_is_no_error(tmp_path, lock):
    (path := tmp_path.resolve() / "ledger.csv").write_bytes(b"same")
    lock(path)
    with Drafts() as drafts:
        drafts.write(path, b"same")
    assert contents(tmp_path.resolve()) == {path: b"same"}


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (path := tmp_path / "mine").write_bytes(b"old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write to any file
    with pytest.raises(eq.ECGError, match="it is read-only"), Drafts() as drafts:
        drafts.write(path, b"new")
    assert contents(tmp_path) == {path: b"old"}


def test_ctrl_c_changes_nothing(tmp_path):
    (path := tmp_path / "mine").write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), Drafts() as drafts:
        drafts.write(path, b"new")
        raise KeyboardInterrupt
    assert contents(tmp_path) == {path: b"old"}


@posix_only
def test_a_link_and_permissions_stay(tmp_path):
    (path := tmp_path / "private").write_bytes(b"old")
    path.chmod(0o600)
    (link := tmp_path / "link").symlink_to(path)
    with Drafts() as drafts:
        drafts.write(link, b"new")
    assert (link.is_symlink(), path.read_bytes(), path.stat().st_mode & 0o777) == (
        True,
        b"new",
        0o600,
    )
