"""`ecgq check` as its users meet it, on simulated recordings."""

import csv
import gzip
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import asdict
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
import wfdb

import ecgqlib as eq
from ecgqlib._files.check import execute, judge, pictures, report, run, worker
from ecgqlib.cli import main
from ecgqlib.datasets import Fault, add_fault, simulate
from ecgqlib.methods import METHODS

COMMAND = [sys.executable, "-m", "ecgqlib", "check"]
posix_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's names and signals")


def save_wfdb(path, record):
    count = len(record.leads)
    wfdb.wrsamp(
        path.name, record.fs, ["mV"] * count, list(record.leads), record.signal.T,
        fmt=["16"] * count, adc_gain=[200] * count, baseline=[0] * count, write_dir=path.parent,
    )  # fmt: skip


def save_table(path, record):
    header = ",".join(["time", *(f"{lead} (mV)" for lead in record.leads)])
    table = np.vstack([record.time_s, record.signal]).T
    np.savetxt(path, table, "%.4f", ",", header=header, comments="")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, clean):
    """The current folder, whose `ecgs` has a broken, a flat and a good recording."""
    monkeypatch.chdir(tmp_path)
    Path("ecgs/more").mkdir(parents=True)
    Path("ecgs/broken.edf").write_bytes(b"not an EDF file")
    save_wfdb(Path("ecgs/flat"), clean.with_signal(0 * clean.signal))
    save_wfdb(Path("ecgs/more/good"), clean)
    return tmp_path


@pytest.fixture
def check(capsys):
    def run(*arguments):
        return (main(["check", *arguments]), *capsys.readouterr())

    return run


def rows_of(text):
    return [json.loads(line, parse_constant=pytest.fail) for line in text.splitlines()]


def many_copies(number):
    Path("many").mkdir()
    save_table(Path("one.csv"), simulate(fs=125).pick(["II"]))
    for index in range(number):
        os.link("one.csv", f"many/{index:04}.csv")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)

    def every(self, wanted):
        return [attributes for tag, attributes in self.tags if tag == wanted]


def test_one_file_gets_its_verdict_probability_and_advice(check, clean):
    save_wfdb(Path("lost"), add_fault(clean, Fault("flat", "V3", 0, 10)))
    _, out, _ = check("lost.hea")
    result = eq.assess(eq.read("lost"))
    assert f"probability of acceptable {result.score:.2f}" in out
    assert "V3 is flat from 0.0 to 10.0 s" in out
    assert len(out.splitlines()) <= 4


@pytest.mark.parametrize(
    ("path", "code"), [("ecgs/more/good", 0), ("ecgs/flat.dat", 1), ("ecgs", 2), ("absent", 2)]
)
def test_exit_code(check, path, code):
    assert check(path)[0] == code


def test_example_needs_no_data(check, no_data):
    code, out, _ = check("--example")
    assert code == 0
    assert "waveform_ecg.dcm: acceptable" in out


def test_folder_gets_a_line_each_and_a_summary(check):
    _, out, err = check("ecgs")
    assert [line[:12].strip() for line in out.splitlines()[:3]] == [
        "not judged", "unacceptable", "acceptable",
    ]  # fmt: skip
    assert "3 recordings: 1 acceptable, 1 unacceptable, 1 not judged." in out
    assert "Findings in the unacceptable: flat 1." in out
    assert not err


@pytest.mark.parametrize("method", METHODS)
def test_json_row_is_the_library_s_result(check, clean, method):
    save_wfdb(Path("hum"), add_fault(clean, Fault("saturated", "V2", 2, 6)))
    (row,) = rows_of(check("hum", "--json", "--method", method)[1])
    result = eq.assess(eq.read("hum"), method)
    assert (row["file"], row["method"]) == ("hum", method)
    assert (row["acceptable"], row["score"]) == (result.acceptable, result.score)
    assert row["bad_leads"] == list(result.bad_leads)
    assert row["findings"] == [asdict(found) for found in result.findings]


def test_help_names_every_method_without_importing_numpy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    assert all(method in done.stdout for method in METHODS)
    assert "numpy" not in done.stderr


def test_one_record_imports_nothing_for_reports_or_workers():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "ecgs/more/good"],
        capture_output=True, text=True,
    )  # fmt: skip
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert not imported & {"matplotlib", "pandas", "jinja2", "wfdb", "sklearn", "tqdm"}


def test_options_fill_in_what_the_file_omits(check, clean):
    np.save("bare.npy", 1000 * clean.pick(["I", "II"]).signal * [[1], [0]])
    assert "--fs" in check("bare.npy")[2]
    out = check("bare.npy", "--fs", "500", "--unit", "uV", "--leads", "V5, V6", "--json")[1]
    assert rows_of(out)[0]["bad_leads"] == ["V6"]


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ([], "--example"),
        (["ecgs", "--resume"], "--output"),
        (["ecgs", "--method", "best"], "langley"),
        (["ecgs", "--unit", "kg"], "mV"),
        (["ecgs", "--output", "absent/rows.csv"], "no folder"),
        (["ecgs", "--report", "ecgs"], "not a plain file"),
        (["ecgs", "--output", "x", "--report", "./x"], "same file"),
        (["new.csv", "--output", "new.csv"], "both an input and an output"),
        (["ecgs", "--output", "x" * 300], "could not be written"),
    ],
)
def test_a_mistake_is_refused_before_any_work(check, arguments, remedy):
    code, out, err = check(*arguments)
    assert (code, out) == (2, "")
    assert remedy in err


@pytest.mark.parametrize("option", ["--fs=nan", "--fs=0", "--jobs=0", "--leads=I,,II"])
def test_a_senseless_value_is_a_usage_error(check, option):
    with pytest.raises(SystemExit, match="2"):
        check("ecgs", option)


def test_a_recording_named_in_several_ways_counts_once(check):
    out = check("ecgs/flat.dat", "./ecgs/flat.hea", "ecgs/flat", "ecgs", "--json")[1]
    assert len(rows_of(out)) == 3


def test_empty_folder_and_missing_path_get_error_rows(check):
    Path("empty").mkdir()
    code, out, _ = check("empty", "absent", "ecgs/more", "--json")
    empty, absent, good = rows_of(out)
    assert code == 2
    assert set(empty) == set(absent) == {"file", "error"}
    assert "no recordings" in empty["error"]
    assert good["acceptable"]


def test_an_unexpected_exception_costs_one_row_and_is_not_quoted(check, monkeypatch):
    def open_recording(file, *options, real=judge.open_recording):
        if "flat" in file:
            raise KeyError("a patient's name")
        return real(file, *options)

    monkeypatch.setattr(judge, "open_recording", open_recording)
    (flat,) = rows_of(check("ecgs/flat", "--json")[1])
    assert "KeyError" in flat["error"]
    assert "patient" not in flat["error"]


def test_a_score_that_is_no_number_is_an_error(check, monkeypatch):
    result = eq.Assessment(method="maan", acceptable=True, score=np.nan)
    monkeypatch.setattr(judge, "assess", lambda *_: result)
    assert "no score" in rows_of(check("ecgs/flat", "--json", "--method", "maan")[1])[0]["error"]


@posix_only
@pytest.mark.parametrize("output", ["rows.csv", "rows.jsonl"])
def test_odd_names_stay_text_everywhere(check, clean, output):
    Path("odd").mkdir()
    names = [os.fsdecode(b"caf\xe9.csv"), "red\x1b[31m\n.csv", "<img src=x>.csv"]
    for name in names:
        save_table(Path("odd", name), clean.pick(["II"]))
    out = check("odd")[1]
    assert "caf\\xe9.csv" in out
    assert "red\\x1b[31m\\x0a.csv" in out
    check("odd", "--output", output)
    assert "0 to go" in check("odd", "--output", output, "--resume", "--report", "r.html")[2]
    page = Page("r.html")
    assert "odd/<img src=x>.csv" in page.texts
    assert [image["src"][:14] for image in page.every("img")] == ["data:image/png"] * 3


@pytest.mark.parametrize("output", ["ecgs/rows.csv", "ecgs/rows.txt"])
def test_resume_after_a_cut_gives_the_file_of_an_unbroken_run(check, output):
    _, summary, _ = check("ecgs", "--output", output)
    whole = Path(output).read_bytes()
    for size in (0, 5, len(whole) // 2, len(whole) - 9, len(whole) - 1, len(whole)):
        Path(output).write_bytes(whole[:size])
        assert check("ecgs", "--output", output, "--resume")[:2] == (2, summary)
        assert Path(output).read_bytes() == whole


@pytest.mark.parametrize("output", ["rows.csv", "rows.jsonl"])
def test_resume_skips_what_is_done_and_still_counts_it(check, folder, monkeypatch, output):
    check("ecgs/flat.dat", "--output", output)
    judged = []
    monkeypatch.setattr(
        run, "run_on_paths", lambda *a: judged.extend(a[1]) or execute.run_on_paths(*a)
    )
    arguments = [str(folder / "ecgs/flat.hea"), "ecgs/more", "--output", output, "--resume"]
    code, out, _ = check(*arguments)
    assert [Path(file).name for file in judged] == ["good.hea"]
    assert code == 1
    assert "2 recordings: 1 acceptable, 1 unacceptable" in out
    check(*arguments, "--report", "r.html")
    assert len(Page("r.html").every("img")) == 2


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        ([], "Add --resume"),
        (["--resume", "--json"], "holds CSV"),
        (["--resume", "--method", "langley"], "--method combined"),
    ],
)
def test_existing_results_are_not_lost_or_mixed(check, flags, remedy):
    check("ecgs", "--output", "rows.csv")
    before = Path("rows.csv").read_bytes()[:-5]
    Path("rows.csv").write_bytes(before)
    code, _, err = check("ecgs", "--output", "rows.csv", *flags)
    assert code == 2
    assert remedy in err
    assert Path("rows.csv").read_bytes() == before


@pytest.mark.parametrize("flags", [["--output"], ["--resume", "--output"], ["--report"]])
@pytest.mark.parametrize("name", ["mine.csv", "mine.json"])
@pytest.mark.parametrize("content", ["a note", "I,II\n1,2\n", '{"file": "mine"}', "\nlater"])
def test_another_file_is_never_overwritten(check, flags, name, content):
    Path(name).write_text(content)
    assert check("ecgs/more", *flags, name)[0] == 2
    assert Path(name).read_text() == content


def test_outputs_are_not_taken_for_recordings(check):
    flags = ["--output", "ecgs/rows.csv", "--resume"]
    check("ecgs", *flags)
    shutil.copy("ecgs/rows.csv", "ecgs/older.csv")
    assert "3 recordings" in check("ecgs", "ecgs/rows.csv", *flags)[1]
    with Path("ecgs/redirected.csv").open("w") as stdout:
        subprocess.run([*COMMAND, "ecgs", "--csv"], stdout=stdout, stderr=subprocess.DEVNULL)
    assert len(list(csv.DictReader(io.StringIO(Path("ecgs/redirected.csv").read_text())))) == 3


def test_workers_give_the_serial_rows_in_order(check, monkeypatch):
    monkeypatch.setattr(execute, "LOOK_AHEAD", 1)
    assert check("ecgs", "--json", "--jobs", "2") == check("ecgs", "--json")


def test_workers_do_not_run_far_ahead(monkeypatch):
    monkeypatch.setattr(execute, "LOOK_AHEAD", 2)
    results = execute.run_on_paths(os.mkdir, [f"made{index}" for index in range(50)], str, 2)
    for taken, _ in enumerate(results, start=1):
        assert len(list(Path().glob("made*"))) < taken + 4
    assert taken == 50


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_path_that_kills_its_worker_costs_only_its_own_result(jobs):
    paths = ["1", "__import__('os')._exit(9)", "print('aside') or 3"]
    assert list(execute.run_on_paths(eval, paths, lambda _: "died", jobs)) == [1, "died", 3]


def test_an_error_in_wording_a_death_ends_the_run():
    with pytest.raises(ValueError, match="invalid literal"):
        list(execute.run_on_paths(eval, ["__import__('os')._exit(9)"], int, 1))


def test_a_worker_that_cannot_start_is_not_blamed_on_a_file(check, monkeypatch):
    monkeypatch.setattr(worker, "_PROGRAM", "")
    code, out, err = check("ecgs", "--json")
    assert (code, out) == (2, "")
    assert "could not start" in err


@posix_only
def test_workers_end_with_a_command_that_is_killed():
    many_copies(2000)
    with subprocess.Popen(
        [*COMMAND, "many"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as job:
        job.stdout.readline()
        job.kill()
        assert job.communicate(timeout=120)[1] == b""  # a worker left behind would hold this open


def test_the_summary_counts_the_files_passed_over(check):
    for name in ["a.pdf", "more/b.PDF", "c.vhdr", "d.tar.gz", "RECORDS", ".hidden", "flat.atr"]:
        Path("ecgs", name).write_text("x")
    flags = ["--output", "ecgs/rows.jsonl", "--report", "ecgs/r.html", "--resume"]
    check("ecgs", *flags)
    says = "Passed over 6 files: 2 .pdf, 1 with no suffix, 1 .vhdr, 1 .tar.gz, 1 .atr."
    assert says in check("ecgs", "./ecgs/more", *flags)[1]
    assert says in Path("ecgs/r.html").read_text("utf-8")


@pytest.mark.parametrize("output", ["rows.csv", "rows.jsonl"])
def test_resume_notices_changed_options(check, clean, output):
    np.save("bare.npy", clean.signal[:2] * 1000)
    flags = ["--output", output, "--resume"]
    check("bare.npy", *flags, "--fs", "500", "--unit", "uV", "--leads", "I,II")
    before = Path(output).read_bytes()
    for changed in ("--fs 250 --unit uV --leads I,II", "--fs 500 --unit mV --leads I,II", "",
                    "--fs 500 --unit uV --leads II,I"):  # fmt: skip
        code, _, err = check("bare.npy", "ecgs", *flags, *changed.split())
        assert code == 2
        assert "read with --fs 500 --unit uV --leads I,II, and this run has" in err
    assert Path(output).read_bytes() == before
    assert check("bare.npy", *flags, "--fs=500.0", "--unit=µV", "--leads=i,ii")[0] == 0
    check("ecgs/flat", "--output", f"plain-{output}")
    err = check("ecgs", "--output", f"plain-{output}", "--resume", "--leads", "II")[2]
    assert "read with no --fs, --unit or --leads" in err


@posix_only
def test_ctrl_c_keeps_whole_rows():
    many_copies(2000)
    with subprocess.Popen(
        [*COMMAND, "many", "--json", "--jobs", "2"],
        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:  # fmt: skip
        out = "".join(process.stdout.readline() for _ in range(20))
        os.killpg(process.pid, signal.SIGINT)
        out += process.stdout.read()
        assert process.stderr.read().startswith("Stopped after")
    assert process.returncode == 130
    assert 20 <= len(rows_of(out)) < 2000
    assert all(row["acceptable"] for row in rows_of(out))


def test_ctrl_c_at_any_step_of_handing_out_work_leaves_no_thread_to_wait_for():
    program = """if True:
        import sys
        from ecgqlib._files.check.execute import run_on_paths
        for stop_at in range(1, 400, 7):
            steps = iter(range(stop_at))
            def trace(frame, event, _):
                if next(steps, None) is None:
                    raise KeyboardInterrupt
                return trace
            sys.settrace(trace)
            try:
                list(run_on_paths(len, ["path"] * 1000, str, 2))
            except (KeyboardInterrupt, RuntimeError):
                print("stopped")
    """
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=300)
    assert (done.returncode, done.stdout.count(b"stopped")) == (0, 57)


@posix_only
def test_ctrl_c_does_not_disturb_a_worker_that_is_still_starting(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, pathlib, signal, sys\n"
        "if 'serve()' in str(sys.orig_argv):\n"
        "    pathlib.Path('interrupted').touch()\n"
        "    os.killpg(os.getpgid(os.getppid()), signal.SIGINT)\n"
    )
    done = subprocess.run(
        [*COMMAND, "ecgs", "--json", "--jobs", "2"],
        env=os.environ | {"PYTHONPATH": str(tmp_path)}, capture_output=True, text=True,
        start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )  # fmt: skip
    assert Path("interrupted").exists()
    assert done.returncode == 130 and "Traceback" not in done.stderr


@posix_only
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_closed_pipe_ends_quietly(jobs):
    many_copies(2000)
    with subprocess.Popen(
        [*COMMAND, "many", "--jobs", jobs], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


def start_a_long_run(output):
    """Gives the process once it has written a few rows."""
    many_copies(2000)
    job = subprocess.Popen(
        [*COMMAND, "many", "--output", output, "--resume"], stderr=subprocess.PIPE, text=True
    )
    while job.poll() is None and not (Path(output).exists() and line_count(output) > 3):
        time.sleep(0.02)
    return job


def line_count(path):
    return Path(path).read_bytes().count(b"\n")


def test_a_second_run_is_refused_and_a_killed_one_leaves_no_lock(check):
    with start_a_long_run("rows.csv") as first:
        code, _, err = check("ecgs", "--output", "./rows.csv", "--resume")
        assert check("ecgs", "--output", "rows.csv") == (code, "", err)
        first.kill()
    assert code == 2 and "Another run of `ecgq check` is writing rows.csv" in err
    assert "ecgs" not in Path("rows.csv").read_text()
    check("ecgs/flat", "--output", "rows.csv", "--resume")
    files = [row["file"] for row in csv.DictReader(io.StringIO(Path("rows.csv").read_text()))]
    assert len(files) == len(set(files)) and files[-1] == "ecgs/flat"
    assert {path.name for path in Path().iterdir()} == {"ecgs", "many", "one.csv", "rows.csv"}


@posix_only
@pytest.mark.parametrize("after_row", [1, 3])
@pytest.mark.parametrize("how", ["replaced", "rewritten", "deleted"])
def test_a_file_that_is_saved_over_during_a_run_is_noticed(check, monkeypatch, how, after_row):
    path, rows_done = Path("rows.csv"), iter(range(1, 100))

    def count_and_save(row, real=run.brief_of):
        if next(rows_done) == after_row:
            content = path.read_bytes()
            if how != "rewritten":
                path.unlink()
            if how != "deleted":
                path.write_bytes(content if how == "replaced" else content[:-5])
        return real(row)

    monkeypatch.setattr(run, "brief_of", count_and_save)
    code, out, err = check("ecgs", "--output", "rows.csv")
    assert (code, out) == (2, "") and "Another program replaced" in err
    check("ecgs", "--output", "rows.csv", "--resume")
    assert line_count(path) == 1 + 3


def test_a_result_file_that_excel_has_open_gets_one_line(check, monkeypatch):
    def open_unless_locked(path, mode="r", *options, real=Path.open, **more):
        if path.name == "rows.csv" and mode != "rb":
            raise PermissionError(13, "Permission denied")
        return real(path, mode, *options, **more)

    check("ecgs/flat", "--output", "rows.csv")
    monkeypatch.setattr(Path, "open", open_unless_locked)
    code, _, err = check("ecgs", "--output", "rows.csv", "--resume")
    assert (code, err.count("\n"), line_count("rows.csv")) == (2, 1, 2) and "Excel" in err


@posix_only
@pytest.mark.parametrize("flags", [[], ["--output", "rows.csv"]], ids=["alone", "in-a-worker"])
def test_ctrl_c_leaves_no_unpacked_recording(tmp_path, flags):
    (temporary := tmp_path / "temporary").mkdir()
    Path("long.csv.gz").write_bytes(gzip.compress(b"II (mV)\n" + b"0.1\n0.2\n0.4\n" * 1_500_000))
    with subprocess.Popen(
        [*COMMAND, "long.csv.gz", "--fs", "125", *flags],
        env=os.environ | {"TMPDIR": str(temporary)}, start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:  # fmt: skip
        while process.poll() is None and not list(temporary.rglob("long.csv")):
            time.sleep(0.01)
        os.killpg(process.pid, signal.SIGINT)
    assert (process.returncode, list(temporary.iterdir())) == (130, [])


@pytest.mark.parametrize(
    ("pattern", "found"),
    [
        ("ecgs/*.hea", ["flat.hea"]),
        ("ecgs/**/*.hea", ["flat.hea", "good.hea"]),
        ("ecgs/[f]la?.*", ["flat.dat"]),
        ("old [1]/*.hea", ["g[o]od.hea", "good.hea"]),
        ("old [1]/g[o]od", ["g[o]od"]),
        ("ecgs/*.dcm", ["*.dcm"]),
        ("ecgs/a**", ["a**"]),
        ("ecgs/more/*/g*.hea", ["g*.hea"]),
        ("ecgs/more/.copies/*.hea", ["good.hea"]),
        ("ecgs/more/.c*/*.hea", ["good.hea"]),
        ("ecgs/f*/", ["f*"]),
    ],
)
def test_a_pattern_that_the_shell_left_is_expanded(check, pattern, found):
    shutil.copytree("ecgs/more", "old [1]")
    shutil.copy("old [1]/good.hea", "old [1]/g[o]od.hea")
    shutil.copytree("ecgs/more", "ecgs/more/.copies")
    Path("ecgs/._flat.hea").touch()
    if os.name == "posix":
        Path("ecgs/here").symlink_to(".")
        Path("ecgs/more/up").symlink_to("..")
    rows = rows_of(check(pattern, "--json")[1])
    assert [Path(row["file"]).name for row in rows] == found
    assert all(("error" in row) == ("*" in row["file"]) for row in rows)


def test_a_whole_path_may_be_a_pattern_but_brackets_alone_make_none(check, folder):
    assert rows_of(check(f"{folder}/ecgs/*.hea", "--json")[1])[0]["acceptable"] is False
    assert "no such file" in check("ecgs/[f]lat.hea")[2]


def test_a_terminal_gets_a_progress_bar(check, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "3/3" in check("ecgs")[2]


def test_report_lists_all_draws_the_worst_and_needs_nothing_else(check, monkeypatch):
    monkeypatch.setattr(report, "MAX_DRAWN", 1)
    check("ecgs", "--report", "r.html")
    assert "in place of the earlier one" in check("ecgs", "--report", "r.html")[2]
    page = Page("r.html")
    assert len(page.every("tr")) == 1 + 3
    assert len(page.every("img")) == 1
    assert [Path(text).name for text in page.texts if text.endswith(".hea")] == [
        "flat.hea", "good.hea", "flat.hea",
    ]  # fmt: skip
    links = [tag[name] for _, tag in page.tags for name in ("src", "href") if name in tag]
    assert all(link.startswith(("data:", "#")) for link in links)


def test_report_survives_a_recording_that_has_gone(check):
    check("ecgs/flat", "--output", "rows.jsonl")
    Path("ecgs/flat.dat").unlink()
    assert check("ecgs/flat", "--output", "rows.jsonl", "--resume", "--report", "r.html")[0] == 1
    assert "It is not drawn" in Path("r.html").read_text("utf-8")


def test_a_long_recording_gets_a_timeline_and_its_worst_stretch(check):
    record = simulate(duration_s=120, fs=250).pick(["I", "II"])
    for lead in record.leads:
        record = add_fault(record, Fault("flat", lead, 80, 90))
    save_wfdb(Path("long"), record)
    assert (
        "longest usable stretch is from 0:00:00 to 0:01:20"
        in check("long", "--report", "r.html")[1]
    )
    assert [image["alt"] for image in Page("r.html").every("img")] == [
        "Quality over time", "The worst 10 s, from 0:01:20",
    ]  # fmt: skip
    _, (_, figure) = pictures.figures_of(judge.Judge().open("long"), eq.assess(record))
    (ax,) = figure.axes
    assert np.ptp(ax.lines[0].get_ydata()) == 0
    assert ax.xaxis.get_major_formatter()(0) == "80"
