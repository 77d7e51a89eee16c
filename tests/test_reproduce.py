"""`ecgq reproduce`, and the state of the committed notebooks."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from html import escape
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

import ecgqlib as eq
from ecgqlib._course import kernels, ledgers, notebook_files
from ecgqlib.cli import main
from ecgqlib.datasets import _cache, _settings

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def outputs(path):
    return [out for cell in nbformat.read(path, 4).cells for out in cell.get("outputs", [])]


def files_under(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("which", ["0[17]", pytest.param(r"\d\d", marks=pytest.mark.thorough)])
def test_without_data_the_notebooks_run_on_simulated_data(
    tmp_path, no_data, capsys, monkeypatch, which
):
    chosen = [path for path in NOTEBOOKS if re.match(which, path.name)]
    others = shutil.ignore_patterns(*(path.name for path in NOTEBOOKS if path not in chosen))
    shutil.copytree(ROOT / "notebooks", tmp_path / "shipped/notebooks", ignore=others)
    monkeypatch.setattr(notebook_files, "HOME", tmp_path / "shipped")
    real_ledger = (ROOT / "figures/ledger.csv").read_text(encoding="utf-8")
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures/ledger.csv").write_text(real_ledger, encoding="utf-8")
    assert main(["reproduce", "--out", str(tmp_path)]) == 0

    assert "To get the real data" in capsys.readouterr().out.splitlines()[-1]
    assert (tmp_path / "figures/ledger.csv").read_text(encoding="utf-8") == real_ledger
    ledger = pd.read_csv(tmp_path / "simulated/figures/ledger.csv")
    assert list(ledger) == ["paper", "item", "published", "ours", "verdict", "note"]
    papers = set(pd.read_csv(ROOT / "figures/ledger.csv")["paper"])
    assert set(ledger["paper"]) == {each for each in papers if any(each in p.name for p in chosen)}
    assert ledger["verdict"].isna().all()
    for folder in [""] if chosen == NOTEBOOKS else [path.stem for path in chosen]:
        written = files_under(tmp_path / "simulated/figures" / folder)
        written |= files_under(tmp_path / "figures" / folder)
        assert written == files_under(ROOT / "figures" / folder)
    for notebook in chosen:
        if notebook.stem == "08_check_your_ecg":  # its example is real, and needs no download
            shown = outputs(tmp_path / "notebooks" / notebook.name)
        else:
            shown = outputs(tmp_path / "simulated/notebooks" / notebook.name)
            assert "simulated data" in shown[0]["data"]["text/markdown"]
            assert not (tmp_path / "figures" / notebook.stem).exists()
        assert not [out for out in shown if out.get("name") == "stderr"]


@pytest.mark.thorough
@pytest.mark.real_data
def test_the_notebooks_run_on_other_labels(tmp_path, monkeypatch, capsys):
    shutil.copytree(_settings.cache_folder(), tmp_path / "cache")
    monkeypatch.setenv("ECGQ_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("ECGQ_DATA", "")
    set_a = eq.load_challenge("a")
    names, chance = np.array(set_a.names), np.random.default_rng(0).random(len(set_a))
    good = set_a.labels.reindex(names, fill_value=True).to_numpy() ^ (chance < 0.15)
    simulated = {"acceptable": names[good & (chance < 0.95)], "unacceptable": names[~good]}
    _cache.write("set-a", _cache.read("set-a", "") | simulated, "")
    assert main(["reproduce", "--out", str(tmp_path)]) == 0
    assert "other labels" in capsys.readouterr().out.partition("Wrote")[2]
    ours = (pd.read_csv(home / "figures/ledger.csv")["ours"][0] for home in (tmp_path, ROOT))
    assert next(ours) != next(ours)


def test_the_last_screen_has_each_papers_headline_and_counts(capsys):
    ledger = ledgers.read_ledger(ROOT / "figures/ledger.csv")
    ledgers.print_ledger(ledger)
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 16 and max(map(len, lines)) <= 88
    for paper, rows in ledger.groupby("paper"):
        headline, counts = (line for line in lines if line.startswith(paper))
        assert all(text in headline for text in rows.iloc[0].drop("note"))
        assert sum(map(int, counts.split()[1:])) == len(rows)


def test_a_failing_notebook_writes_nothing(one_cell, tmp_path, capsys):
    one_cell("1 / 0", name="00_x")
    if os.cpu_count() > 1:
        one_cell("import time; time.sleep(10**6)", name="01_endless")  # which is stopped
    assert main(["reproduce", "--out", str(tmp_path / "out")]) == 2
    assert "00_x.ipynb failed" in capsys.readouterr().err
    assert not list((tmp_path / "out").iterdir())


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to a process group")
def test_ctrl_c_stops_the_kernels_without_waiting_for_them(one_cell, tmp_path):
    said = tmp_path / "pid"
    one_cell(
        f"import os, time; print(os.getpid(), file=open({str(said)!r}, 'w', 1)); time.sleep(1e6)"
    )
    program = (
        "import signal, sys, pathlib, ecgqlib.cli, ecgqlib._course.notebook_files as files;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "files.HOME = pathlib.Path('shipped'); sys.exit(ecgqlib.cli.main())"
    )
    command = [sys.executable, "-c", program, "reproduce", "--out", "out"]
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        try:
            while process.poll() is None and not (said.exists() and said.read_text()):
                time.sleep(0.1)
            os.killpg(process.pid, signal.SIGINT)
            _, complaints = process.communicate(timeout=300)
        finally:
            process.kill()
    assert (process.returncode, complaints) == (130, "ecgq: stopped.\n")
    assert not list((tmp_path / "out").iterdir())
    with pytest.raises(ProcessLookupError):
        os.kill(int(said.read_text()), 0)


def test_ctrl_c_at_any_step_of_handing_out_notebooks_leaves_no_thread_to_wait_for():
    program = """if True:
        import asyncio, signal, sys, threading
        from ecgqlib._course import kernels
        async def until_stopped(notebook, folder, sockets, environment, stop):
            while not stop.is_set():
                await asyncio.sleep(0.001)
        kernels._execute = until_stopped
        kernels.nbformat.read = lambda *_, **__: kernels.nbformat.NotebookNode(cells=[])
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sources = [kernels.Path(name) for name in "abcd"]
        for stop_at in range(1, 700, 18):
            steps = iter(range(stop_at, -(10**9), -1))
            def trace(frame, event, _):
                if next(steps) == 0:
                    signal.raise_signal(signal.SIGINT)
                return trace
            try:
                sys.settrace(trace)
                list(kernels.execute_all(sources, None, {}))
            except KeyboardInterrupt:
                sys.settrace(None)
                print("stopped", threading.active_count())
    """
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=300)
    assert (done.returncode, done.stdout.count(b"stopped 1")) == (0, 39)


@pytest.mark.skipif(os.name != "posix", reason="its kernels use no socket files")
def test_a_temporary_folder_too_long_for_a_socket(one_cell, tmp_path, monkeypatch, capfd):
    one_cell("print(6 * 7)")
    (long := tmp_path / ("long" * 28)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(long))
    assert main(["reproduce", "--out", str(tmp_path)]) == 0
    assert outputs(tmp_path / "notebooks/00_x.ipynb")[0]["text"] == "42\n"
    assert capfd.readouterr().err == ""


def test_without_socket_files_the_kernels_print_no_warning(one_cell, tmp_path, monkeypatch, capfd):
    """As on Windows, where they connect by TCP."""
    one_cell("import ipykernel; print(ipykernel.get_connection_info(unpack=True)['transport'])")
    monkeypatch.setattr(kernels, "_HAS_SOCKET_FILES", False)
    assert main(["reproduce", "--out", str(tmp_path)]) == 0
    assert outputs(tmp_path / "notebooks/00_x.ipynb")[0]["text"] == "tcp\n"
    assert capfd.readouterr().err == ""


def test_edited_notebooks_and_support_code_are_kept(one_cell, tmp_path):
    one_cell("from support.x.part import SIZE")
    (tmp_path / "notebooks/support/x").mkdir(parents=True)
    (tmp_path / "notebooks/00_x.ipynb").write_text("my notes")
    (tmp_path / "notebooks/support/x/part.py").write_text("my code")
    assert main(["reproduce", "--out", str(tmp_path)]) == 0
    assert (tmp_path / "notebooks/00_x.edited-1.ipynb").read_text() == "my notes"
    assert (tmp_path / "notebooks/support/x/part.edited-1.py").read_text() == "my code"
    assert (tmp_path / "notebooks/support/x/part.py").read_text() == "SIZE = 3"
    assert (tmp_path / "notebooks/solutions/00_x.py").exists()


def test_a_tagged_cell_saves_its_figure_and_its_table(one_cell, tmp_path):
    one_cell("plt.plot([1, 2])\npd.DataFrame({'µV': [5]}, index=['count'])", ["save:both"])
    assert main(["reproduce", "--out", str(tmp_path)]) == 0
    assert (tmp_path / "figures/00_x/both.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "figures/00_x/both.csv").read_text(encoding="utf-8") == ",µV\ncount,5\n"
    assert "text/csv" not in (tmp_path / "notebooks/00_x.ipynb").read_text(encoding="utf-8")


def test_a_tagged_cell_must_show_something(one_cell, tmp_path, capsys):
    one_cell("1 + 1", ["save:nothing"])
    assert main(["reproduce", "--out", str(tmp_path / "out")]) == 2
    assert "save:nothing" in capsys.readouterr().err
    assert not list((tmp_path / "out").iterdir())


def test_a_wrong_data_folder_is_an_error_not_a_simulation(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("ECGQ_DATA", "")
    assert main(["reproduce", "--out", str(tmp_path), "--data", str(tmp_path)]) == 2
    assert "Expected a folder" in capsys.readouterr().err


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_committed_notebooks_are_real_small_and_clean(path):
    text = path.read_text(encoding="utf-8")
    assert len(text) < 2_000_000
    assert "This run uses simulated data" not in text
    assert "widget-view" not in text and "ecgq-saved" not in text
    assert not [out for out in outputs(path) if out.get("name") == "stderr"]
    words = [
        out.get("text", "") + out.get("data", {}).get("text/plain", "") for out in outputs(path)
    ]
    assert not re.findall(r"\d\.\d{7,}", "".join(words)), "such digits differ between processors"
    for target in re.findall(r"\]\(([\w/]+\.(?:ipynb|py))", text):
        assert (path.parent / target).exists()


def test_the_committed_ledger_is_what_the_notebooks_show():
    tables = [out.get("data", {}).get("text/html", "") for p in NOTEBOOKS for out in outputs(p)]
    shown = re.sub(r"<[^>]+>|\s", "", "".join(tables))
    ledger = pd.read_csv(ROOT / "figures/ledger.csv", dtype=str, keep_default_na=False)
    assert len(ledger)
    for row in ledger.drop(columns="paper").itertuples(index=False):
        assert re.sub(r"\s", "", escape("".join(row), quote=False)) in shown
