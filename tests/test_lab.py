"""`ecgq lab` up to the start of JupyterLab, which tests/test_browser.py takes on from there."""

import os
import re

import nbformat
import pytest
from jupyterlab.labapp import LabApp

import ecgqlib as eq
from ecgqlib._course import lab
from ecgqlib.cli import main


@pytest.fixture
def launches(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ECGQ_DATA", "data")
    monkeypatch.setenv("ECGQ_CACHE", "cache")
    monkeypatch.setattr(LabApp, "launch_instance", (asked := []).append)
    return asked


def test_it_copies_the_notebooks_and_all_that_they_link_to(launches, tmp_path, capsys):
    assert main(["lab", "my course", "--port", "8890", "--no-browser"]) == 0
    assert launches[0][-3:] == ["--port", "8890", "--no-browser"]
    assert os.environ["ECGQ_DATA"] == str(tmp_path.resolve() / "data")  # kernels start elsewhere
    assert "Kept" not in capsys.readouterr().out
    pages = [*tmp_path.glob("my course/notebooks/*.ipynb"), *tmp_path.glob("my course/docs/*.md")]
    links = [
        page.parent / target
        for page in pages
        for target in re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", page.read_text("utf-8"))
    ]
    assert {link.suffix for link in links} == {".ipynb", ".md", ".py"}
    assert [link for link in links if not link.is_file()] == []


def test_it_overwrites_nothing_and_names_what_differs(launches, tmp_path, capsys):
    main(["lab"])
    ran, edited, deleted = sorted(tmp_path.glob("notebooks/*.ipynb"))[:3]
    notebook = nbformat.read(ran, 4)
    notebook.cells[1].outputs = []
    nbformat.write(notebook, ran)
    edited.write_text("[]")
    deleted.unlink()
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    assert main(["lab"]) == 0
    assert deleted.exists() and {path: path.read_bytes() for path in before} == before
    assert f"not as in this release: {edited.name}. " in capsys.readouterr().out


def test_a_folder_that_cannot_be_made(launches, tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["lab", "file"]) == 2
    assert "Name another folder" in capsys.readouterr().err and not launches


def test_a_file_in_the_way_is_named(launches, tmp_path, capsys):
    (tmp_path / "docs").touch()
    assert main(["lab"]) == 2
    assert "Cannot write docs (" in capsys.readouterr().err


def test_without_jupyterlab_it_copies_and_says_what_to_install(
    launches, tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr(lab, "find_spec", lambda name: None)
    assert main(["lab"]) == 2
    assert "-m pip install jupyterlab" in capsys.readouterr().err
    assert (tmp_path / "notebooks/00_challenge_data.ipynb").exists()


def test_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"ecgq {eq.__version__}\n"
